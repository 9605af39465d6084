using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Treadle.Hashing;

/// <summary>
/// FIPS 180-4, section 6.1. A block's schedule does not depend on earlier blocks, so one input expands four at a time.
/// </summary>
[SkipLocalsInit]
internal readonly unsafe struct Sha1Algorithm : IAlgorithm
{
    private const int Steps = 80,
        RoundSteps = 20;

    public static int Words => 5;

    public static bool IsBigEndian => true;

    public static int MostVectors => 3;

    public static ReadOnlySpan<uint> Start => [0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476, 0xc3d2e1f0];

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public static void Compress(uint* words, byte* blocks, int count)
    {
        Vector* schedule = stackalloc Vector[Steps];
        for (int block = 0; block < count; block++)
        {
            if ((block & 3) == 0)
            {
                Vectors.TransposeRun(blocks + (block * HashState.BlockBytes), count - block, schedule);
                Expand(schedule);
            }

            uint* w = (uint*)schedule + (block & 3);
            var s = new Single
            {
                A = words[0],
                B = words[1],
                C = words[2],
                D = words[3],
                E = words[4],
            };
            s.Round(w, 0);
            s.Round(w, 1);
            s.Round(w, 2);
            s.Round(w, 3);
            (words[0], words[1], words[2], words[3], words[4]) = (
                words[0] + s.A,
                words[1] + s.B,
                words[2] + s.C,
                words[3] + s.D,
                words[4] + s.E
            );
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public static void Compress(Lane* lanes, int vectors, int count)
    {
        Vector* schedule = stackalloc Vector[Steps * MostVectors],
            hashes = stackalloc Vector[Words * MostVectors];
        Quad* quads = stackalloc Quad[MostVectors];
        Vectors.Gather(lanes, vectors, Words, hashes);
        Vectors.Gather(lanes, vectors, Words, (Vector*)quads);
        for (int offset = 0; offset < count * HashState.BlockBytes; offset += HashState.BlockBytes)
        {
            for (int v = 0; v < vectors; v++)
            {
                Vectors.Transpose(lanes + (4 * v), offset, schedule + (Steps * v), swap: true);
                Expand(schedule + (Steps * v));
            }

            Round(quads, vectors, schedule, 0);
            Round(quads, vectors, schedule, 1);
            Round(quads, vectors, schedule, 2);
            Round(quads, vectors, schedule, 3);
            for (int i = 0; i < Words * vectors; i++)
            {
                ((Vector*)quads)[i] = hashes[i] += ((Vector*)quads)[i];
            }
        }

        Vectors.Scatter(lanes, vectors, Words, hashes);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Constant(int round) =>
        round == 0 ? 0x5a827999
        : round == 1 ? 0x6ed9eba1
        : round == 2 ? 0x8f1bbcdc
        : 0xca62c1d6;

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private static void Expand(Vector* w)
    {
        // The last three words stay in registers, since each would otherwise be loaded just after it was stored.
        Vector x = w[13],
            y = w[14],
            z = w[15];
        for (Vector* end = w + Steps - 16; w < end; w += 4)
        {
            Vector next = Vectors.Rotate(w[0] ^ w[2] ^ w[8] ^ x, 1);
            (x, y) = (Vectors.Rotate(w[1] ^ w[3] ^ w[9] ^ y, 1), Vectors.Rotate(w[2] ^ w[4] ^ w[10] ^ z, 1));
            z = Vectors.Rotate(w[3] ^ w[5] ^ w[11] ^ next, 1);
            (w[16], w[17], w[18], w[19]) = (next, x, y, z);
        }
    }

    // Vectors take turns, as in MD5.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Round(Quad* quads, int vectors, Vector* schedule, int round)
    {
        var constant = Vector128.Create(Constant(round));
        for (int step = RoundSteps * round; step < RoundSteps * (round + 1); step += 5)
        {
            Vector* w = schedule + step;
            for (Quad* quad = quads, end = quads + vectors; quad < end; quad++, w += Steps)
            {
                var q = new Quad
                {
                    A = quad->A,
                    B = quad->B,
                    C = quad->C,
                    D = quad->D,
                    E = quad->E,
                };
                q.Step(w[0] + constant, round);
                q.Step(w[1] + constant, round);
                q.Step(w[2] + constant, round);
                q.Step(w[3] + constant, round);
                q.Step(w[4] + constant, round);
                (quad->A, quad->B, quad->C, quad->D, quad->E) = (q.A, q.B, q.C, q.D, q.E);
            }
        }
    }

    private struct Single
    {
        public uint A,
            B,
            C,
            D,
            E;

        /// <summary>The words are those of one lane, and so lie four apart.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Round(uint* w, int round)
        {
            w += 4 * RoundSteps * round;
            for (uint* end = w + (4 * RoundSteps); w < end; w += 20)
            {
                Step(w[0], round);
                Step(w[4], round);
                Step(w[8], round);
                Step(w[12], round);
                Step(w[16], round);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private void Step(uint word, int round)
        {
            uint mixed =
                round == 0 ? D ^ (B & (C ^ D))
                : round == 2 ? (B & (C | D)) | (C & D)
                : B ^ (C ^ D);
            (A, B, C, D, E) = (
                E + (word + Constant(round)) + mixed + BitOperations.RotateLeft(A, 5),
                A,
                BitOperations.RotateLeft(B, 30),
                C,
                D
            );
        }
    }

    private struct Quad
    {
        public Vector A,
            B,
            C,
            D,
            E;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Step(Vector word, int round)
        {
            Vector mixed =
                round == 0 ? D ^ (B & (C ^ D))
                : round == 2 ? (B & (C | D)) | (C & D)
                : B ^ (C ^ D);
            (A, B, C, D, E) = (E + word + mixed + Vectors.Rotate(A, 5), A, Vectors.Rotate(B, 30), C, D);
        }
    }
}
