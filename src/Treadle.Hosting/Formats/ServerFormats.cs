using System.Security;

namespace Treadle.Hosting;

/// <summary>Web servers.</summary>
internal static class ServerFormats
{
    public static string Nginx(HeaderPolicy policy)
    {
        policy.Refuse("nginx", "$");
        return policy.Headers.Lines((name, value) => $"add_header {name} {Syntax.Quote(value)} always;")
            + Preflight(
                policy,
                """
                set $treadle_preflight "$request_method $http_access_control_request_method";
                if ($treadle_preflight ~ "^OPTIONS .") {
                    return 204;
                }
                """
            );
    }

    public static string Apache(HeaderPolicy policy)
    {
        policy.Refuse("Apache", "${");
        return $"""
                {policy.Headers.Lines((name, value) => $"Header always set {name} {ApacheValue(name, value)}")}
                AddType application/wasm .wasm
                AddType image/jxl .jxl
                """
            + Preflight(
                policy,
                """
                RewriteEngine On
                RewriteCond %{REQUEST_METHOD} =OPTIONS
                RewriteCond %{HTTP:Access-Control-Request-Method} .
                RewriteRule ^ - [R=204,L]
                """
            );
    }

    public static string Caddy(HeaderPolicy policy)
    {
        policy.Refuse("Caddy", "{$", "\\{", "\\}");
        return $"header {{\n{policy.Headers.Lines((name, value) => $"\t{name} {CaddyValue(name, value)}")}\n}}"
            + Preflight(
                policy,
                """
                @treadlePreflight {
                	method OPTIONS
                	header Access-Control-Request-Method *
                }
                respond @treadlePreflight 204
                """
            );
    }

    // IIS fails the whole site if a name is added twice, and a parent folder may have added it already.
    public static string Iis(HeaderPolicy policy) =>
        $"""
            <?xml version="1.0" encoding="utf-8"?>
            <configuration>
              <system.webServer>
                <httpProtocol>
                  <customHeaders>
            {policy.Headers.Lines(
                (name, value) =>
                    $"        <remove name=\"{name}\" />\n        <add name=\"{name}\" value=\"{SecurityElement.Escape(value)}\" />"
            )}
                  </customHeaders>
                </httpProtocol>
                <staticContent>
                  <remove fileExtension=".wasm" />
                  <mimeMap fileExtension=".wasm" mimeType="application/wasm" />
                  <remove fileExtension=".jxl" />
                  <mimeMap fileExtension=".jxl" mimeType="image/jxl" />
                </staticContent>
              </system.webServer>
            </configuration>
            """;

    private static string Preflight(HeaderPolicy policy, string rules) => policy.AllowsCors() ? "\n" + rules : "";

    // Backslashes are undone twice: by the configuration's parser, then by mod_headers.
    private static string ApacheValue(string name, string value) =>
        value.StartsWith("expr=", StringComparison.Ordinal)
            ? throw new NotSupportedException(
                $"Apache would run the value of {name} as an expression, since it starts with \"expr=\". Start it otherwise."
            )
            : Syntax.Quote(value.Replace("\\", "\\\\").Replace("%", "%%"));

    private static string CaddyValue(string name, string value)
    {
        string text = value.Contains('{') ? value.Replace("{", "\\{").Replace("}", "\\}") : value;
        // Between double quotes, a backslash cannot come before a quote; between backticks, anything goes but a
        // backtick.
        return !value.Contains('\\') ? $"\"{text.Replace("\"", "\\\"")}\""
            : !value.Contains('`') ? $"`{text}`"
            : throw new NotSupportedException(
                $"A Caddyfile cannot quote both the backslash and the backtick in {name}. Remove one of them."
            );
    }
}
