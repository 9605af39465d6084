namespace Treadle.Contracts;

/// <summary>The values of the host page's query string. There are none on the desktop, or in a worker.</summary>
public static class Settings
{
    internal static Dictionary<string, string> Values { get; } = [];

    public static string? Get(string name) => Values.GetValueOrDefault(name);
}
