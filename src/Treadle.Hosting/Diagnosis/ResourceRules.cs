using static Treadle.Hosting.FindingSeverity;

namespace Treadle.Hosting;

/// <summary>What isolation asks of the things that a page loads. Each rule gives null if all is well.</summary>
internal static class ResourceRules
{
    private const string CorpRemedy =
        $"Have its server send {KnownHeaders.Resource}: cross-origin; or add the crossorigin attribute, if it allows CORS; "
        + $"or serve it from the page's origin; or use {KnownHeaders.Embedder}: credentialless.";

    public static IsolationFinding? Worker(Reply script) =>
        EmbedderFault(script) is { } fault
            ? new(
                Warning,
                $"The worker script {script.Url.AbsoluteUri} {fault}, so an isolated page cannot start it.",
                $"Send {KnownHeaders.Embedder} with scripts too, not only with pages."
            )
            : null;

    /// <summary>
    /// Worker scripts are often named only at run time, but they are served as the site's other scripts are.
    /// </summary>
    public static IsolationFinding? ScriptAsWorker(Reply script) =>
        EmbedderFault(script) is { } fault
            ? new(
                Warning,
                $"{script.Url.AbsoluteUri} {fault}. An isolated page cannot start a worker from a script that is served like this.",
                $"Send {KnownHeaders.Embedder} with scripts too, not only with pages."
            )
            : null;

    public static IsolationFinding? Wasm(Reply module) =>
        module["Content-Type"]?.Trim().ToLowerInvariant() == "application/wasm"
            ? null
            : new(
                Warning,
                $"{module.Url.AbsoluteUri} is served as \"{module["Content-Type"]}\", so it cannot be compiled while it downloads.",
                "Serve .wasm files as application/wasm, with no charset."
            );

    public static IsolationFinding Blocked(Uri url) =>
        new(
            Warning,
            $"{url.AbsoluteUri} comes from another origin without CORP or CORS, so an isolated page cannot load it.",
            CorpRemedy
        );

    public static IsolationFinding Unchecked(Uri url, string how) =>
        new(
            Note,
            $"{url.AbsoluteUri} comes from another origin. An isolated page can load it only if it sends {KnownHeaders.Resource} (CORP) or is loaded with CORS.",
            how
        );

    public static IsolationFinding? FramePermission(Resource frame) =>
        frame.Allow.Split(';').Any(entry => entry.Trim().Split(' ')[0] == "cross-origin-isolated")
            ? null
            : new(
                Note,
                $"The iframe of {frame.Url.AbsoluteUri} has no permission to be isolated.",
                "If it needs shared memory, add allow=\"cross-origin-isolated\" to the iframe."
            );

    public static IsolationFinding? Frame(Reply frame, Uri page)
    {
        string? fault = EmbedderFault(frame)
            ?? (AdmitsByCorp(frame, page) ? null : $"does not send {KnownHeaders.Resource}: cross-origin");
        return fault is null
            ? null
            : new(
                Warning,
                $"The framed page {frame.Url.AbsoluteUri} {fault}, so an isolated page cannot show it.",
                "Serve it with \"preset\": \"embedded\" in its treadle.json, or the same headers."
            );
    }

    public static IsolationFinding? Foreign(Resource resource, Reply reply, Uri page, bool credentialless)
    {
        if (resource.UsesCors)
        {
            return
                reply[KnownHeaders.AllowOrigin] is var allowed && (allowed == "*" || allowed == Resource.OriginOf(page))
                ? null
                : new(
                    Warning,
                    $"{resource.Url.AbsoluteUri} is requested with CORS, but its {KnownHeaders.AllowOrigin} does not allow this page.",
                    $"Have its server send {KnownHeaders.AllowOrigin}: {Resource.OriginOf(page)}."
                );
        }

        return AdmitsByCorp(reply, page) || (credentialless && reply[KnownHeaders.Resource] is null)
            ? null
            : Blocked(resource.Url);
    }

    private static string? EmbedderFault(Reply reply) =>
        PageRules.Fault(reply, KnownHeaders.Embedder, "require-corp", "credentialless");

    private static bool AdmitsByCorp(Reply reply, Uri page) =>
        Resource.OriginOf(reply.Url) == Resource.OriginOf(page)
        || reply[KnownHeaders.Resource] switch
        {
            "cross-origin" => true,
            "same-site" => SiteOf(reply.Url) == SiteOf(page),
            _ => false,
        };

    // The last two labels stand in for the list of public suffixes, so two sites under co.uk pass as one.
    private static string SiteOf(Uri url) =>
        url.HostNameType == UriHostNameType.Dns ? string.Join('.', url.Host.Split('.').TakeLast(2)) : url.Host;
}
