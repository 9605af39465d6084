namespace Showcase.Shared;

/// <summary>Just enough of a lexer to colour short samples, without the download that Regex would cost.</summary>
internal static class CodeColours
{
    private static readonly string[] Keywords =
        "async await bool byte class const double else false float for foreach if in int long new null out private public readonly record ref return sealed static string struct true uint using var void while".Split(
            ' '
        );

    public static IEnumerable<(string Text, string? Kind)> Split(string code)
    {
        for (int start = 0, end; start < code.Length; start = end)
        {
            int Until(Func<char, bool> stop) => start + 1 + code.Skip(start + 1).TakeWhile(next => !stop(next)).Count();
            char first = code[start];
            (end, string? kind) = first switch
            {
                '/' when code.AsSpan(start).StartsWith("//") => (Until(next => next == '\n'), "comment"),
                '"' => (Math.Min(Until(next => next == '"') + 1, code.Length), "text"),
                _ when char.IsLetterOrDigit(first) => (
                    Until(next => !char.IsLetterOrDigit(next) && next != '_'),
                    char.IsDigit(first) ? "text"
                    : char.IsUpper(first) ? "name"
                    : null
                ),
                _ => (Until(next => char.IsLetterOrDigit(next) || next is '"' or '/'), null),
            };
            yield return (code[start..end], Keywords.Contains(code[start..end]) ? "keyword" : kind);
        }
    }
}
