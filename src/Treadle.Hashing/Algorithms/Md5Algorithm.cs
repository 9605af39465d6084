using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Treadle.Hashing;

/// <summary>
/// RFC 1321. Each step must wait for the last one's <c>b</c>, so whatever does not need it is added first.
/// </summary>
[SkipLocalsInit]
internal readonly unsafe struct Md5Algorithm : IAlgorithm
{
    public static int Words => 4;

    public static bool IsBigEndian => false;

    public static int MostVectors => 8;

    public static ReadOnlySpan<uint> Start => [0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476];

    private static ReadOnlySpan<uint> Sines =>
        [
            0xd76aa478,
            0xe8c7b756,
            0x242070db,
            0xc1bdceee,
            0xf57c0faf,
            0x4787c62a,
            0xa8304613,
            0xfd469501,
            0x698098d8,
            0x8b44f7af,
            0xffff5bb1,
            0x895cd7be,
            0x6b901122,
            0xfd987193,
            0xa679438e,
            0x49b40821,
            0xf61e2562,
            0xc040b340,
            0x265e5a51,
            0xe9b6c7aa,
            0xd62f105d,
            0x02441453,
            0xd8a1e681,
            0xe7d3fbc8,
            0x21e1cde6,
            0xc33707d6,
            0xf4d50d87,
            0x455a14ed,
            0xa9e3e905,
            0xfcefa3f8,
            0x676f02d9,
            0x8d2a4c8a,
            0xfffa3942,
            0x8771f681,
            0x6d9d6122,
            0xfde5380c,
            0xa4beea44,
            0x4bdecfa9,
            0xf6bb4b60,
            0xbebfbc70,
            0x289b7ec6,
            0xeaa127fa,
            0xd4ef3085,
            0x04881d05,
            0xd9d4d039,
            0xe6db99e5,
            0x1fa27cf8,
            0xc4ac5665,
            0xf4292244,
            0x432aff97,
            0xab9423a7,
            0xfc93a039,
            0x655b59c3,
            0x8f0ccc92,
            0xffeff47d,
            0x85845dd1,
            0x6fa87e4f,
            0xfe2ce6e0,
            0xa3014314,
            0x4e0811a1,
            0xf7537e82,
            0xbd3af235,
            0x2ad7d2bb,
            0xeb86d391,
        ];

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public static void Compress(uint* words, byte* blocks, int count)
    {
        var s = new Single
        {
            A = words[0],
            B = words[1],
            C = words[2],
            D = words[3],
        };
        for (; count > 0; count--, blocks += HashState.BlockBytes)
        {
            Single before = s;
            Round(ref s, blocks, 0, 7, 12, 17, 22);
            Round(ref s, blocks, 1, 5, 9, 14, 20);
            Round(ref s, blocks, 2, 4, 11, 16, 23);
            Round(ref s, blocks, 3, 6, 10, 15, 21);
            (s.A, s.B, s.C, s.D) = (s.A + before.A, s.B + before.B, s.C + before.C, s.D + before.D);
        }

        (words[0], words[1], words[2], words[3]) = (s.A, s.B, s.C, s.D);
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public static void Compress(Lane* lanes, int vectors, int count)
    {
        Vector* message = stackalloc Vector[16 * MostVectors],
            hashes = stackalloc Vector[Words * MostVectors];
        Quad* quads = stackalloc Quad[MostVectors];
        Vectors.Gather(lanes, vectors, Words, hashes);
        Vectors.Gather(lanes, vectors, Words, (Vector*)quads);
        for (int offset = 0; offset < count * HashState.BlockBytes; offset += HashState.BlockBytes)
        {
            for (int v = 0; v < vectors; v++)
            {
                Vectors.Transpose(lanes + (4 * v), offset, message + (16 * v), swap: false);
            }

            Round(quads, vectors, message, 0, 7, 12, 17, 22);
            Round(quads, vectors, message, 1, 5, 9, 14, 20);
            Round(quads, vectors, message, 2, 4, 11, 16, 23);
            Round(quads, vectors, message, 3, 6, 10, 15, 21);
            for (int v = 0; v < vectors; v++)
            {
                Quad* hash = (Quad*)hashes + v,
                    quad = quads + v;
                (quad->A, quad->B, quad->C, quad->D) = (
                    hash->A += quad->A,
                    hash->B += quad->B,
                    hash->C += quad->C,
                    hash->D += quad->D
                );
            }
        }

        Vectors.Scatter(lanes, vectors, Words, hashes);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int WordAt(int round, int step) =>
        (
            round == 0 ? step
            : round == 1 ? (5 * step) + 1
            : round == 2 ? (3 * step) + 5
            : 7 * step
        ) & 15;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Sine(int round, int step) =>
        Unsafe.Add(ref MemoryMarshal.GetReference(Sines), (16 * round) + step);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Round(ref Single s, byte* block, int round, int first, int second, int third, int fourth)
    {
        for (int step = 0; step < 16; step += 4)
        {
            s.Step(block, round, step, first);
            s.Step(block, round, step + 1, second);
            s.Step(block, round, step + 2, third);
            s.Step(block, round, step + 3, fourth);
        }
    }

    // Vectors take turns of four steps, and rest in memory between them. The processor overlaps the turns all the same,
    // and this is a third faster than stepping them together, for which there are too few registers.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Round(
        Quad* quads,
        int vectors,
        Vector* message,
        int round,
        int first,
        int second,
        int third,
        int fourth
    )
    {
        for (int step = 0; step < 16; step += 4)
        {
            Vector k0 = Sines4(round, step),
                k1 = Sines4(round, step + 1),
                k2 = Sines4(round, step + 2),
                k3 = Sines4(round, step + 3);
            int w0 = WordAt(round, step),
                w1 = WordAt(round, step + 1),
                w2 = WordAt(round, step + 2),
                w3 = WordAt(round, step + 3);
            Vector* words = message;
            for (Quad* quad = quads, end = quads + vectors; quad < end; quad++, words += 16)
            {
                var q = new Quad
                {
                    A = quad->A,
                    B = quad->B,
                    C = quad->C,
                    D = quad->D,
                };
                q.Step(words[w0] + k0, round, first);
                q.Step(words[w1] + k1, round, second);
                q.Step(words[w2] + k2, round, third);
                q.Step(words[w3] + k3, round, fourth);
                (quad->A, quad->B, quad->C, quad->D) = (q.A, q.B, q.C, q.D);
            }
        }
    }

    // The last round subtracts the complement of its function, which saves an operation: adding ~x is subtracting x +
    // 1.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector Sines4(int round, int step) => Vector128.Create(Sine(round, step) - (round == 3 ? 1u : 0));

    private struct Single
    {
        public uint A,
            B,
            C,
            D;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Step(byte* block, int round, int step, int bits)
        {
            uint early = A + (Unsafe.ReadUnaligned<uint>(block + (4 * WordAt(round, step))) + Sine(round, step));
            uint sum =
                round == 0 ? early + (D ^ (B & (C ^ D)))
                : round == 1 ? early + (C & ~D) + (B & D)
                : round == 2 ? early + (B ^ (C ^ D))
                : early + (C ^ (B | ~D));
            (A, D, C, B) = (D, C, B, B + BitOperations.RotateLeft(sum, bits));
        }
    }

    private struct Quad
    {
        public Vector A,
            B,
            C,
            D;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Step(Vector word, int round, int bits)
        {
            Vector early = A + word;
            Vector sum =
                round == 0 ? early + (D ^ (B & (C ^ D)))
                : round == 1 ? early + Vector128.AndNot(C, D) + (B & D)
                : round == 2 ? early + (B ^ (C ^ D))
                : early - (C ^ Vector128.AndNot(D, B));
            (A, D, C, B) = (D, C, B, B + Vectors.Rotate(sum, bits));
        }
    }
}
