using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.StaticFiles;
using Microsoft.Net.Http.Headers;
using Treadle.Hosting;

namespace Treadle.Cli.Serving;

/// <summary>Chooses the file for a request. Ranges and conditional requests are ASP.NET Core's work.</summary>
internal sealed class StaticSite(ConfinedFolder folder, HeaderPolicy policy)
{
    private const string Jxl = "image/jxl";

    private static readonly (string Name, string Suffix)[] Encodings = [("br", ".br"), ("gzip", ".gz")];

    private static readonly FileExtensionContentTypeProvider Types = new()
    {
        Mappings =
        {
            [".jxl"] = Jxl,
            [".avif"] = "image/avif",
            [".map"] = "application/json",
            [".woff"] = "font/woff",
            [".dll"] = "application/octet-stream",
            [".dat"] = "application/octet-stream",
        },
    };

    public Task RespondAsync(HttpContext context)
    {
        (HttpRequest request, HttpResponse response) = (context.Request, context.Response);
        if (!HttpMethods.IsGet(request.Method) && !HttpMethods.IsHead(request.Method))
        {
            response.Headers.Allow = "GET, HEAD";
            return Refuse(response, StatusCodes.Status405MethodNotAllowed, "Only GET and HEAD are served.");
        }

        string path = request.Path.Value ?? "/";
        if (!path.EndsWith('/') && folder.FindFile($"{path}/index.html") is not null)
        {
            // Relative, so that no path can make it point at another host.
            response.Redirect($"./{Uri.EscapeDataString(path[(path.LastIndexOf('/') + 1)..])}/{request.QueryString}");
            return Task.CompletedTask;
        }

        return Send(context, path.EndsWith('/') ? path + "index.html" : path)
            ?? (IsRoute(request, path) ? Send(context, "/index.html") : null)
            ?? Refuse(response, StatusCodes.Status404NotFound, "Not found.");
    }

    private Task? Send(HttpContext context, string path)
    {
        (HttpRequest request, HttpResponse response) = (context.Request, context.Response);
        string type = Types.TryGetContentType(path, out string? known) ? known : "application/octet-stream";
        FileInfo? file = folder.FindFile(path);
        if (type.StartsWith("image/", StringComparison.Ordinal) && folder.FindFile($"{path}.jxl") is { } jxl)
        {
            response.Headers.Append(HeaderNames.Vary, HeaderNames.Accept);
            // Browsers without the format send */* too, so only its own name counts.
            if (
                request
                    .GetTypedHeaders()
                    .Accept.Any(accepted =>
                        accepted.MediaType.Equals(Jxl, StringComparison.OrdinalIgnoreCase) && accepted.Quality is not 0
                    )
            )
            {
                return SendFile(context, jxl, Jxl, "jxl");
            }
        }

        var compressed = Encodings
            .Select(encoding => (encoding.Name, File: folder.FindFile(path + encoding.Suffix)))
            .Where(copy => IsCurrent(copy.File, file))
            .ToList();
        if (compressed.Count > 0)
        {
            response.Headers.Append(HeaderNames.Vary, HeaderNames.AcceptEncoding);
            var best = compressed.MaxBy(copy => Quality(request, copy.Name));
            // Whoever asks for a range means the bytes of the file itself.
            if (Quality(request, best.Name) > 0 && (file is null || request.Headers.Range.Count == 0))
            {
                response.Headers.ContentEncoding = best.Name;
                return SendFile(context, best.File!, type, best.Name);
            }
        }

        return file is null ? null : SendFile(context, file, type, "plain");
    }

    private Task SendFile(HttpContext context, FileInfo file, string type, string variant)
    {
        // Files change while one is developing, so browsers should ask each time.
        context.Response.Headers.CacheControl = policy[HeaderNames.CacheControl] ?? "no-cache";
        var tag = new EntityTagHeaderValue($"\"{file.LastWriteTimeUtc.Ticks:x}-{file.Length:x}-{variant}\"");
        return TypedResults
            .PhysicalFile(file.FullName, type, null, file.LastWriteTimeUtc, tag, enableRangeProcessing: true)
            .ExecuteAsync(context);
    }

    // Whoever edits a published index.html leaves index.html.br behind. Copying a folder dates its files moments apart,
    // in any order.
    private static bool IsCurrent(FileInfo? copy, FileInfo? original) =>
        copy is not null
        && (original is null || original.LastWriteTimeUtc - copy.LastWriteTimeUtc < TimeSpan.FromSeconds(5));

    private static double Quality(HttpRequest request, string encoding)
    {
        IList<StringWithQualityHeaderValue> accepted = request.GetTypedHeaders().AcceptEncoding;
        StringWithQualityHeaderValue? entry = accepted.FirstOrDefault(item =>
            item.Value.Equals(encoding, StringComparison.OrdinalIgnoreCase)
        ) ?? accepted.FirstOrDefault(item => item.Value == "*");
        return entry is null ? 0 : entry.Quality ?? 1;
    }

    // A missing script or assembly must be a 404: HTML in its place fails far from the cause. A route may have a dot,
    // as /users/j.doe does.
    private static bool IsRoute(HttpRequest request, string path) =>
        !ConfinedFolder.IsForbidden(path)
        && (
            !Path.HasExtension(path)
            || (
                !Types.TryGetContentType(path, out _)
                && request.Headers.Accept.ToString().Contains("text/html", StringComparison.Ordinal)
            )
        );

    private static Task Refuse(HttpResponse response, int status, string text)
    {
        response.StatusCode = status;
        response.ContentType = "text/plain";
        return response.WriteAsync(text);
    }
}
