namespace Treadle.Hosting;

/// <summary>
/// A mistake in <c>treadle.json</c>. The message has the form of a compiler's: <c>file(line): error CODE: text</c>.
/// </summary>
public sealed class HeaderPolicyException : FormatException
{
    internal HeaderPolicyException(string file, int line, string text)
        : base($"{file}({line}): error TRD5001: {text}") => Line = line;

    /// <summary>The line of the mistake, counted from 1.</summary>
    public int Line { get; }
}
