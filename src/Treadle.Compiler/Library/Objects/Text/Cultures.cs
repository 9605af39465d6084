using System.Globalization;

namespace Treadle.Compiler.Library;

/// <summary>
/// The caller's culture crosses with each call that uses it, as far as its name and its format of numbers. What needs
/// more of a culture than these and <see cref="Collation"/> gives the call up.
/// </summary>
internal static unsafe class Cultures
{
    // The linker has the host's two cultures arrive in these.
    public static CultureInfo? HostsCurrent;
    public static CultureInfo? HostsInvariant;

    [Replaces("System.Globalization.CultureInfo", "get_CurrentCulture")]
    public static CultureInfo Current() => Runtime.Has(Feature.StandsAlone) ? Invariant() : HostsCurrent!;

    [Replaces("System.Globalization.CultureInfo", "get_InvariantCulture")]
    public static CultureInfo Invariant() =>
        Runtime.Has(Feature.StandsAlone) ? HostsInvariant ??= NewInvariant() : HostsInvariant!;

    [Replaces("System.Globalization.GlobalizationMode", "get_Invariant")]
    public static bool AppIsInvariant() => Runtime.Module->IsInvariant != 0;

    [Replaces("System.Globalization.NumberFormatInfo", "get_CurrentInfo")]
    public static NumberFormatInfo CurrentNumbers() => Numbers(Current())!;

    [Replaces("System.Globalization.NumberFormatInfo", "get_InvariantInfo")]
    public static NumberFormatInfo InvariantNumbers() => Numbers(Invariant())!;

    [Replaces("System.Globalization.CultureInfo", "get_NumberFormat")]
    public static NumberFormatInfo NumbersOf(CultureInfo culture)
    {
        if (Numbers(culture) is null)
        {
            HostCall.LeaveFirstUseToHost(culture);
            Runtime.GiveUp("use a culture whose NumberFormat has never been read");
        }

        return Numbers(culture)!;
    }

    [Replaces("System.Globalization.CultureInfo", "get_Name")]
    public static string NameOf(CultureInfo culture)
    {
        if (Name(culture).Contains('_'))
        {
            Runtime.GiveUp("name a culture that has a sort order of its own");
        }

        return Name(culture);
    }

    [Replaces("System.Globalization.CultureInfo", "get_HasInvariantCultureName")]
    public static bool IsInvariant(CultureInfo culture) => Name(culture).Length == 0;

    [Replaces("System.Globalization.CultureInfo", "get_CompareInfo")]
    public static CompareInfo ComparerOf(CultureInfo culture)
    {
        // It is kept here, since the culture's own field would hand it back to the host.
        if (lastComparer is null || (object)Collation.CultureOf(lastComparer) != Name(culture))
        {
            lastComparer = Runtime.Blank<CompareInfo>();
            Collation.CultureOf(lastComparer) = Name(culture);
        }

        return lastComparer;
    }

    [Replaces("System.Globalization.CultureInfo", "get_TextInfo")]
    public static TextInfo CasingOf(CultureInfo culture) => Casing.Of(Name(culture));

    /// <summary>Whether a culture's name has this language.</summary>
    public static bool Speaks(string name, char first, char second) =>
        name.Length >= 2 && name[0] == first && name[1] == second && (name.Length == 2 || name[2] == '-');

    private static CompareInfo? lastComparer;

    [Reaches("System.Globalization.CultureInfo", "_name")]
    private static ref string Name(CultureInfo culture) => throw new NotSupportedException();

    [Reaches("System.Globalization.CultureInfo", "_numInfo")]
    private static ref NumberFormatInfo? Numbers(CultureInfo culture) => throw new NotSupportedException();

    private static CultureInfo NewInvariant()
    {
        CultureInfo culture = Runtime.Blank<CultureInfo>();
        Name(culture) = "";
        Numbers(culture) = new();
        return culture;
    }
}
