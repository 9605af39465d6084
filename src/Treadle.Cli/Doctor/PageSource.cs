using System.Text.RegularExpressions;
using AngleSharp.Dom;
using AngleSharp.Html.Parser;
using Treadle.Hosting;

namespace Treadle.Cli.Doctor;

/// <summary>Finds what a page's HTML and scripts name, without running them.</summary>
internal sealed partial class PageSource
{
    private readonly IDocument document;
    private readonly Uri baseUrl;

    public PageSource(Uri url, string html)
    {
        document = new HtmlParser(new HtmlParserOptions { IsScripting = true }).ParseDocument(html);
        baseUrl = Resolve(url, document.QuerySelector("base[href]")?.GetAttribute("href")) ?? url;
    }

    /// <summary>The values of the meta elements that stand in for the header <paramref name="name"/>.</summary>
    public string[] Meta(string name) =>
        [
            .. document
                .QuerySelectorAll($"meta[http-equiv='{name}' i]")
                .Select(meta => meta.GetAttribute("content") ?? ""),
        ];

    public IEnumerable<ImportMap> ImportMaps() =>
        document
            .QuerySelectorAll("script[type=importmap i]")
            .Where(script => script.TextContent.Length > 0)
            .Select(script => new ImportMap(script.TextContent, script.GetAttribute("nonce")));

    public IEnumerable<Resource> Resources() =>
        document
            .All.SelectMany(element => LoadedBy(element).Concat(InStyle(element.GetAttribute("style") ?? "")))
            .Distinct();

    /// <summary>
    /// Workers, and a sample of the other files, that a script names in string literals. Only those of the page's
    /// origin count.
    /// </summary>
    public IEnumerable<Resource> InScript(string text, Uri scriptUrl)
    {
        var workers = WorkerPattern()
            .Matches(text)
            .Select(match =>
                (
                    Resolve(match.Groups["module"].Success ? scriptUrl : baseUrl, match.Groups["url"].Value),
                    ResourceKind.Worker
                )
            );
        var modules = WasmPattern()
            .Matches(text)
            .Select(match => match.Groups["url"].Value)
            .Distinct()
            .Take(3)
            .Select(name => (Resolve(scriptUrl, name), ResourceKind.Wasm));
        // .NET's loader leads to the app's WebAssembly, and to _content/, where libraries keep their worker scripts.
        var scripts = DotNetPattern()
            .Matches(text)
            .Take(3)
            .Select(match => (Resolve(scriptUrl, match.Groups["url"].Value), ResourceKind.Script));
        return workers
            .Concat(modules)
            .Concat(scripts)
            .Where(found => found.Item1 is not null)
            .Select(found => new Resource(found.Item1!, found.Item2, IsGuess: found.Item2 != ResourceKind.Worker))
            .Where(resource => !resource.IsForeignTo(scriptUrl));
    }

    private IEnumerable<Resource> LoadedBy(IElement element) =>
        element.LocalName switch
        {
            "script" when !element.HasAttribute("src") => InScript(element.TextContent, baseUrl),
            "script" => From(element, "src", ResourceKind.Script, element.GetAttribute("type") == "module"),
            "iframe" => From(element, "src", ResourceKind.Frame),
            "link" => FromLink(element),
            "style" => InStyle(element.TextContent),
            "img" or "source" or "video" or "audio" or "track" or "embed" or "input" =>
            [
                .. From(element, "src"),
                .. From(element, "poster"),
                .. FromSourceSet(element),
            ],
            _ => [],
        };

    private IEnumerable<Resource> FromLink(IElement link)
    {
        string[] relations = (link.GetAttribute("rel") ?? "").ToLowerInvariant().Split(' ');
        bool isModule = relations.Contains("modulepreload");
        return isModule || relations.Intersect(["stylesheet", "preload"]).Any()
            ? From(
                link,
                "href",
                isModule || link.GetAttribute("as") == "script" ? ResourceKind.Script : ResourceKind.Other,
                isModule
            )
            : [];
    }

    private IEnumerable<Resource> FromSourceSet(IElement element) =>
        SourceSetPattern()
            .Matches(element.GetAttribute("srcset") ?? "")
            .SelectMany(match =>
                Named(match.Groups["url"].Value, ResourceKind.Other, element.HasAttribute("crossorigin"))
            );

    private IEnumerable<Resource> InStyle(string css) =>
        StylePattern()
            .Matches(css)
            .SelectMany(match =>
                Named(match.Groups["url"].Value, ResourceKind.Other, FontPattern().IsMatch(match.Groups["url"].Value))
            );

    private IEnumerable<Resource> From(
        IElement element,
        string attribute,
        ResourceKind kind = ResourceKind.Other,
        bool usesCors = false
    )
    {
        IElement owner = element.LocalName is "source" or "track" ? element.ParentElement ?? element : element;
        return Named(element.GetAttribute(attribute), kind, usesCors || owner.HasAttribute("crossorigin"))
            .Select(resource => resource with { Allow = element.GetAttribute("allow") ?? "" });
    }

    private IEnumerable<Resource> Named(string? text, ResourceKind kind, bool usesCors) =>
        Resolve(baseUrl, text) is { } url
            ?
            [
                new Resource(
                    url,
                    url.AbsolutePath.EndsWith(".wasm", StringComparison.Ordinal) ? ResourceKind.Wasm : kind,
                    usesCors
                ),
            ]
            : [];

    private static Uri? Resolve(Uri against, string? text) =>
        !string.IsNullOrWhiteSpace(text) && Uri.TryCreate(against, text.Trim(), out Uri? url) && Fetcher.IsHttp(url)
            ? url
            : null;

    [GeneratedRegex(
        """new\s+(?:Shared)?Worker\s*\(\s*(?<module>new\s+URL\s*\(\s*)?["'`](?<url>[^"'`$\s]{1,500})["'`]\s*[,)]"""
    )]
    private static partial Regex WorkerPattern();

    [GeneratedRegex("""["'`](?<url>[^"'`$\s]{1,500}\.wasm)["'`]""")]
    private static partial Regex WasmPattern();

    [GeneratedRegex(
        """["'](?<url>(?:[\w./]{0,100}/)?dotnet(?:\.[a-z0-9]{10})?\.js|[./]{0,3}_content/[\w./-]{1,200}\.js)["']"""
    )]
    private static partial Regex DotNetPattern();

    [GeneratedRegex("""url\(\s*["']?(?<url>[^"')\s#][^"')\s]{0,2000})""")]
    private static partial Regex StylePattern();

    [GeneratedRegex(@"\.(woff2?|ttf|otf)\b")]
    private static partial Regex FontPattern();

    [GeneratedRegex(@"(?<url>[^\s,]\S*?)(?:,(?=\s|$)|\s[^,]*|$)")]
    private static partial Regex SourceSetPattern();
}
