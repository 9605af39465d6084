namespace Treadle.Hosting;

/// <summary>
/// What the formats share. The model lets only printable ASCII through, which keeps every escape short.
/// </summary>
internal static class Syntax
{
    /// <summary>A string literal for JSON, JavaScript, TOML and nginx.</summary>
    public static string Quote(string text) => $"\"{text.Replace("\\", "\\\\").Replace("\"", "\\\"")}\"";

    public static string Lines(
        this IEnumerable<KeyValuePair<string, string>> headers,
        Func<string, string, string> line,
        string separator = ""
    ) => string.Join(separator + "\n", headers.Select(header => line(header.Key, header.Value)));

    /// <summary>The members of a JSON or JavaScript object, one a line.</summary>
    public static string Members(this IEnumerable<KeyValuePair<string, string>> headers, int indent) =>
        headers.Lines((name, value) => $"{new string(' ', indent)}{Quote(name)}: {Quote(value)}", ",");

    public static bool AllowsCors(this HeaderPolicy policy) => policy[KnownHeaders.AllowOrigin] is not null;

    /// <summary>
    /// Refuses a value in which the host would put something else in place of <paramref name="marks"/>, and has no
    /// escape for them.
    /// </summary>
    public static void Refuse(this HeaderPolicy policy, string host, params string[] marks)
    {
        foreach ((string name, string value) in policy.Headers)
        {
            if (Array.Find(marks, value.Contains) is { } mark)
            {
                throw new NotSupportedException(
                    $"{host} gives \"{mark}\" a meaning of its own, so it cannot send {name} as written. In a URL, write %{(int)mark[0]:X2} for \"{mark[0]}\"."
                );
            }
        }
    }
}
