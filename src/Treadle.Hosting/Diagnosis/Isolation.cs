using System.Globalization;
using System.Runtime.InteropServices.JavaScript;
using System.Runtime.Versioning;
using static Treadle.Hosting.FindingSeverity;

namespace Treadle.Hosting;

/// <summary>The diagnosis of <c>treadle doctor</c>, made by a running app about its own page.</summary>
public static partial class Isolation
{
    private const string Module = "treadle/hosting";

    /// <summary>
    /// Tells whether this page is isolated, why not, and what isolation breaks on it. It requests the page again, one
    /// of its scripts and WebAssembly modules, and, if the page is isolated, what its elements load from other origins.
    /// </summary>
    /// <exception cref="PlatformNotSupportedException">
    /// The code is not running in a browser, as during prerendering.
    /// </exception>
    public static async Task<IsolationReport> DiagnoseAsync(CancellationToken cancellationToken = default)
    {
        if (!OperatingSystem.IsBrowser())
        {
            throw new PlatformNotSupportedException(
                "Only a browser knows whether its page is isolated. Call this once the page has rendered, or run `treadle doctor URL`."
            );
        }

        await JSHost.ImportAsync(Module, "../_content/Treadle.Hosting/page-facts.js", cancellationToken);
        using JSObject facts = await Gather().WaitAsync(cancellationToken);
        var page = new Uri(facts.GetPropertyAsString("url")!);
        bool isolated = facts.GetPropertyAsBoolean("isolated");
        List<IsolationFinding> findings = [.. OnPage(facts, page, isolated).OfType<IsolationFinding>()];
        if (!isolated && !findings.Exists(finding => finding.Severity == Error))
        {
            findings.Add(
                new(
                    Error,
                    "The headers are right now, but this page was loaded without them, or the browser does not support them.",
                    "Reload past the cache. If the policy is credentialless, which Safari lacks, use require-corp."
                )
            );
        }

        return new IsolationReport(page, isolated, findings);
    }

    [SupportedOSPlatform("browser")]
    private static List<IsolationFinding?> OnPage(JSObject facts, Uri page, bool isolated)
    {
        string[] Lines(string name) =>
            facts.GetPropertyAsString(name)!.Split('\n', StringSplitOptions.RemoveEmptyEntries);

        List<IsolationFinding?> findings = [];
        if (!facts.GetPropertyAsBoolean("secure"))
        {
            findings.Add(PageRules.NotSecure(page));
        }

        if (!isolated && facts.GetPropertyAsBoolean("framed"))
        {
            findings.Add(
                new(
                    Error,
                    facts.GetPropertyAsBoolean("denied")
                        ? "The page is in an iframe that has no permission to be isolated."
                        : "The page is in an iframe, which is isolated only if the page around it is.",
                    "Isolate the top page, add allow=\"cross-origin-isolated\" to the iframe, and use \"preset\": \"embedded\" in treadle.json."
                )
            );
        }

        if (!isolated && Lines("serviceWorkerProblem") is [var problem, ..])
        {
            findings.Add(
                new(
                    Error,
                    $"The service worker could not isolate the page. {problem}",
                    "Until then the app runs on copies."
                )
            );
        }

        if (ReadReply(Lines("page")) is { } reply)
        {
            // What a service worker added to the page does not show in a second request, so the browser's verdict comes
            // first.
            findings.AddRange(isolated ? [] : [.. PageRules.Headers(reply), .. PageRules.Permissions(reply)]);
            findings.AddRange(PageRules.Csp(reply, Lines("metaPolicies")));
        }
        else
        {
            findings.Add(
                new(
                    Note,
                    "The page could not be requested again, so its headers were not checked.",
                    "Run `treadle doctor` on it."
                )
            );
        }

        findings.Add(
            isolated && !facts.GetPropertyAsBoolean("controlled") && ReadReply(Lines("script")) is { IsOk: true } script
                ? ResourceRules.ScriptAsWorker(script)
                : null
        );
        findings.Add(ReadReply(Lines("wasm")) is { IsOk: true } wasm ? ResourceRules.Wasm(wasm) : null);
        findings.AddRange(
            Lines("foreign")
                .Select(url =>
                    isolated
                        ? ResourceRules.Blocked(new Uri(url))
                        : ResourceRules.Unchecked(new Uri(url), "`treadle doctor URL --resources` asks its server.")
                )
        );
        findings.AddRange(
            Lines("frames")
                .Select(line => line.Split(' ', 2))
                .Select(frame =>
                    ResourceRules.FramePermission(new Resource(new Uri(frame[0]), ResourceKind.Frame, Allow: frame[1]))
                )
        );
        return findings;
    }

    private static Reply? ReadReply(string[] lines) =>
        lines is [var url, var status, .. var headers]
            ? new Reply(
                new Uri(url),
                int.Parse(status, CultureInfo.InvariantCulture),
                headers.Select(line => line.Split(' ', 2)).ToDictionary(pair => pair[0], pair => pair[1])
            )
            : null;

    [SupportedOSPlatform("browser")]
    [JSImport("gather", Module)]
    private static partial Task<JSObject> Gather();
}
