public static class AlignmentKernels
{
    public static (int Score, int Length) SmithWaterman(string a, string b, Span<char> aligned)
    {
        if (string.IsNullOrEmpty(a) || string.IsNullOrWhiteSpace(b))
            return (0, 0);
        var score = new int[a.Length + 1, b.Length + 1];
        var from = new Step[a.Length + 1, b.Length + 1];
        (int Score, int I, int J) best = default;
        for (int i = 1; i <= a.Length; i++)
        {
            for (int j = 1; j <= b.Length; j++)
            {
                int match =
                    char.ToUpperInvariant(a[i - 1]) == char.ToUpperInvariant(b[j - 1]) && char.IsLetter(a[i - 1])
                        ? 3
                        : -3;
                int[] options = { 0, score[i - 1, j - 1] + match, score[i - 1, j] - 2, score[i, j - 1] - 2 };
                score[i, j] = options.Max();
                from[i, j] = (Step)Array.IndexOf(options, score[i, j]);
                if (score[i, j] > best.Score)
                    best = (score[i, j], i, j);
            }
        }

        int length = 0;
        for (var (_, i, j) = best; from[i, j] != Step.Stop; )
        {
            (aligned[length++], i, j) = from[i, j] switch
            {
                Step.Diagonal => (a[i - 1], i - 1, j - 1),
                Step.Up => (a[i - 1], i - 1, j),
                Step.Left => ('-', i, j - 1),
            };
        }
        aligned[..length].Reverse();
        return (best.Score, length);
    }

    public static int Levenshtein(ReadOnlySpan<char> a, ReadOnlySpan<char> b)
    {
        a = a.Trim();
        int common = a.CommonPrefixLength(b);
        a = a[common..];
        b = b[common..];
        Span<int> row = b.Length < 16 ? stackalloc int[b.Length + 1] : new int[b.Length + 1];
        for (int j = 0; j < row.Length; j++)
            row[j] = j;
        foreach (char c in a)
        {
            int diagonal = row[0]++;
            for (int j = 1; j < row.Length; j++)
                (diagonal, row[j]) = (
                    row[j],
                    Math.Min(Math.Min(row[j], row[j - 1]) + 1, diagonal + (c == b[j - 1] ? 0 : 1))
                );
        }
        return row[^1];
    }

    public static int LongestWord(string text)
    {
        int longest = 0;
        for (ReadOnlySpan<char> rest = text; rest.IndexOfAny(' ', '-') is >= 0 and int end; rest = rest[(end + 1)..])
            longest = Math.Max(longest, end);
        return longest + text.IndexOf('.') + (text.Contains("AC") ? 100 : 0) + text.ToCharArray().Length;
    }

    enum Step : byte
    {
        Stop,
        Diagonal,
        Up,
        Left,
    }
}
