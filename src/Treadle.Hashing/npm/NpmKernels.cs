using System.Runtime.InteropServices;

namespace Treadle.Hashing;

/// <summary>
/// What the npm package runs on its caller's thread: each chunk is added to the state at the same index.
/// </summary>
internal static unsafe class NpmKernels
{
    [Kernel]
    public static void Md5(Span<HashState> states, [In] byte[][] chunks) => Append<Md5Algorithm>(states, chunks);

    [Kernel]
    public static void Sha1(Span<HashState> states, [In] byte[][] chunks) => Append<Sha1Algorithm>(states, chunks);

    [Kernel]
    public static void Sha256(Span<HashState> states, [In] byte[][] chunks) => Append<Sha256Algorithm>(states, chunks);

    // Nothing moves in a package's memory, so nothing needs pinning.
    private static void Append<T>(Span<HashState> states, byte[][] chunks)
        where T : struct, IAlgorithm
    {
        Piece* pieces = stackalloc Piece[chunks.Length];
        for (int i = 0; i < chunks.Length; i++)
        {
            fixed (HashState* state = &states[i])
            fixed (byte* bytes = &MemoryMarshal.GetArrayDataReference(chunks[i]))
            {
                pieces[i] = new()
                {
                    State = state,
                    Bytes = bytes,
                    Length = chunks[i].Length,
                    IsLast = true,
                };
            }
        }

        Engine<T>.AppendMany(pieces, chunks.Length);
    }
}
