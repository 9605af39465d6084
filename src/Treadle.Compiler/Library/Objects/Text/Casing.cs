using System.Globalization;

namespace Treadle.Compiler.Library;

/// <summary>Changing case by a culture. The framework does ASCII itself, and leaves the rest to ICU.</summary>
internal static unsafe class Casing
{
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
        if (Runtime.Has(Feature.StandsAlone))
        {
            for (int i = 0; i < length; i++)
            {
                destination[i] = toUpper ? ToUpper(source[i]) : ToLower(source[i]);
            }

            return;
        }

        IcuFunction function =
            CultureOf(casing).Length == 0 ? IcuFunction.ChangeCaseInvariant
            : IsPlain(casing) ? IcuFunction.ChangeCase
            : IcuFunction.ChangeCaseTurkish;
        _ = Icu.Call(function, (nint)source, length, (nint)destination, capacity, toUpper ? 1 : 0);
    }

    [Replaces("Interop/Globalization", "InitOrdinalCasingPage")]
    public static void FillPage(int number, char* page) =>
        _ = Icu.Call(IcuFunction.InitOrdinalCasingPage, number, (nint)page);

    /// <summary>Without ICU, ordinal comparisons ignore case by Unicode's own table.</summary>
    public static bool LacksIcu() => Runtime.Has(Feature.StandsAlone) || Cultures.AppIsInvariant();

    [Reaches("System.Globalization.InvariantModeCasing", "ToUpper")]
    private static char ToUpper(char letter) => throw new NotSupportedException();

    [Reaches("System.Globalization.InvariantModeCasing", "ToLower")]
    private static char ToLower(char letter) => throw new NotSupportedException();

    private static TextInfo New(string culture)
    {
        TextInfo casing = Runtime.Blank<TextInfo>();
        CultureOf(casing) = culture;
        return casing;
    }

    [Reaches("System.Globalization.TextInfo", "_textInfoName")]
    private static ref string CultureOf(TextInfo casing) => throw new NotSupportedException();
}
