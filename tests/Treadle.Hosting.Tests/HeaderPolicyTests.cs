using System.Text;

namespace Treadle.Hosting.Tests;

public sealed class HeaderPolicyTests
{
    private static readonly string[] Defaults =
    [
        "Cross-Origin-Opener-Policy: same-origin",
        "Cross-Origin-Embedder-Policy: require-corp",
    ];

    [Theory]
    [InlineData("")]
    [InlineData("// nothing yet")]
    [InlineData("/* { \"headers\": {} } */")]
    [InlineData("{}")]
    [InlineData("""{ "$schema": "treadle.schema.json", "headers": null, "csp": null }""")]
    public void An_empty_file_isolates_the_page(string json) => Assert.Equal(Defaults, Lines(HeaderPolicy.Parse(json)));

    [Fact]
    public void Values_are_kept_joined_or_left_out_in_order()
    {
        var policy = HeaderPolicy.Parse(
            """
            {
              "csp": { "default-src": "'self'", "script-src": ["'self'", "'wasm-unsafe-eval'"], "upgrade-insecure-requests": "" },
              "headers": {
                "Timing-Allow-Origin": ["https://a.example", "https://b.example"],
                "X-Pairs": { "z": "1 2", "a": "3" },
                "Cross-Origin-Opener-Policy": null,
                "Cross-Origin-Embedder-Policy": "credentialless; report-to=\"Main\"",
                "Access-Control-Max-Age": 600,
                "Access-Control-Allow-Credentials": true
              }
            }
            """
        );

        Assert.Equal(
            [
                "Cross-Origin-Embedder-Policy: credentialless; report-to=\"Main\"",
                "Timing-Allow-Origin: https://a.example, https://b.example",
                "X-Pairs: z 1 2; a 3",
                "Access-Control-Max-Age: 600",
                "Access-Control-Allow-Credentials: true",
                "Content-Security-Policy: default-src 'self'; script-src 'self' 'wasm-unsafe-eval'; upgrade-insecure-requests",
            ],
            Lines(policy)
        );
    }

