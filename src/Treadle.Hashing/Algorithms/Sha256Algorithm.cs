using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Treadle.Hashing;

/// <summary>
/// FIPS 180-4, section 6.2. A block's schedule does not depend on earlier blocks, so one input expands four at a time.
/// </summary>
[SkipLocalsInit]
internal readonly unsafe struct Sha256Algorithm : IAlgorithm
{
    private const int Steps = 64;

    public static int Words => 8;

    public static bool IsBigEndian => true;

    public static int MostVectors => 1;

    public static ReadOnlySpan<uint> Start =>
        [0x6a09e667, 0xbb67ae85, 0x3c6ef372, 0xa54ff53a, 0x510e527f, 0x9b05688c, 0x1f83d9ab, 0x5be0cd19];

    private static ReadOnlySpan<uint> Roots =>
        [
            0x428a2f98,
            0x71374491,
            0xb5c0fbcf,
            0xe9b5dba5,
            0x3956c25b,
            0x59f111f1,
            0x923f82a4,
            0xab1c5ed5,
            0xd807aa98,
            0x12835b01,
            0x243185be,
            0x550c7dc3,
            0x72be5d74,
            0x80deb1fe,
            0x9bdc06a7,
            0xc19bf174,
            0xe49b69c1,
            0xefbe4786,
            0x0fc19dc6,
            0x240ca1cc,
            0x2de92c6f,
            0x4a7484aa,
            0x5cb0a9dc,
            0x76f988da,
            0x983e5152,
            0xa831c66d,
            0xb00327c8,
            0xbf597fc7,
            0xc6e00bf3,
            0xd5a79147,
            0x06ca6351,
            0x14292967,
            0x27b70a85,
            0x2e1b2138,
            0x4d2c6dfc,
            0x53380d13,
            0x650a7354,
            0x766a0abb,
            0x81c2c92e,
            0x92722c85,
            0xa2bfe8a1,
            0xa81a664b,
            0xc24b8b70,
            0xc76c51a3,
            0xd192e819,
            0xd6990624,
            0xf40e3585,
            0x106aa070,
            0x19a4c116,
            0x1e376c08,
            0x2748774c,
            0x34b0bcb5,
            0x391c0cb3,
            0x4ed8aa4a,
            0x5b9cca4f,
            0x682e6ff3,
            0x748f82ee,
            0x78a5636f,
            0x84c87814,
            0x8cc70208,
            0x90befffa,
            0xa4506ceb,
            0xbef9a3f7,
            0xc67178f2,
        ];

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public static void Compress(uint* words, byte* blocks, int count)
    {
        Vector* schedule = stackalloc Vector[2 * Steps];
        for (int block = 0; block < count; block++)
        {
            if ((block & 3) == 0)
            {
                Vectors.TransposeRun(blocks + (block * HashState.BlockBytes), count - block, schedule);
                Expand(schedule);
            }

            uint* added = (uint*)(schedule + Steps) + (block & 3);
            uint a = words[0],
                b = words[1],
                c = words[2],
                d = words[3],
                e = words[4],
                f = words[5],
                g = words[6],
                h = words[7];
            for (uint* end = added + (4 * Steps); added < end; added += 32)
            {
                Step(a, b, c, ref d, e, f, g, ref h, added[0]);
                Step(h, a, b, ref c, d, e, f, ref g, added[4]);
                Step(g, h, a, ref b, c, d, e, ref f, added[8]);
                Step(f, g, h, ref a, b, c, d, ref e, added[12]);
                Step(e, f, g, ref h, a, b, c, ref d, added[16]);
                Step(d, e, f, ref g, h, a, b, ref c, added[20]);
                Step(c, d, e, ref f, g, h, a, ref b, added[24]);
                Step(b, c, d, ref e, f, g, h, ref a, added[28]);
            }

            (words[0], words[1], words[2], words[3]) = (words[0] + a, words[1] + b, words[2] + c, words[3] + d);
            (words[4], words[5], words[6], words[7]) = (words[4] + e, words[5] + f, words[6] + g, words[7] + h);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public static void Compress(Lane* lanes, int vectors, int count)
    {
        Vector* schedule = stackalloc Vector[2 * Steps],
            hash = stackalloc Vector[Words];
        Vectors.Gather(lanes, 1, Words, hash);
        for (int offset = 0; offset < count * HashState.BlockBytes; offset += HashState.BlockBytes)
        {
            Vectors.Transpose(lanes, offset, schedule, swap: true);
            Expand(schedule);
            Vector a = hash[0],
                b = hash[1],
                c = hash[2],
                d = hash[3],
                e = hash[4],
                f = hash[5],
                g = hash[6],
                h = hash[7];
            for (Vector* added = schedule + Steps; added < schedule + (2 * Steps); added += 8)
            {
                Step(a, b, c, ref d, e, f, g, ref h, added[0]);
                Step(h, a, b, ref c, d, e, f, ref g, added[1]);
                Step(g, h, a, ref b, c, d, e, ref f, added[2]);
                Step(f, g, h, ref a, b, c, d, ref e, added[3]);
                Step(e, f, g, ref h, a, b, c, ref d, added[4]);
                Step(d, e, f, ref g, h, a, b, ref c, added[5]);
                Step(c, d, e, ref f, g, h, a, ref b, added[6]);
                Step(b, c, d, ref e, f, g, h, ref a, added[7]);
            }

            (hash[0], hash[1], hash[2], hash[3]) = (hash[0] + a, hash[1] + b, hash[2] + c, hash[3] + d);
            (hash[4], hash[5], hash[6], hash[7]) = (hash[4] + e, hash[5] + f, hash[6] + g, hash[7] + h);
        }

        Vectors.Scatter(lanes, 1, Words, hash);
    }

    /// <summary>Extends 16 words to 64, and writes each with its constant added in the 64 places after those.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private static void Expand(Vector* w)
    {
        ref uint roots = ref MemoryMarshal.GetReference(Roots);
        for (int i = 0; i < 16; i++)
        {
            w[Steps + i] = w[i] + Vector128.Create(Unsafe.Add(ref roots, i));
        }

        for (int i = 16; i < Steps; i++, w++)
        {
            Vector x = w[1],
                y = w[14];
            Vector word =
                w[0]
                + w[9]
                + (Vectors.Rotate(x, 25) ^ Vectors.Rotate(x, 14) ^ (x >>> 3))
                + (Vectors.Rotate(y, 15) ^ Vectors.Rotate(y, 13) ^ (y >>> 10));
            (w[16], w[Steps + 16]) = (word, word + Vector128.Create(Unsafe.Add(ref roots, i)));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Step(uint a, uint b, uint c, ref uint d, uint e, uint f, uint g, ref uint h, uint added)
    {
        uint sum =
            h
            + added
            + (g ^ (e & (f ^ g)))
            + (BitOperations.RotateRight(e, 6) ^ BitOperations.RotateRight(e, 11) ^ BitOperations.RotateRight(e, 25));
        d += sum;
        h =
            sum
            + (b ^ ((a ^ b) & (b ^ c)))
            + (BitOperations.RotateRight(a, 2) ^ BitOperations.RotateRight(a, 13) ^ BitOperations.RotateRight(a, 22));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Step(
        Vector a,
        Vector b,
        Vector c,
        ref Vector d,
        Vector e,
        Vector f,
        Vector g,
        ref Vector h,
        Vector added
    )
    {
        Vector sum =
            h + added + (g ^ (e & (f ^ g))) + (Vectors.Rotate(e, 26) ^ Vectors.Rotate(e, 21) ^ Vectors.Rotate(e, 7));
        d += sum;
        h = sum + (b ^ ((a ^ b) & (b ^ c))) + (Vectors.Rotate(a, 30) ^ Vectors.Rotate(a, 19) ^ Vectors.Rotate(a, 10));
    }
}
