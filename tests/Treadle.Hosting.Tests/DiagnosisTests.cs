namespace Treadle.Hosting.Tests;

public sealed class DiagnosisTests
{
    [Theory]
    [InlineData("https://app.example/", true)]
    [InlineData("http://localhost:5000/", true)]
    [InlineData("http://app.localhost/", true)]
    [InlineData("http://127.0.0.2/", true)]
    [InlineData("http://[::1]/", true)]
    [InlineData("http://app.example/", false)]
    [InlineData("http://127.example/", false)]
    [InlineData("http://192.0.2.1/", false)]
    public void Only_https_and_loopback_are_secure_contexts(string url, bool secure) =>
        Assert.Equal(secure, PageRules.IsSecure(new Uri(url)));

    [Theory]
    [InlineData("default-src 'self'; script-src 'self' 'wasm-unsafe-eval'", 0)]
    [InlineData("frame-ancestors 'self'", 0)]
    [InlineData("script-src https://*.example 'unsafe-eval'", 0)]
    [InlineData("script-src 'nonce-a' 'wasm-unsafe-eval'", 1)]
    [InlineData("script-src * 'wasm-unsafe-eval', default-src 'self'", 1)]
    [InlineData("default-src 'none'", 2)]
    public void Each_csp_must_allow_webassembly_and_workers(string csp, int findings) =>
        Assert.Equal(
            findings,
            PageRules
                .Csp(
                    new Reply(
                        new Uri("https://app.example/"),
                        200,
                        new Dictionary<string, string> { ["content-security-policy"] = csp }
                    ),
                    []
                )
                .Count()
        );

    [Fact]
    public Task Outside_a_browser_the_diagnosis_says_so() =>
        Assert.ThrowsAsync<PlatformNotSupportedException>(() =>
            Isolation.DiagnoseAsync(TestContext.Current.CancellationToken)
        );
}