    [Theory]
    [InlineData("utf-8", false, "\n")]
    [InlineData("utf-8", true, "\r\n")]
    [InlineData("utf-16", true, "\r\n")]
    [InlineData("utf-16", false, "\r")]
    [InlineData("utf-16BE", true, "\n")]
    [InlineData("utf-16BE", false, "\n")]
    [InlineData("utf-32", true, "\n")]
    [InlineData("latin1", false, "\n")]
    public void A_file_is_read_however_it_was_typed_and_saved(string encodingName, bool marked, string lineEnd)
    {
        const string Json = """
            // Für den Rahmen
            { "PRESET": "Embedded", /* any case */
              "Headers": { "cross-origin-embedder-policy": " CredentialLess ", }, }
            // the end
            """;
        var encoding = Encoding.GetEncoding(encodingName);
        DirectoryInfo folder = Directory.CreateTempSubdirectory();
        try
        {
            File.WriteAllBytes(
                Path.Combine(folder.FullName, "Treadle.JSON"),
                [.. marked ? encoding.Preamble : [], .. encoding.GetBytes(Json.ReplaceLineEndings(lineEnd))]
            );
            Assert.Equal(
                [
                    Defaults[0],
                    "Cross-Origin-Embedder-Policy: credentialless",
                    "Cross-Origin-Resource-Policy: cross-origin",
                ],
                Lines(HeaderPolicy.LoadOrDefault(folder.FullName))
            );
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    [Theory]
    [InlineData("\"Cross-Origin-Embeder-Policy\": \"require-corp\"", "Did you mean \"Cross-Origin-Embedder-Policy\"?")]
    [InlineData("\"crossOriginOpenerPolicy\": \"same-origin\"", "Did you mean \"Cross-Origin-Opener-Policy\"?")]
    [InlineData("\"coep\": null", "Did you mean \"Cross-Origin-Embedder-Policy\"?")]
    [InlineData("\"Permission-Policy\": \"usb=()\"", "Did you mean \"Permissions-Policy\"?")]
    [InlineData("\"Cross-Origin-Embedder-Policy\": \"require-cors\"", "Did you mean \"require-corp\"?")]
    [InlineData("\"X-Content-Type-Options\": \"no-sniff\"", "Did you mean \"nosniff\"?")]
    [InlineData("\"Cross-Origin-Resource-Policy\": \"any\"", "same-origin, same-site, cross-origin")]
    [InlineData("\"Content-Security-Policy\": \"default-src 'self'\"", "name it \"csp\"")]
    [InlineData("\"X-A\": \"b\\r\\nSet-Cookie: c\"", "line break")]
    [InlineData("\"X-A\": [\"b\", \"c\\n\"]", "line break")]
    [InlineData("\"X-A\": { \"b\\n\": \"c\" }", "line break")]
    [InlineData("\"X-A\": \"b\nc\"", "line break")]
    [InlineData("\"X-A\": \"‘self’\"", "U+2018")]
    [InlineData("\"X-A\": \"\\ud800\"", "half of a character")]
    [InlineData("\"X-A\": [[\"b\"]]", "nested too deeply")]
    [InlineData("\"X-A\": []", "is empty")]
    [InlineData("\"X A:\": \"b\"", "cannot be a header's name")]
    [InlineData("\"Content-Length\": 1", "the server must set it")]
    [InlineData("\"x-first\": \"again\"", "already set on line 2")]
    [InlineData("\"X-A\": 'b'", "not valid JSON")]
    [InlineData("\"X-A\":\u00a0\"b\"", "U+00A0")]
    [InlineData("\"X-A\": “b”", "U+201C")]
    public void TRD5001_A_mistake_in_a_header_gives_its_line_and_the_remedy(string member, string advice)
    {
        var error = Assert.Throws<HeaderPolicyException>(() =>
            HeaderPolicy.Parse($"{{ // é\r\n \"headers\": {{ \"X-First\": \"a\",\r\n {member} }} }}")
        );

        Assert.Equal(3, error.Line);
        Assert.StartsWith("treadle.json(3): error TRD5001: ", error.Message, StringComparison.Ordinal);
        Assert.Contains(advice, error.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("""{ "haeders": {} }""", "Did you mean \"headers\"?")]
    [InlineData("""{ "contentSecurityPolicy": "" }""", "Did you mean \"csp\"?")]
    [InlineData("""{ "Cross-Origin-Opener-Policy": "same-origin" }""", "inside \"headers\"")]
    [InlineData("""{ "preset": "embeded" }""", "Did you mean \"embedded\"?")]
    [InlineData("""{ "headers": ["a"] }""", "must be an object")]
    [InlineData("""{ "csp": false }""", "null for no policy")]
    [InlineData("""{ "headers": {""", "not valid JSON")]
    [InlineData("/* never closed", "not valid JSON")]
    [InlineData("\"never closed", "Close the quotes")]
    [InlineData("{} {}", "not valid JSON")]
    public void TRD5001_A_mistake_in_a_setting_gives_the_remedy(string json, string advice) =>
        Assert.Contains(
            advice,
            Assert.Throws<HeaderPolicyException>(() => HeaderPolicy.Parse(json)).Message,
            StringComparison.Ordinal
        );

    [Theory]
    [InlineData("Cross-Origin-Embedder-Policy-Report-Only")]
    [InlineData("X-Content-Security-Policy")]
    [InlineData("Referrer-Policy")]
    [InlineData("Cache-Control")]
    public void A_custom_name_is_not_taken_for_a_near_miss(string name) =>
        Assert.Equal("a", HeaderPolicy.Parse($$"""{ "headers": { "{{name}}": "a" } }""")[name]);

    [Theory]
    [InlineData("\"Cross-Origin-Opener-Policy\": \"same-origin-allow-popups\"", "will not be isolated")]
    [InlineData("\"Cross-Origin-Embedder-Policy\": null", "will not be isolated")]
    [InlineData("\"Access-Control-Allow-Origin\": [\"https://a.example\", \"https://b.example\"]", "reject a list")]
    [InlineData("\"Access-Control-Allow-Origin\": \"*\", \"Access-Control-Allow-Credentials\": true", "credentials")]
    [InlineData("\"Permissions-Policy\": { \"usb\": \"()\" }", "Write an array")]
    [InlineData("\"Access-Control-Allow-Origin\": \"https://a.example/\"", "at its end")]
    [InlineData("\"Access-Control-Max-Age\": 600.0", "whole number")]
    public void TRD5002_A_setting_that_will_not_work_gives_a_warning(string members, string advice) =>
        Assert.Matches(
            $@"^treadle\.json\(1\): warning TRD5002: .*{advice}",
            Assert.Single(HeaderPolicy.Parse($$"""{ "headers": { {{members}} } }""").Warnings)
        );

    [Fact]
    public void TRD5002_A_keyword_of_the_CSP_without_its_quotes_gives_a_warning() =>
        Assert.EndsWith(
            "single quotes: 'self'.",
            Assert.Single(
                HeaderPolicy.Parse("""{ "csp": { "default-src": "self", "object-src": "'none'" } }""").Warnings
            ),
            StringComparison.Ordinal
        );

    [Fact]
    public void True_and_false_switch_a_directive_of_the_CSP() =>
        Assert.Equal(
            "upgrade-insecure-requests",
            HeaderPolicy.Parse("""{ "csp": { "sandbox": false, "upgrade-insecure-requests": true } }""")[
                "Content-Security-Policy"
            ]
        );

    private static string[] Lines(HeaderPolicy policy) =>
        [.. policy.Headers.Select(header => $"{header.Key}: {header.Value}")];
}
