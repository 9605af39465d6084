using Treadle.Contracts;
using Treadle.Contracts.Frame;

[assembly: Suite("frame", typeof(FrameCases))]
[assembly: Suite("frame-faults", typeof(FaultyCases), BrowserOnly = true)]
[assembly: Scenarios(typeof(FrameScenarios))]

namespace Treadle.Contracts.Frame;

public sealed class FrameCases
{
    public void Settings_come_from_the_query_string() =>
        Check.Equal(OperatingSystem.IsBrowser() ? "a & b" : null, Settings.Get("greeting"));

    public async Task Checks_fail_when_they_should()
    {
        Check.Contains("1 + 1 is <2>", Check.Throws<CheckFailedException>(() => Check.Equal(3, 1 + 1)).Message);
        Check.Throws<CheckFailedException>(() => Check.SequenceEqual([1, 2], [1, 2, 3]));
        await Check.ThrowsAsync<CheckFailedException>(() => Check.ThrowsAsync<IOException>(() => Task.Delay(1)));
    }
}

/// <summary>None of these passes: they show that a host reports it.</summary>
public static class FaultyCases
{
    public static void Throws() => throw new IOException("On purpose.");

    public static Task Never_ends() => new TaskCompletionSource().Task;

    public static void Is_skipped() => Check.Skip("On purpose.");
}

public static class FrameScenarios
{
    public static async Task<string> Shout(string text)
    {
        await Task.Yield();
        return text.Length > 0 ? text.ToUpperInvariant() : throw new FormatException("Nothing to shout.");
    }
}
