namespace Treadle.Hosting;

internal static class Spelling
{
    /// <summary>
    /// The candidate within a slip or two of <paramref name="typed"/>, leaving aside letter case and punctuation.
    /// </summary>
    public static string? Nearest(string typed, IEnumerable<string> candidates)
    {
        string letters = Letters(typed);
        return candidates
            .Select(candidate => (Text: candidate, Letters: Letters(candidate)))
            .Where(candidate => Math.Abs(candidate.Letters.Length - letters.Length) <= 2)
            .Select(candidate =>
                (
                    candidate.Text,
                    Slips: Distance(letters, candidate.Letters),
                    Limit: candidate.Letters.Length < 6 ? 1 : 2
                )
            )
            .Where(candidate => candidate.Slips <= candidate.Limit)
            .OrderBy(candidate => candidate.Slips)
            .FirstOrDefault()
            .Text;
    }

    /// <summary>A sentence that offers the nearest of <paramref name="choices"/>, or else lists them.</summary>
    public static string Offer(string typed, IReadOnlyCollection<string> choices) =>
        Nearest(typed, choices) is { } nearest
            ? $"Did you mean \"{nearest}\"?"
            : $"Use one of: {string.Join(", ", choices)}.";

    private static string Letters(string text) => string.Concat(text.Where(char.IsLetterOrDigit)).ToUpperInvariant();

    // Edit distance in which two swapped neighbours count as one slip.
    private static int Distance(string a, string b)
    {
        var cost = new int[a.Length + 1, b.Length + 1];
        for (int i = 0; i <= a.Length; i++)
        {
            for (int j = 0; j <= b.Length; j++)
            {
                cost[i, j] =
                    i == 0 || j == 0
                        ? i + j
                        : Math.Min(
                            Math.Min(cost[i - 1, j], cost[i, j - 1]) + 1,
                            cost[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)
                        );
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    cost[i, j] = Math.Min(cost[i, j], cost[i - 2, j - 2] + 1);
                }
            }
        }

        return cost[a.Length, b.Length];
    }
}
