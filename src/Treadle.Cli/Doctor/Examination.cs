using Treadle.Hosting;
using static Treadle.Hosting.FindingSeverity;

namespace Treadle.Cli.Doctor;

/// <summary>One run of <c>treadle doctor</c>: gathers the facts that Treadle.Hosting's rules judge.</summary>
internal sealed class Examination(Fetcher fetcher, bool checksResources)
{
    private const int RequestLimit = 100;
    private const string HowToCheck = "Run again with --resources to ask its server.";

    private readonly List<IsolationFinding?> findings = [];

    public async Task<IsolationReport> RunAsync(Uri url)
    {
        (Reply page, string html) = await fetcher.GetAsync(url, readsText: true);
        if (!page.IsOk)
        {
            throw new CommandException(
                $"{page.Url.AbsoluteUri} answered with status {page.Status}, so this is not the page itself. Check the address."
            );
        }

        var source = new PageSource(page.Url, html);
        List<Resource> resources = [.. source.Resources()];
        findings.Add(PageRules.IsSecure(page.Url) ? null : PageRules.NotSecure(page.Url));
        bool byServiceWorker = await CheckHeadersAsync(page, source, resources);
        findings.AddRange([.. PageRules.Permissions(page), .. PageRules.Csp(page, source.Meta(KnownHeaders.Csp))]);
        findings.AddRange(
            source
                .ImportMaps()
                .SelectMany(map => PageRules.Policies(page, source.Meta(KnownHeaders.Csp)).Select(map.Check))
        );

        List<Resource> foreign = resources.FindAll(resource => resource.IsForeignTo(page.Url));
        findings.AddRange(
            foreign.Where(resource => resource.Kind == ResourceKind.Frame).Select(ResourceRules.FramePermission)
        );
        if (checksResources)
        {
            await CheckResourcesAsync(page, source, resources, byServiceWorker);
        }
        else
        {
            findings.AddRange(
                foreign
                    .Where(resource =>
                        !resource.UsesCors && (resource.Kind == ResourceKind.Frame || !IsCredentialless(page))
                    )
                    .Select(resource => ResourceRules.Unchecked(resource.Url, HowToCheck))
            );
            findings.Add(
                new(
                    Note,
                    "Only the page was requested.",
                    "--resources also checks its worker scripts, WebAssembly, frames and files of other origins."
                )
            );
        }

        List<IsolationFinding> found = [.. findings.OfType<IsolationFinding>()];
        return new IsolationReport(page.Url, !found.Exists(finding => finding.Severity == Error), found);
    }

    private static bool IsCredentialless(Reply page) =>
        KnownHeaders.WordOf(page[KnownHeaders.Embedder]) == "credentialless";

    /// <summary>Returns whether a service worker supplies the headers.</summary>
    private async Task<bool> CheckHeadersAsync(Reply page, PageSource source, List<Resource> resources)
    {
        List<IsolationFinding> faults = [.. PageRules.Headers(page)];
        Resource? worker = resources.Find(resource => resource.Url.Segments[^1] == ServiceWorkerScript.FileName);
        if (faults.Count > 0 && worker is not null)
        {
            IsolationFinding verdict = await CheckServiceWorkerAsync(page.Url, worker.Url);
            findings.Add(verdict);
            if (verdict.Severity != Error)
            {
                return true;
            }
        }

        findings.AddRange(faults);
        if (faults.Count > 0 && source.Meta(KnownHeaders.Opener).Length + source.Meta(KnownHeaders.Embedder).Length > 0)
        {
            findings.Add(
                new(
                    Note,
                    "The page sets isolation headers in <meta http-equiv>, where browsers ignore them.",
                    "Send them as HTTP headers."
                )
            );
        }

        if (IsCredentialless(page))
        {
            findings.Add(
                new(
                    Note,
                    "Safari lacks credentialless, so the page is not isolated there.",
                    "Use require-corp, or add treadle-sw.js, which falls back to it."
                )
            );
        }

        return false;
    }

