using System.Globalization;

namespace Treadle.Compiler.Library;

/// <summary>
/// Comparing and searching text by a culture, for plain text: ASCII without control characters, but for white space. That
/// has one order in the languages listed here. Anything else needs ICU, and gives the call up.
/// </summary>
internal static unsafe class Collation
{
    private const string Languages = "en de fr es it nl pt pl sv ru uk ja ko zh";

    // CLDR's root order of what comes before the digits.
    private const string Punctuation = "\t\n\v\f\r _-,;:!?.'\"()[]{}@*/\\&#%`^+<=>|~$";

    private static Weights weights;
    private static CompareInfo? checkedLast;

    [Reaches("System.Globalization.CompareInfo", "_sortName")]
    public static ref string CultureOf(CompareInfo comparer) => throw new NotSupportedException();

    // Letters decide first, and then the first difference of case, with the lower one before the upper.
    [Replaces("System.Globalization.CompareInfo", "CompareStringCore")]
    public static int Compare(
        CompareInfo comparer,
        ReadOnlySpan<char> left,
        ReadOnlySpan<char> right,
        CompareOptions options
    )
    {
        Check(comparer, options);
        int byCase = 0;
        int common = Math.Min(left.Length, right.Length);
        for (int i = 0; i < common; i++)
        {
            int order = Weight(left[i]) - Weight(right[i]);
            if (order != 0)
            {
                CheckEnd(left, i + 1);
                CheckEnd(right, i + 1);
                return Math.Sign(order);
            }

            byCase = byCase != 0 ? byCase : right[i] - left[i];
        }

        CheckEnd(left, common);
        CheckEnd(right, common);
        return Math.Sign(
            left.Length != right.Length || options == CompareOptions.IgnoreCase ? left.Length - right.Length : byCase
        );
    }

    [Replaces("System.Globalization.CompareInfo", "StartsWithCore")]
    public static bool StartsWith(
        CompareInfo comparer,
        ReadOnlySpan<char> source,
        ReadOnlySpan<char> prefix,
        CompareOptions options,
        int* matched
    )
    {
        CheckSought(comparer, prefix, options);
        for (int i = 0; i < prefix.Length; i++)
        {
            if (i == source.Length || !AreAlike(source[i], prefix[i], options))
            {
                return false;
            }
        }

        CheckEnd(source, prefix.Length);
        return Found(matched, prefix.Length);
    }

    [Replaces("System.Globalization.CompareInfo", "EndsWithCore")]
    public static bool EndsWith(
        CompareInfo comparer,
        ReadOnlySpan<char> source,
        ReadOnlySpan<char> suffix,
        CompareOptions options,
        int* matched
    )
    {
        CheckSought(comparer, suffix, options);
        for (int i = 1; i <= suffix.Length; i++)
        {
            if (i > source.Length || !AreAlike(source[^i], suffix[^i], options))
            {
                return false;
            }
        }

        return Found(matched, suffix.Length);
    }

    [Replaces("System.Globalization.CompareInfo", "IndexOfCore")]
    public static int IndexOf(
        CompareInfo comparer,
        ReadOnlySpan<char> source,
        ReadOnlySpan<char> sought,
        CompareOptions options,
        int* matched,
        bool fromStart
    )
    {
        CheckSought(comparer, sought, options);
        for (int tried = 0; tried < source.Length; tried++)
        {
            int start = fromStart ? tried : source.Length - 1 - tried;
            if (
                AreAlike(source[start], sought[0], options)
                && StartsWith(comparer, source[start..], sought, options, matched)
            )
            {
                return start;
            }
        }

        return -1;
    }

    [Replaces("System.Globalization.CompareInfo", "GetHashCodeOfStringCore")]
    public static int HashOf(CompareInfo comparer, ReadOnlySpan<char> text, CompareOptions options)
    {
        Runtime.GiveUp("hash text by a culture");
        return 0;
    }

    private static bool Found(int* matched, int length)
    {
        if (matched != null)
        {
            *matched = length;
        }

        return true;
    }

    private static bool AreAlike(char left, char right, CompareOptions options) =>
        Weight(left) == Weight(right) && (left == right || options == CompareOptions.IgnoreCase);

    private static int Weight(char letter)
    {
        int weight = letter < Weights.Count ? weights[letter] : 0;
        if (weight == 0)
        {
            Runtime.GiveUp("compare text that is not ASCII by a culture; StringComparison.Ordinal works");
        }

        return weight;
    }

    // An accent that follows could make another letter of the last one that was looked at.
    private static void CheckEnd(ReadOnlySpan<char> text, int end) => _ = end < text.Length ? Weight(text[end]) : 0;

    private static void CheckSought(CompareInfo comparer, ReadOnlySpan<char> sought, CompareOptions options)
    {
        Check(comparer, options);
        foreach (char letter in sought)
        {
            _ = Weight(letter);
        }
    }

    private static void Check(CompareInfo comparer, CompareOptions options)
    {
        if (options is not (CompareOptions.None or CompareOptions.IgnoreCase))
        {
            Runtime.GiveUp("compare text by a culture with these options");
        }

        if ((object)comparer != checkedLast)
        {
            Prepare(CultureOf(comparer));
            checkedLast = comparer;
        }
    }

    private static void Prepare(string culture)
    {
        bool isListed = culture.Length == 0;
        for (int i = 0; i < Languages.Length; i += 3)
        {
            isListed |= Cultures.Speaks(culture, Languages[i], Languages[i + 1]);
        }

        // A longer name can ask for another order, as en-US-POSIX and es-ES_tradnl do.
        if (!isListed || culture.Length > "zh-Hans".Length)
        {
            Runtime.GiveUp("compare text by this culture; StringComparison.Ordinal works");
        }

        byte next = 1;
        foreach (char mark in Punctuation + "0123456789")
        {
            weights[mark] = next++;
        }

        for (char letter = 'a'; letter <= 'z'; letter++)
        {
            weights[letter] = weights[letter - 'a' + 'A'] = next++;
        }
    }

    [System.Runtime.CompilerServices.InlineArray(Count)]
    private struct Weights
    {
        public const int Count = 128;

        private byte first;
    }
}
