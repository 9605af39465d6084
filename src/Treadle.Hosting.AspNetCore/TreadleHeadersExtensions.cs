using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Treadle.Hosting;

namespace Microsoft.AspNetCore.Builder;

/// <summary>Adds Treadle's headers to an ASP.NET Core app.</summary>
public static partial class TreadleHeadersExtensions
{
    /// <summary>
    /// Sends the headers of the content root's <c>treadle.json</c>, or without one those that isolate the page, with
    /// every response. Call it before <c>UseStaticFiles</c>.
    /// </summary>
    /// <exception cref="HeaderPolicyException"><c>treadle.json</c> has a mistake.</exception>
    public static IApplicationBuilder UseTreadleHeaders(this IApplicationBuilder app)
    {
        ArgumentNullException.ThrowIfNull(app);
        return app.UseTreadleHeaders(
            HeaderPolicy.LoadOrDefault(app.ApplicationServices.GetRequiredService<IHostEnvironment>().ContentRootPath)
        );
    }

    /// <summary>
    /// Sends the headers of <paramref name="policy"/> with every response, and answers CORS preflights if it allows an
    /// origin. A header that an endpoint sets itself is kept.
    /// </summary>
    public static IApplicationBuilder UseTreadleHeaders(this IApplicationBuilder app, HeaderPolicy policy)
    {
        ArgumentNullException.ThrowIfNull(app);
        ArgumentNullException.ThrowIfNull(policy);
        if (app.ApplicationServices.GetService<ILogger<HeaderPolicy>>() is { } logger)
        {
            foreach (string warning in policy.Warnings)
            {
                LogWarning(logger, warning);
            }
        }

        KeyValuePair<string, string>[] headers = [.. policy.Headers];
        bool answersPreflights = policy["Access-Control-Allow-Origin"] is not null;
        Func<object, Task> addHeaders = response =>
        {
            Add(headers, ((HttpResponse)response).Headers);
            return Task.CompletedTask;
        };

        return app.Use(
            (context, next) =>
            {
                // Added at the last moment, since an error page clears the headers that were set before it.
                context.Response.OnStarting(addHeaders, context.Response);
                if (answersPreflights && IsPreflight(context.Request))
                {
                    context.Response.StatusCode = StatusCodes.Status204NoContent;
                    return Task.CompletedTask;
                }

                return next(context);
            }
        );
    }

    private static void Add(KeyValuePair<string, string>[] headers, IHeaderDictionary response)
    {
        foreach ((string name, string value) in headers)
        {
            if (!response.TryGetValue(name, out var present))
            {
                response[name] = value;
            }
            else if (AddsUp(name) && !present.Contains(value))
            {
                response.Append(name, value);
            }
        }
    }

    // Blazor sends a policy of its own for frame-ancestors, which must not displace the site's.
    private static bool AddsUp(string name) =>
        name == "Content-Security-Policy" || name.Equals("Vary", StringComparison.OrdinalIgnoreCase);

    private static bool IsPreflight(HttpRequest request) =>
        HttpMethods.IsOptions(request.Method)
        && request.Headers.Origin.Count > 0
        && request.Headers.AccessControlRequestMethod.Count > 0;

    [LoggerMessage(LogLevel.Warning, "{Warning}")]
    private static partial void LogWarning(ILogger logger, string warning);
}