    private async Task<IsolationFinding> CheckServiceWorkerAsync(Uri page, Uri script)
    {
        Reply? reply = null;
        if (checksResources)
        {
            (reply, string text) = await fetcher.GetAsync(script, readsText: true);
            if (!reply.IsOk || !reply.MediaType.Contains("script", StringComparison.Ordinal))
            {
                return new(
                    Error,
                    $"{script.AbsoluteUri} answered with status {reply.Status} and type \"{reply.MediaType}\".",
                    "Write it with `treadle service-worker DIR`, and publish it."
                );
            }

            if (text.Contains("startPage(false", StringComparison.Ordinal))
            {
                return new(
                    Error,
                    $"{script.AbsoluteUri} was written with headers that do not isolate.",
                    "Restore the defaults in treadle.json, and write it again."
                );
            }
        }

        return
            Uri.TryCreate(script, reply?[KnownHeaders.ServiceWorkerAllowed] ?? ".", out Uri? scope)
            && page.AbsoluteUri.StartsWith(scope.AbsoluteUri, StringComparison.Ordinal)
            ? new(
                Note,
                $"The server does not isolate the page; {script.AbsoluteUri} does, after one reload.",
                checksResources
                    ? "Real headers would spare that reload."
                    : "Run again with --resources to check that the script is there."
            )
            : new(
                Error,
                $"The scope of the service worker {script.AbsoluteUri} does not cover the page.",
                "Move it to the site's root."
            );
    }

    private async Task CheckResourcesAsync(Reply page, PageSource source, List<Resource> named, bool byServiceWorker)
    {
        var seen = new HashSet<Resource>();
        // The page's own images and styles need nothing, and scripts add to the list as they are read.
        for (
            List<Resource> round = named.FindAll(resource =>
                resource.Kind != ResourceKind.Other || resource.IsForeignTo(page.Url)
            );
            round.Count > 0;

        )
        {
            List<Resource> fresh = round.FindAll(seen.Add);
            int excess = seen.Count - RequestLimit;
            var results = await Task.WhenAll(
                fresh.SkipLast(excess).Select(resource => CheckAsync(resource, page, byServiceWorker))
            );
            findings.AddRange(results.Select(result => result.Finding));
            if (excess > 0)
            {
                findings.Add(
                    new(
                        Note,
                        $"Only the first {RequestLimit} resources were checked.",
                        "Check the others in the browser's network panel."
                    )
                );
                return;
            }

            round = [.. results.SelectMany(result => source.InScript(result.Script, result.Url))];
        }
    }

    private async Task<(IsolationFinding? Finding, Uri Url, string Script)> CheckAsync(
        Resource resource,
        Reply page,
        bool byServiceWorker
    )
    {
        try
        {
            bool isOwnScript =
                resource.Kind is ResourceKind.Script or ResourceKind.Worker && !resource.IsForeignTo(page.Url);
            (Reply reply, string text) = await fetcher.GetAsync(
                resource.Url,
                isOwnScript,
                resource.UsesCors ? Resource.OriginOf(page.Url) : null
            );
            if (resource.IsGuess && (!reply.IsOk || reply.MediaType == "text/html"))
            {
                return (null, reply.Url, "");
            }

            return (Judge(resource, reply, page, byServiceWorker), reply.Url, reply.IsOk ? text : "");
        }
        catch (CommandException failure)
        {
            return (new(Warning, failure.Message, "Check that address."), resource.Url, "");
        }
    }

    private static IsolationFinding? Judge(Resource resource, Reply reply, Reply page, bool byServiceWorker)
    {
        bool foreign = Resource.OriginOf(reply.Url) != Resource.OriginOf(page.Url);
        return resource.Kind switch
        {
            _ when !reply.IsOk => new(
                Warning,
                $"{resource.Url.AbsoluteUri} answered with status {reply.Status}.",
                "Check that address."
            ),
            ResourceKind.Wasm when ResourceRules.Wasm(reply) is { } wrongType => wrongType,
            _ when byServiceWorker && !foreign => null,
            ResourceKind.Frame => ResourceRules.Frame(reply, page.Url),
            _ when foreign => ResourceRules.Foreign(resource, reply, page.Url, IsCredentialless(page)),
            ResourceKind.Worker => ResourceRules.Worker(reply),
            // Where the page itself lacks the header, saying so of each script would only bury that.
            ResourceKind.Script when KnownHeaders.EmbedderIsolates(page[KnownHeaders.Embedder]) =>
                ResourceRules.ScriptAsWorker(reply),
            _ => null,
        };
    }
}
