global using Vector = System.Runtime.Intrinsics.Vector128<uint>;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Treadle.Hashing;

internal static unsafe class Vectors
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector Rotate(Vector x, int bits) => (x << bits) | (x >>> (32 - bits));

    /// <summary>
    /// Copies the lanes' words into vectors: all the words of the first four lanes, then of the next four.
    /// </summary>
    public static void Gather(Lane* lanes, int vectors, int words, Vector* hashes)
    {
        for (int lane = 0; lane < 4 * vectors; lane++)
        {
            for (int i = 0; i < words; i++)
            {
                ((uint*)(hashes + ((lane >> 2) * words) + i))[lane & 3] = lanes[lane].Words[i];
            }
        }
    }

    public static void Scatter(Lane* lanes, int vectors, int words, Vector* hashes)
    {
        for (int lane = 0; lane < 4 * vectors; lane++)
        {
            for (int i = 0; i < words; i++)
            {
                lanes[lane].Words[i] = ((uint*)(hashes + ((lane >> 2) * words) + i))[lane & 3];
            }
        }
    }

    /// <summary>Turns a block of each of four lanes into 16 vectors, one for each word.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Transpose(Lane* lanes, int offset, Vector* words, bool swap) =>
        Transpose(
            lanes[0].Blocks + offset,
            lanes[1].Blocks + offset,
            lanes[2].Blocks + offset,
            lanes[3].Blocks + offset,
            words,
            swap
        );

    /// <summary>The same for up to four big-endian blocks in a row. If there are fewer, the last is repeated.</summary>
    public static void TransposeRun(byte* blocks, int count, Vector* words)
    {
        int last = (count - 1) * HashState.BlockBytes;
        Transpose(
            blocks,
            blocks + Math.Min(64, last),
            blocks + Math.Min(128, last),
            blocks + Math.Min(192, last),
            words,
            swap: true
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Transpose(byte* first, byte* second, byte* third, byte* fourth, Vector* words, bool swap)
    {
        for (int i = 0; i < 16; i += 4)
        {
            Vector a = Load(first + (4 * i), swap),
                b = Load(second + (4 * i), swap),
                c = Load(third + (4 * i), swap),
                d = Load(fourth + (4 * i), swap);
            Vector128<ulong> ab0 = Low(a, b).AsUInt64(),
                ab1 = High(a, b).AsUInt64(),
                cd0 = Low(c, d).AsUInt64(),
                cd1 = High(c, d).AsUInt64();
            words[i] = Vector128.Create(ab0[0], cd0[0]).AsUInt32();
            words[i + 1] = Vector128.Create(ab0[1], cd0[1]).AsUInt32();
            words[i + 2] = Vector128.Create(ab1[0], cd1[0]).AsUInt32();
            words[i + 3] = Vector128.Create(ab1[1], cd1[1]).AsUInt32();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector Low(Vector a, Vector b) => Vector128.Create(a[0], b[0], a[1], b[1]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector High(Vector a, Vector b) => Vector128.Create(a[2], b[2], a[3], b[3]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector Load(byte* from, bool swap) =>
        (
            swap
                ? Vector128.Shuffle(
                    Vector128.Load(from),
                    Vector128.Create((byte)3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12)
                )
                : Vector128.Load(from)
        ).AsUInt32();
}
