using System.Diagnostics.CodeAnalysis;
using System.Runtime.InteropServices.JavaScript;
using System.Security.Cryptography;
using Treadle.Hashing;

namespace Treadle.Contracts.Hashing;

/// <summary>Inputs, and the right answers for them.</summary>
internal static partial class Samples
{
    public const int Chunk = 256 << 10;

    public static readonly HashKind[] Kinds = [HashKind.Md5, HashKind.Sha1, HashKind.Sha256];

    // A prime length, so that no two chunks or blocks of an input are alike.
    private static readonly byte[] Noise = MakeNoise(65_521);

    public static byte[] Bytes(int length, int seed = 0)
    {
        byte[] bytes = new byte[length];
        for (int at = 0, from = seed * 257 % Noise.Length; at < length; at += Noise.Length - from, from = 0)
        {
            Noise.AsSpan(from, Math.Min(Noise.Length - from, length - at)).CopyTo(bytes.AsSpan(at));
        }

        return bytes;
    }

    /// <summary>.NET's own answer. It has no MD5 in a browser, so there one stream of ours stands in, which DigestCases ties to the desktop's.</summary>
    [SuppressMessage("Security", "CA5350", Justification = "It is the reference for a checksum.")]
    [SuppressMessage("Security", "CA5351", Justification = "It is the reference for a checksum.")]
    public static Digest Expected(HashKind kind, ReadOnlySpan<byte> bytes) =>
        new(
            kind,
            kind switch
            {
                HashKind.Md5 => OperatingSystem.IsBrowser() ? Md5.HashData(bytes) : MD5.HashData(bytes),
                HashKind.Sha1 => SHA1.HashData(bytes),
                _ => SHA256.HashData(bytes),
            }
        );

    /// <summary>A blob in a browser, and elsewhere a stream.</summary>
    public static HashInput AsFile(byte[] bytes, string? name = null) =>
        OperatingSystem.IsBrowser()
            ? HashInput.FromBlob(Construct(JSHost.GlobalThis.GetPropertyAsJSObject("Blob")!, [ListOf(bytes)]), name)
            : HashInput.FromStream(new MemoryStream(bytes), name);

    private static byte[] MakeNoise(int length)
    {
        byte[] noise = new byte[length];
        new Random(1321).NextBytes(noise);
        return noise;
    }

    [JSImport("globalThis.Reflect.construct")]
    private static partial JSObject Construct(JSObject type, JSObject[] arguments);

    [JSImport("globalThis.Array.of")]
    private static partial JSObject ListOf(byte[] bytes);
}

/// <summary>A stream that cannot seek, and gives its bytes in odd pieces. <paramref name="atEnd"/> runs where it would end.</summary>
internal sealed class Trickle(byte[] bytes, Func<CancellationToken, Task>? atEnd = null) : MemoryStream(bytes)
{
    public override bool CanSeek => false;

    public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
    {
        await Task.Yield();
        int count = Read(buffer.Span[..Math.Min(buffer.Length, 70_001)]);
        await (count == 0 && atEnd is not null ? atEnd(cancellationToken) : Task.CompletedTask);
        return count;
    }
}

/// <summary>Zeros without end.</summary>
internal sealed class Endless : MemoryStream
{
    public override bool CanSeek => false;

    public bool WasRead { get; private set; }

    public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
    {
        WasRead = true;
        await Task.Yield();
        return buffer.Length;
    }
}

/// <summary>Unlike <see cref="Progress{T}"/>, it is called at once.</summary>
internal sealed class Watcher(Action<ReadProgress> report) : IProgress<ReadProgress>
{
    public void Report(ReadProgress value) => report(value);
}
