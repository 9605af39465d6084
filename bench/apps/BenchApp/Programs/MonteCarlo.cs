using System.Numerics;
using Treadle;

namespace BenchApp.Programs;

internal static class MonteCarlo
{
    /// <summary>How many random points of the unit square fall in the unit circle.</summary>
    [Kernel]
    public static int Hits(int points)
    {
        var random = new Xoroshiro(1, 2);
        int hits = 0;
        for (int i = 0; i < points; i++)
        {
            double x = random.NextDouble(),
                y = random.NextDouble();
            hits += x * x + y * y < 1 ? 1 : 0;
        }

        return hits;
    }

    private struct Xoroshiro(ulong low, ulong high)
    {
        public double NextDouble()
        {
            ulong result = BitOperations.RotateLeft(low * 5, 7) * 9;
            high ^= low;
            low = BitOperations.RotateLeft(low, 24) ^ high ^ (high << 16);
            high = BitOperations.RotateLeft(high, 37);
            return (result >> 11) * (1.0 / (1L << 53));
        }
    }
}
