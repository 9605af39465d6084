using System.Globalization;

namespace Treadle.Compiler.Library;

/// <summary>Changing case by a culture. Where ICU might not agree with Unicode's plain table, the call is given up.</summary>
internal static unsafe class Casing
{
    // Latin, Greek, Cyrillic and Armenian end here. Later scripts still gain cases from one version of Unicode to the next.
    private const char LastSettled = '\u058F';

    private static TextInfo? invariant;
    private static TextInfo? last;

    [Replaces("System.Globalization.TextInfo", "Invariant")]
    public static TextInfo Invariant() => invariant ??= New("");

    public static TextInfo Of(string culture) =>
        last is not null && (object)CultureOf(last) == culture ? last : last = New(culture);

    [Replaces("System.Globalization.TextInfo", "get_IsAsciiCasingSameAsInvariant")]
    public static bool IsPlain(TextInfo casing) =>
        !Cultures.Speaks(CultureOf(casing), 't', 'r') && !Cultures.Speaks(CultureOf(casing), 'a', 'z');

    [Replaces("System.Globalization.TextInfo", "ChangeCaseCore")]
    public static void Change(TextInfo casing, char* source, int length, char* destination, int capacity, bool toUpper)
    {
        bool isTurkic = !IsPlain(casing);
        bool isInvariant = CultureOf(casing).Length == 0;
        for (int i = 0; i < length; i++)
        {
            char letter = source[i];
            char changed = toUpper ? char.ToUpperInvariant(letter) : char.ToLowerInvariant(letter);
            if (
                (letter > LastSettled && changed != letter && letter is not (>= '\u1E00' and <= '\u1FFF'))
                || StartsCasedPair(letter)
            )
            {
                Runtime.GiveUp("change the case of a letter of this script");
            }

            destination[i] = isInvariant ? changed : OfI(letter, toUpper, isTurkic) ?? changed;
        }
    }

    // The letters that the invariant culture leaves alone, and Turkish's two kinds of i.
    private static char? OfI(char letter, bool toUpper, bool isTurkic) =>
        (letter, toUpper) switch
        {
            ('i', true) when isTurkic => '\u0130',
            ('I', false) when isTurkic => '\u0131',
            ('\u0130', false) => 'i',
            ('\u0131', true) => 'I',
            ('\u017F', true) => 'S',
            _ => null,
        };

    private static bool StartsCasedPair(char letter) =>
        letter is '\uD801' or '\uD803' or '\uD806' or '\uD81B' or '\uD83A';

    private static TextInfo New(string culture)
    {
        TextInfo casing = Runtime.Blank<TextInfo>();
        CultureOf(casing) = culture;
        return casing;
    }

    [Reaches("System.Globalization.TextInfo", "_textInfoName")]
    private static ref string CultureOf(TextInfo casing) => throw new NotSupportedException();
}
