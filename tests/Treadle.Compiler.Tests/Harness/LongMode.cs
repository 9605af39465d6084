namespace Treadle.Compiler.Tests.Harness;

/// <summary>Set TREADLE_LONG=1 to try far more than CI has time for.</summary>
internal static class LongMode
{
    public static bool IsOn { get; } = Environment.GetEnvironmentVariable("TREADLE_LONG") == "1";
}
