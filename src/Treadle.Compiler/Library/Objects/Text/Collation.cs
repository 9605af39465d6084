using System.Globalization;

namespace Treadle.Compiler.Library;

/// <summary>
/// Comparing and searching text by a culture, for plain text: ASCII without control characters, but for white space.
/// That has one order in the languages listed here. Other text is compared by <see cref="Icu"/>, and searching it gives
/// the call up.
/// </summary>
internal static unsafe class Collation
{
    private const string Languages = "en de fr es it nl pt pl ru uk ja ko zh";

    // CLDR's root order of what comes before the digits.
    private const string Punctuation = "\t\n\v\f\r _-,;:!?.'\"()[]{}@*/\\&#%`^+<=>|~$";

    private static Weights weights;
    private static CompareInfo? checkedLast;

    [Reaches("System.Globalization.CompareInfo", "_sortName")]
    public static ref string CultureOf(CompareInfo comparer) => throw new NotSupportedException();

    [Replaces("System.Globalization.CompareInfo", "CompareStringCore")]
    public static int Compare(
        CompareInfo comparer,
        ReadOnlySpan<char> left,
        ReadOnlySpan<char> right,
        CompareOptions options
    ) =>
        (IsPlain(comparer, options) ? ComparePlain(left, right, options) : null)
        ?? Icu.Compare(CultureOf(comparer), left, right, options);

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

    // Letters decide first, and then the first difference of case, with the lower one before the upper.
    private static int? ComparePlain(ReadOnlySpan<char> left, ReadOnlySpan<char> right, CompareOptions options)
    {
        int order = 0;
        int byCase = 0;
        int next = 0;
        for (; order == 0 && next < left.Length && next < right.Length; next++)
        {
            if (!IsPlainAt(left, next) || !IsPlainAt(right, next))
            {
                return null;
            }

            order = weights[left[next]] - weights[right[next]];
            byCase = byCase != 0 ? byCase : right[next] - left[next];
        }

        // An accent that follows could make another letter of the last one that was looked at.
        if (!IsPlainAt(left, next) || !IsPlainAt(right, next))
        {
            return null;
        }

        order = order != 0 ? order : left.Length - right.Length;
        return Math.Sign(order != 0 || options == CompareOptions.IgnoreCase ? order : byCase);
    }

    private static bool IsPlainAt(ReadOnlySpan<char> text, int place) =>
        place >= text.Length || (text[place] < Weights.Count && weights[text[place]] != 0);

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
            Runtime.GiveUp("search text that is not ASCII by a culture; StringComparison.Ordinal works");
        }

        return weight;
    }

    private static void CheckEnd(ReadOnlySpan<char> text, int end) => _ = end < text.Length ? Weight(text[end]) : 0;

    private static void CheckSought(CompareInfo comparer, ReadOnlySpan<char> sought, CompareOptions options)
    {
        if (!IsPlain(comparer, options))
        {
            Runtime.GiveUp("search text by this culture or with these options; StringComparison.Ordinal works");
        }

        foreach (char letter in sought)
        {
            _ = Weight(letter);
        }
    }

    private static bool IsPlain(CompareInfo comparer, CompareOptions options)
    {
        if ((object)comparer != checkedLast && IsListed(CultureOf(comparer)))
        {
            FillWeights();
            checkedLast = comparer;
        }

        return (object)comparer == checkedLast && options is CompareOptions.None or CompareOptions.IgnoreCase;
    }

    private static bool IsListed(string culture)
    {
        bool isListed = culture.Length == 0;
        for (int i = 0; i < Languages.Length; i += 3)
        {
            isListed |= Cultures.Speaks(culture, Languages[i], Languages[i + 1]);
        }

        // A longer name can ask for another order, as en-US-POSIX and es-ES_tradnl do.
        return isListed && culture.Length <= "zh-Hans".Length;
    }

    private static void FillWeights()
    {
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
