using System.Text;

namespace Treadle.Hosting;

/// <summary>Whether a page is cross-origin isolated, and what stands in its way.</summary>
public sealed class IsolationReport
{
    internal IsolationReport(Uri page, bool isIsolated, IEnumerable<IsolationFinding> findings)
    {
        Page = page;
        IsIsolated = isIsolated;
        Findings =
        [
            .. findings.DistinctBy(finding => finding.ToString()).OrderByDescending(finding => finding.Severity),
        ];
    }

    /// <summary>The page's address.</summary>
    public Uri Page { get; }

    /// <summary>Whether the page may share memory between threads.</summary>
    public bool IsIsolated { get; }

    /// <summary>
    /// The gravest come first. An isolated page can have findings too, such as an image that isolation blocks.
    /// </summary>
    public IReadOnlyList<IsolationFinding> Findings { get; }

    /// <summary>The report as <c>treadle doctor</c> prints it.</summary>
    public override string ToString()
    {
        string verdict =
            !IsIsolated ? "not isolated"
            : Findings.Any(finding => finding.Severity == FindingSeverity.Warning)
                ? "isolated, but not all of it will load or run as it should"
            : "isolated";
        var text = new StringBuilder($"{Page.AbsoluteUri} is {verdict}.");
        foreach (IsolationFinding finding in Findings)
        {
            text.Append("\n\n").Append(finding);
        }

        return text.ToString();
    }
}

/// <summary>One thing that is wrong, and what to change.</summary>
public sealed class IsolationFinding
{
    internal IsolationFinding(FindingSeverity severity, string problem, string remedy)
    {
        Severity = severity;
        // Problems quote what a server sent, which must not reach a terminal as commands.
        Problem = string.Concat(problem.Select(c => char.IsControl(c) ? '?' : c));
        Remedy = remedy;
    }

    /// <summary>How much it matters.</summary>
    public FindingSeverity Severity { get; }

    /// <summary>What was found, with the header or URL concerned.</summary>
    public string Problem { get; }

    /// <summary>What to change.</summary>
    public string Remedy { get; }

    /// <inheritdoc/>
    public override string ToString() =>
        $"{Severity switch { FindingSeverity.Error => "error", FindingSeverity.Warning => "warning", _ => "note" }}: {Problem}\n  {Remedy}";
}

/// <summary>How much an <see cref="IsolationFinding"/> matters.</summary>
public enum FindingSeverity
{
    /// <summary>Worth knowing, or not checked.</summary>
    Note,

    /// <summary>Something on the page will not load or run, though the page itself can be isolated.</summary>
    Warning,

    /// <summary>It keeps the page from being isolated.</summary>
    Error,
}
