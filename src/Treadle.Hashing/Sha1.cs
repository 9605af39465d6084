using System.Security.Cryptography;

namespace Treadle.Hashing;

/// <summary>
/// SHA-1, on the caller's thread. It is a checksum, and no defence against someone who crafts inputs.
/// </summary>
public sealed class Sha1 : HashAlgorithm
{
    /// <inheritdoc cref="Md5.HashSizeInBytes"/>
    public const int HashSizeInBytes = 20;

    private HashState state = new() { Open = 1 };

    /// <inheritdoc cref="Md5()"/>
    public Sha1() => HashSizeValue = 8 * HashSizeInBytes;

    /// <inheritdoc cref="Md5()"/>
    public static new Sha1 Create() => new();

    /// <inheritdoc cref="Md5.HashData(ReadOnlySpan{byte})"/>
    public static byte[] HashData(ReadOnlySpan<byte> source)
    {
        byte[] digest = new byte[HashSizeInBytes];
        HashData(source, digest);
        return digest;
    }

    /// <inheritdoc cref="Md5.HashData(ReadOnlySpan{byte})"/>
    public static byte[] HashData(byte[] source) =>
        HashData(new ReadOnlySpan<byte>(source ?? throw new ArgumentNullException(nameof(source))));

    /// <inheritdoc cref="Md5.HashData(ReadOnlySpan{byte}, Span{byte})"/>
    public static int HashData(ReadOnlySpan<byte> source, Span<byte> destination)
    {
        HashState state = default;
        Sha1Kernels.Append(ref state, source);
        return state.CopyDigest(destination, HashSizeInBytes);
    }

    /// <inheritdoc cref="Md5.HashMany"/>
    public static unsafe Digest[] HashMany(params ReadOnlySpan<byte[]> sources) =>
        Batch.Hash(sources, HashKind.Sha1, &Sha1Kernels.AppendMany);

    /// <inheritdoc/>
    public override void Initialize() => state = new() { Open = 1 };

    /// <inheritdoc/>
    protected override void HashCore(byte[] array, int ibStart, int cbSize) => HashCore(array.AsSpan(ibStart, cbSize));

    /// <inheritdoc/>
    protected override void HashCore(ReadOnlySpan<byte> source) => Sha1Kernels.Append(ref state, source);

    /// <inheritdoc/>
    protected override byte[] HashFinal()
    {
        HashState last = state with { Open = 0 };
        Sha1Kernels.Append(ref last, []);
        return last.ToDigest(HashKind.Sha1).ToArray();
    }
}
