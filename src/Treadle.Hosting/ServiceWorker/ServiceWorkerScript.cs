using System.Text;

namespace Treadle.Hosting;

/// <summary>
/// Puts <c>treadle-sw.js</c> together. Its parts are ES modules without imports, which become one classic script:
/// only that can be a plain script tag, a service worker in every browser, and the argument of <c>importScripts</c>.
/// </summary>
internal static class ServiceWorkerScript
{
    public const string FileName = "treadle-sw.js";

    /// <param name="policy">The headers to add to pages and worker scripts.</param>
    /// <param name="parts">The folder with this project's scripts.</param>
    /// <param name="handler">A handler of more requests, such as JPEG XL's.</param>
    public static string Compose(HeaderPolicy policy, string parts, ServiceWorkerHandler? handler = null)
    {
        var script = new StringBuilder(
            "// Written by Treadle from treadle.json. MIT licence.\n(() => {\n\"use strict\";\n"
        );
        string[] folders = handler is null ? [parts] : [parts, handler.Parts];
        foreach (
            string file in folders.SelectMany(folder =>
                Directory.GetFiles(folder, "*.js").Order(StringComparer.Ordinal)
            )
        )
        {
            foreach (string line in File.ReadLines(file).Select(line => line.Trim()).Where(IsCode))
            {
                script
                    .Append(line.StartsWith("export ", StringComparison.Ordinal) ? line["export ".Length..] : line)
                    .Append('\n');
            }
        }

        // CORS is settled between the browser and the server, before a service worker sees the response.
        var headers = policy.Headers.Where(header =>
            !header.Key.StartsWith("Access-Control-", StringComparison.OrdinalIgnoreCase)
        );
        bool isolates =
            KnownHeaders.OpenerIsolates(policy[KnownHeaders.Opener])
            && KnownHeaders.EmbedderIsolates(policy[KnownHeaders.Embedder]);
        return script
            + $$"""
                if (self.document) startPage({{(isolates ? "true" : "false")}}{{(
                    handler is null ? "" : $", pageHandler({Syntax.Quote(handler.Assets)})"
                )}});
                else startWorker({
                {{headers.Members(0)}}
                }{{(handler is null ? "" : ", workerHandler()")}});
                })();

                """;
    }

    // Every visitor downloads this file before the page can start, so comments on lines of their own stay behind.
    private static bool IsCode(string line) =>
        line is not ("" or ['/', '/', ..] or ['*', ..] or "/**")
        && !(line.StartsWith("/**", StringComparison.Ordinal) && line.EndsWith("*/", StringComparison.Ordinal));
}

/// <param name="Parts">The folder whose scripts define <c>pageHandler</c> and <c>workerHandler</c>.</param>
/// <param name="Assets">Where its other files are served, relative to <c>treadle-sw.js</c>.</param>
internal sealed record ServiceWorkerHandler(string Parts, string Assets);
