using System.Globalization;

namespace Treadle.Compiler.Tests.Harness;

/// <summary>How far floating-point results may differ. Any NaN equals any other: WebAssembly leaves their bits open.</summary>
/// <param name="Relative">A share of the larger number, or of <paramref name="Floor"/> if that is larger still.</param>
internal sealed record Tolerance(double Relative, double Floor = 0)
{
    public static readonly Tolerance Exact = new(0);

    /// <summary>Two units in a float's last place: one for each side.</summary>
    public static readonly Tolerance LastPlace = new(2.4e-7, 1.2e-38);

    /// <summary>For computations that build on results which differ in the last place.</summary>
    public static readonly Tolerance Rough = new(1e-3, 1);

    public static string Show(List<object> numbers) =>
        (numbers.Count == 1 ? "" : "[")
        + string.Join(' ', numbers.Take(24).Select(Show))
        + (
            numbers.Count == 1 ? ""
            : numbers.Count > 24 ? $" ... of {numbers.Count}]"
            : "]"
        );

    public string? Difference(string what, List<object> expected, List<object> actual)
    {
        int at = expected.Zip(actual).TakeWhile(pair => Agree(pair.First, pair.Second)).Count();
        return expected.Count != actual.Count ? $"{what} should be {Show(expected)} but is {Show(actual)}"
            : at < expected.Count ? $"{what} should have {Show(expected[at])} at {at} but has {Show(actual[at])}"
            : null;
    }

    private static string? Show(object number) => Convert.ToString(number, CultureInfo.InvariantCulture);

    private bool Agree(object expected, object actual) =>
        (expected, actual) switch
        {
            (Half x, Half y) => Agree((double)x, (double)y),
            (float x, float y) => Agree(x, y),
            (double x, double y) => Agree(x, y),
            _ => expected.Equals(actual),
        };

    private bool Agree(double x, double y) =>
        (x.Equals(y) && (x != 0 || double.IsNegative(x) == double.IsNegative(y)))
        || (
            Relative > 0
            && double.IsFinite(x - y)
            && Math.Abs(x - y) <= Relative * Math.Max(Floor, Math.Max(Math.Abs(x), Math.Abs(y)))
        );
}
