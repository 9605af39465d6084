using static Treadle.Hosting.FindingSeverity;

namespace Treadle.Hosting;

/// <summary>What a page's own address and headers say about it. The tool and a running app share these rules.</summary>
internal static class PageRules
{
    private const string HowToSend =
        "`treadle headers --host NAME` writes it for your host; `treadle service-worker` serves hosts without headers.";

    public static IsolationFinding NotSecure(Uri page) =>
        new(
            Error,
            $"{Resource.OriginOf(page)} is not a secure context, so browsers ignore its isolation headers.",
            "Serve it over HTTPS, or from localhost."
        );

    public static bool IsSecure(Uri page) =>
        page.Scheme == "https"
        || page.Host is "localhost" or "[::1]"
        || page.Host.EndsWith(".localhost", StringComparison.Ordinal)
        || (page.HostNameType == UriHostNameType.IPv4 && page.Host.StartsWith("127.", StringComparison.Ordinal));

    public static IEnumerable<IsolationFinding> Headers(Reply page) =>
        new[]
        {
            Header(page, KnownHeaders.Opener, ["same-origin"]),
            Header(page, KnownHeaders.Embedder, ["require-corp", "credentialless"]),
        }.OfType<IsolationFinding>();

    /// <summary>What is wrong with a header that must be one of <paramref name="words"/>, or null.</summary>
    public static string? Fault(Reply reply, string name, params string[] words)
    {
        string? value = reply[name];
        if (value is null)
        {
            string? misspelt = reply.Headers.Keys.FirstOrDefault(sent => Spelling.Nearest(sent, [name]) is not null);
            return reply[$"{name}-Report-Only"] is not null
                    ? $"sends {name}-Report-Only, which enforces nothing, and no {name}"
                : misspelt is not null ? $"sends \"{misspelt}\", a misspelling of {name}"
                : $"does not send {name}";
        }

        // A comma between quotes belongs to a parameter.
        bool repeated = value.Split('"').Where((_, index) => index % 2 == 0).Any(part => part.Contains(','));
        return repeated
                ? $"sends {name} more than once (\"{value}\"), so browsers ignore it. A proxy and the app may both be adding it"
            : words.Contains(KnownHeaders.WordOf(value)) ? null
            : $"sends {name}: {value}";
    }

    public static IEnumerable<IsolationFinding> Permissions(Reply page)
    {
        string? granted = page[KnownHeaders.Permissions]
            ?.Split(',')
            .Select(entry => entry.Split('=', 2))
            .LastOrDefault(entry => entry is [var feature, _] && feature.Trim() == "cross-origin-isolated")
            ?[1];
        if (
            granted
                ?.Split(' ', '(', ')', '"', ';')
                .Any(origin => origin is "self" or "*" || origin.TrimEnd('/') == Resource.OriginOf(page.Url)) == false
        )
        {
            yield return new(
                Error,
                $"The page's {KnownHeaders.Permissions} denies it isolation: cross-origin-isolated={granted}.",
                "Write cross-origin-isolated=(self), or leave that feature out."
            );
        }
    }

    /// <summary>
    /// Checks the policies of the header and of the page's meta elements, each of which is enforced by itself.
    /// </summary>
    public static IEnumerable<IsolationFinding> Csp(Reply page, IEnumerable<string> fromMeta)
    {
        foreach (string policy in Policies(page, fromMeta))
        {
            string[]? First(params string[] names) => Directive(policy.ToLowerInvariant(), names);

            if (
                First("script-src", "default-src") is { } scripts
                && !scripts.Any(source => source is "'wasm-unsafe-eval'" or "'unsafe-eval'")
            )
            {
                yield return new(
                    Warning,
                    $"The page's {KnownHeaders.Csp} forbids WebAssembly: {string.Join(' ', scripts)}.",
                    "Add 'wasm-unsafe-eval' to script-src."
                );
            }

            if (
                First("worker-src", "child-src", "script-src", "default-src") is { } workers
                && !workers.Skip(1).Any(source => AllowsOwnOrigin(source, page.Url))
            )
            {
                yield return new(
                    Warning,
                    $"The page's {KnownHeaders.Csp} forbids workers from its own origin: {string.Join(' ', workers)}.",
                    "Add worker-src 'self'."
                );
            }

            if (First("sandbox") is not null && !fromMeta.Contains(policy))
            {
                yield return new(
                    Error,
                    $"The page's {KnownHeaders.Csp} has a sandbox, which browsers do not combine with {KnownHeaders.Opener}.",
                    "Remove the sandbox directive."
                );
            }
        }
    }

    public static IEnumerable<string> Policies(Reply page, IEnumerable<string> fromMeta) =>
        fromMeta.Concat(page[KnownHeaders.Csp]?.Split(',') ?? []);

    /// <summary>
    /// The words of the first of <paramref name="names"/> that a policy has, starting with that name.
    /// </summary>
    public static string[]? Directive(string policy, params string[] names)
    {
        string[][] directives =
        [
            .. policy.Split(';').Select(text => text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)),
        ];
        return names
            .Select(name =>
                Array.Find(directives, words => name.Equals(words.FirstOrDefault(), StringComparison.OrdinalIgnoreCase))
            )
            .FirstOrDefault(words => words is not null);
    }

    private static bool AllowsOwnOrigin(string source, Uri page)
    {
        if (source is "'self'" or "*" or "'strict-dynamic'" or "http:" || source == $"{page.Scheme}:")
        {
            return true;
        }

        string host = source.Split("://")[^1].Split('/', ':')[0];
        return host == page.Host
            || (
                host.StartsWith("*.", StringComparison.Ordinal)
                && page.Host.EndsWith(host[1..], StringComparison.Ordinal)
            );
    }

    private static IsolationFinding? Header(Reply page, string name, string[] words) =>
        Fault(page, name, words) is { } fault
            ? new(Error, $"The page {fault}.", $"Send {name}: {words[0]}, once. {HowToSend}")
            : null;
}
