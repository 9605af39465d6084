namespace Treadle.Hosting;

/// <summary>How one host is told about headers.</summary>
/// <param name="Name">What follows <c>--host</c>.</param>
/// <param name="Placement">Where the text goes.</param>
/// <param name="Write">
/// Throws <see cref="NotSupportedException"/> for a header that the host would not send as it is.
/// </param>
/// <param name="AnswersPreflights">Whether the text also makes the host answer CORS preflights.</param>
/// <param name="Aliases">Other spellings of the name.</param>
internal sealed record HostFormat(
    string Name,
    string Placement,
    Func<HeaderPolicy, string> Write,
    bool AnswersPreflights = false,
    params string[] Aliases
)
{
    public static readonly HostFormat[] All =
    [
        new("nginx", "Include this in the site's server block.", ServerFormats.Nginx, true),
        new(
            "apache",
            "Put this in the site's .htaccess or VirtualHost. It needs mod_headers.",
            ServerFormats.Apache,
            true,
            "httpd"
        ),
        new("caddy", "Put this in the site's block of the Caddyfile.", ServerFormats.Caddy, true),
        new("iis", "Merge this into the site's web.config.", ServerFormats.Iis),
        new("netlify", "Save this as _headers in the folder that you publish.", CloudFormats.Netlify),
        new(
            "cloudflare",
            "Save this as _headers in the folder that you publish.",
            CloudFormats.Cloudflare,
            false,
            "cloudflare-pages"
        ),
        new("vercel", "Merge this into vercel.json.", CloudFormats.Vercel),
        new(
            "azure",
            "Merge this into staticwebapp.config.json.",
            CloudFormats.Azure,
            false,
            "azure-static-web-apps",
            "azure-swa",
            "swa"
        ),
        new("vite", "Merge this into vite.config.js.", ToolFormats.Vite, true),
        new("webpack", "Merge this into webpack.config.js.", ToolFormats.Webpack),
        new("angular", "Merge this into your project's entry in angular.json.", ToolFormats.Angular),
        new("nuxt", "Merge this into nuxt.config.ts.", ToolFormats.Nuxt),
        new("next", "Merge this into next.config.mjs.", ToolFormats.Next, false, "nextjs", "next.js"),
        new("trunk", "Merge this into Trunk.toml.", ToolFormats.Trunk),
        new("tauri", "Merge this into src-tauri/tauri.conf.json.", ToolFormats.Tauri),
    ];

    public static HostFormat? Find(string name) =>
        Array.Find(All, host =>
            host.Aliases.Append(host.Name).Contains(name.Replace(' ', '-'), StringComparer.OrdinalIgnoreCase)
        );
}
