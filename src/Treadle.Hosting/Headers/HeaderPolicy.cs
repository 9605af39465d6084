using System.Diagnostics.CodeAnalysis;

namespace Treadle.Hosting;

/// <summary>
/// The response headers of a site: those of <c>treadle.json</c>, laid over defaults that isolate the page.
/// </summary>
public sealed class HeaderPolicy
{
    internal const string FileName = "treadle.json";

    internal HeaderPolicy(IEnumerable<KeyValuePair<string, string>> headers, IEnumerable<string> warnings)
    {
        Headers = [.. headers];
        Warnings = [.. warnings];
    }

    /// <summary>The two headers that isolate a page, and no others.</summary>
    public static HeaderPolicy Default { get; } = new(Presets.Isolated, []);

    /// <summary>
    /// Each header's name and finished value, in order. The <c>csp</c> setting comes last, as
    /// <c>Content-Security-Policy</c>.
    /// </summary>
    public IReadOnlyList<KeyValuePair<string, string>> Headers { get; }

    /// <summary>Settings that are allowed but are unlikely to do what was meant, each with its file and line.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>Reads a <c>treadle.json</c> in UTF-8, UTF-16 or UTF-32.</summary>
    /// <exception cref="HeaderPolicyException">The file has a mistake. The message gives its line.</exception>
    /// <exception cref="IOException">The file cannot be read.</exception>
    public static HeaderPolicy Load(string path) =>
        new PolicyReader(path).Read(SettingsText.Decode(File.ReadAllBytes(path)));

    /// <summary>Reads the text of a <c>treadle.json</c>.</summary>
    /// <exception cref="HeaderPolicyException">The text has a mistake. The message gives its line.</exception>
    public static HeaderPolicy Parse([StringSyntax(StringSyntaxAttribute.Json)] string json)
    {
        ArgumentNullException.ThrowIfNull(json);
        return new PolicyReader(FileName).Read(json);
    }

    /// <summary>
    /// Reads the <c>treadle.json</c> in <paramref name="directory"/>, or gives <see cref="Default"/> if there is none.
    /// </summary>
    /// <exception cref="HeaderPolicyException">The file has a mistake. The message gives its line.</exception>
    public static HeaderPolicy LoadOrDefault(string directory) =>
        FindFile(directory) is { } path ? Load(path) : Default;

    /// <summary>
    /// The value of the header <paramref name="name"/>, in any letter case, or null if it is not sent.
    /// </summary>
    public string? this[string name] =>
        Headers.FirstOrDefault(header => header.Key.Equals(name, StringComparison.OrdinalIgnoreCase)).Value;

    // A file that works on Windows as Treadle.json must not be passed over on Linux.
    internal static string? FindFile(string directory) =>
        Directory.Exists(directory)
            ? Directory
                .EnumerateFiles(
                    directory,
                    FileName,
                    new EnumerationOptions { MatchCasing = MatchCasing.CaseInsensitive }
                )
                .Max(StringComparer.Ordinal)
            : null;
}
