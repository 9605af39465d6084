namespace Treadle.Hashing;

// The ways into compiled code. Each method is a WebAssembly module of its own, loaded when it is first called.

internal static unsafe class Md5Kernels
{
    [Kernel]
    public static void Append(ref HashState state, ReadOnlySpan<byte> bytes) =>
        Engine<Md5Algorithm>.Append(ref state, bytes);

    [Kernel]
    public static void AppendMany(Piece* pieces, int count) => Engine<Md5Algorithm>.AppendMany(pieces, count);

    public static void Consume(ChunkBatch<HashState> batch) => Engine<Md5Algorithm>.Consume(batch);
}

internal static unsafe class Sha1Kernels
{
    [Kernel]
    public static void Append(ref HashState state, ReadOnlySpan<byte> bytes) =>
        Engine<Sha1Algorithm>.Append(ref state, bytes);

    [Kernel]
    public static void AppendMany(Piece* pieces, int count) => Engine<Sha1Algorithm>.AppendMany(pieces, count);

    public static void Consume(ChunkBatch<HashState> batch) => Engine<Sha1Algorithm>.Consume(batch);
}

internal static unsafe class Sha256Kernels
{
    [Kernel]
    public static void Append(ref HashState state, ReadOnlySpan<byte> bytes) =>
        Engine<Sha256Algorithm>.Append(ref state, bytes);

    [Kernel]
    public static void AppendMany(Piece* pieces, int count) => Engine<Sha256Algorithm>.AppendMany(pieces, count);

    public static void Consume(ChunkBatch<HashState> batch) => Engine<Sha256Algorithm>.Consume(batch);
}
