using System.Runtime.InteropServices.JavaScript;
using Treadle.Hashing;

[assembly: System.Runtime.Versioning.SupportedOSPlatform("browser")]

return;

/// <summary>
/// What bench/suites/hashing.js calls. Each method returns its digests as hex, for the suite to compare with the
/// peer's.
/// </summary>
internal static partial class Exports
{
    private static readonly List<byte[]> Buffers = [];

    [JSExport]
    public static void Add(byte[] buffer) => Buffers.Add(buffer);

    [JSExport]
    public static string One(string kind) =>
        Convert.ToHexStringLower(
            kind == "md5" ? Md5.HashData(Buffers[0])
            : kind == "sha1" ? Sha1.HashData(Buffers[0])
            : Sha256.HashData(Buffers[0])
        );

    [JSExport]
    public static string Many(string kind, int count)
    {
        byte[][] some = [.. Buffers.Take(count)];
        return Join(
            kind == "md5" ? Md5.HashMany(some)
            : kind == "sha1" ? Sha1.HashMany(some)
            : Sha256.HashMany(some)
        );
    }

    [JSExport]
    public static async Task<string> ManyOnWorkers() =>
        Join(await FileHasher.Shared.HashManyAsync(Buffers, HashKind.Md5));

    [JSExport]
    public static async Task<string> Files(string selector) =>
        Join(await FileHasher.Shared.HashManyAsync(HashInput.FromInput(selector), HashKind.Md5));

    /// <summary>A new hasher's buffers only grow, so what they take at the end is their peak.</summary>
    [JSExport]
    public static async Task<double> PeakBufferBytes(string selector, double partSize)
    {
        using var hasher = new FileHasher();
        await hasher.HashPartsAsync(HashInput.FromInput(selector)[0], HashKind.Md5, (long)partSize);
        return hasher.Status.BufferBytes;
    }

    private static string Join(IEnumerable<Digest> digests) => string.Join(',', digests);
}
