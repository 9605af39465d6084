using System.IO.Hashing;

public static class HashingKernels
{
    public static uint XxHash32OfBytes(ReadOnlySpan<byte> bytes, int seed) => XxHash32.HashToUInt32(bytes, seed);

    public static ulong XxHash64OfBytes(ReadOnlySpan<byte> bytes, long seed) => XxHash64.HashToUInt64(bytes, seed);

    public static (uint, ulong) OfMany(long[] words) =>
        (
            XxHash32.HashToUInt32(MemoryMarshal.AsBytes(words.AsSpan())),
            XxHash64.HashToUInt64(MemoryMarshal.AsBytes(words.AsSpan()))
        );

    public static byte[] AsBytes(byte[] bytes) => XxHash64.Hash(bytes);

    public static ulong XxHash3OfMany(long[] words, long seed) =>
        XxHash3.HashToUInt64(MemoryMarshal.AsBytes(words.AsSpan()), seed);

    public static uint Crc32OfMany(long[] words) => Crc32.HashToUInt32(MemoryMarshal.AsBytes(words.AsSpan()));
}
