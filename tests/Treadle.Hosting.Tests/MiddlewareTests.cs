using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;

namespace Treadle.Hosting.Tests;

public sealed class MiddlewareTests
{
    [Fact]
    public async Task An_error_page_has_the_headers_too()
    {
        using HttpResponseMessage response = await SendAsync(null, _ => throw new InvalidOperationException());

        Assert.Equal(HttpStatusCode.InternalServerError, response.StatusCode);
        Assert.Equal(["same-origin"], response.Headers.GetValues("Cross-Origin-Opener-Policy"));
        Assert.Equal(["require-corp"], response.Headers.GetValues("Cross-Origin-Embedder-Policy"));
    }

    [Fact]
    public async Task An_endpoint_keeps_its_own_header_but_adds_to_the_csp()
    {
        using HttpResponseMessage response = await SendAsync("""{ "csp": "default-src 'self'" }""", context =>
        {
            context.Response.Headers["Cross-Origin-Opener-Policy"] = "unsafe-none";
            context.Response.Headers.ContentSecurityPolicy = "frame-ancestors 'self'";
        });

        Assert.Equal(["unsafe-none"], response.Headers.GetValues("Cross-Origin-Opener-Policy"));
        Assert.Equal(
            ["frame-ancestors 'self'", "default-src 'self'"],
            response.Headers.GetValues("Content-Security-Policy")
        );
    }

    [Theory]
    [InlineData("""{ "headers": { "Access-Control-Allow-Origin": "*" } }""", HttpStatusCode.NoContent)]
    [InlineData("{}", HttpStatusCode.Accepted)]
    public async Task A_preflight_is_left_to_the_app_unless_the_policy_allows_an_origin(
        string json,
        HttpStatusCode expected
    )
    {
        using var preflight = new HttpRequestMessage(HttpMethod.Options, "/")
        {
            Headers = { { "Origin", "http://localhost" }, { "Access-Control-Request-Method", "PUT" } },
        };
        using HttpResponseMessage response = await SendAsync(
            json,
            context => context.Response.StatusCode = 202,
            preflight
        );

        Assert.Equal(expected, response.StatusCode);
    }

    private static async Task<HttpResponseMessage> SendAsync(
        string? json,
        Action<HttpContext> endpoint,
        HttpRequestMessage? request = null
    )
    {
        CancellationToken cancellation = TestContext.Current.CancellationToken;
        DirectoryInfo root = Directory.CreateTempSubdirectory();
        try
        {
            if (json is not null)
            {
                await File.WriteAllTextAsync(Path.Combine(root.FullName, "treadle.json"), json, cancellation);
            }

            WebApplicationBuilder builder = WebApplication.CreateSlimBuilder(
                new WebApplicationOptions { ContentRootPath = root.FullName }
            );
            builder.Logging.ClearProviders();
            builder.WebHost.UseUrls("http://127.0.0.1:0");
            await using WebApplication app = builder.Build();
            app.UseTreadleHeaders();
            app.UseExceptionHandler(failed =>
                failed.Run(context => context.Response.WriteAsync("Sorry.", cancellation))
            );
            app.Run(context =>
            {
                endpoint(context);
                return Task.CompletedTask;
            });
            await app.StartAsync(cancellation);
            using var client = new HttpClient { BaseAddress = new Uri(app.Urls.Single()) };
            return await client.SendAsync(request ?? new HttpRequestMessage(HttpMethod.Get, "/"), cancellation);
        }
        finally
        {
            root.Delete(recursive: true);
        }
    }
}
