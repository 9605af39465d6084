using Treadle;

namespace BenchApp.Programs;

internal static class Alignment
{
    private const int Match = 2,
        Mismatch = -1,
        Gap = -2;

    /// <summary>The score of the best local alignment, after Smith and Waterman.</summary>
    [Kernel]
    public static int Score(ReadOnlySpan<byte> first, ReadOnlySpan<byte> second)
    {
        int[] previous = new int[second.Length + 1],
            current = new int[second.Length + 1];
        int best = 0;
        foreach (byte letter in first)
        {
            for (int j = 1; j <= second.Length; j++)
            {
                int diagonal = previous[j - 1] + (letter == second[j - 1] ? Match : Mismatch);
                current[j] = Math.Max(Math.Max(diagonal, 0), Math.Max(previous[j], current[j - 1]) + Gap);
                best = Math.Max(best, current[j]);
            }

            (previous, current) = (current, previous);
        }

        return best;
    }
}
