using System.Security.Cryptography;

namespace Treadle.Hashing;

/// <summary>MD5, on the caller's thread. It is a checksum, and no defence against someone who crafts inputs.</summary>
public sealed class Md5 : HashAlgorithm
{
    /// <summary>The length of a digest.</summary>
    public const int HashSizeInBytes = 16;

    private HashState state = new() { Open = 1 };

    /// <summary>For code that takes a <see cref="HashAlgorithm"/>.</summary>
    public Md5() => HashSizeValue = 8 * HashSizeInBytes;

    /// <inheritdoc cref="Md5()"/>
    public static new Md5 Create() => new();

    /// <summary>The digest of some bytes. A kernel may call it too.</summary>
    public static byte[] HashData(ReadOnlySpan<byte> source)
    {
        byte[] digest = new byte[HashSizeInBytes];
        HashData(source, digest);
        return digest;
    }

    /// <inheritdoc cref="HashData(ReadOnlySpan{byte})"/>
    public static byte[] HashData(byte[] source) =>
        HashData(new ReadOnlySpan<byte>(source ?? throw new ArgumentNullException(nameof(source))));

    /// <summary>Writes the digest without allocating, and returns its length.</summary>
    public static int HashData(ReadOnlySpan<byte> source, Span<byte> destination)
    {
        HashState state = default;
        Md5Kernels.Append(ref state, source);
        return state.CopyDigest(destination, HashSizeInBytes);
    }

    /// <summary>The digest of each input, several at a time in SIMD lanes.</summary>
    public static unsafe Digest[] HashMany(params ReadOnlySpan<byte[]> sources) =>
        Batch.Hash(sources, HashKind.Md5, &Md5Kernels.AppendMany);

    /// <inheritdoc/>
    public override void Initialize() => state = new() { Open = 1 };

    /// <inheritdoc/>
    protected override void HashCore(byte[] array, int ibStart, int cbSize) => HashCore(array.AsSpan(ibStart, cbSize));

    /// <inheritdoc/>
    protected override void HashCore(ReadOnlySpan<byte> source) => Md5Kernels.Append(ref state, source);

    /// <inheritdoc/>
    protected override byte[] HashFinal()
    {
        HashState last = state with { Open = 0 };
        Md5Kernels.Append(ref last, []);
        return last.ToDigest(HashKind.Md5).ToArray();
    }
}
