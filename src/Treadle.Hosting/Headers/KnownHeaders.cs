namespace Treadle.Hosting;

/// <summary>The header names whose spelling is checked, and the values of those that take one of a few words.</summary>
internal static class KnownHeaders
{
    public const string Opener = "Cross-Origin-Opener-Policy";
    public const string Embedder = "Cross-Origin-Embedder-Policy";
    public const string Resource = "Cross-Origin-Resource-Policy";
    public const string AllowOrigin = "Access-Control-Allow-Origin";
    public const string AllowCredentials = "Access-Control-Allow-Credentials";
    public const string AllowHeaders = "Access-Control-Allow-Headers";
    public const string AllowMethods = "Access-Control-Allow-Methods";
    public const string ExposeHeaders = "Access-Control-Expose-Headers";
    public const string MaxAge = "Access-Control-Max-Age";
    public const string Permissions = "Permissions-Policy";
    public const string TimingAllowOrigin = "Timing-Allow-Origin";
    public const string ServiceWorkerAllowed = "Service-Worker-Allowed";
    public const string ContentTypeOptions = "X-Content-Type-Options";
    public const string Csp = "Content-Security-Policy";

    public static readonly string[] Names =
    [
        Opener,
        Embedder,
        Resource,
        AllowOrigin,
        AllowCredentials,
        AllowHeaders,
        AllowMethods,
        ExposeHeaders,
        MaxAge,
        Permissions,
        TimingAllowOrigin,
        ServiceWorkerAllowed,
        ContentTypeOptions,
        Csp,
    ];

    public static readonly Dictionary<string, string[]> Words = new()
    {
        [Opener] = ["same-origin", "same-origin-allow-popups", "noopener-allow-popups", "unsafe-none"],
        [Embedder] = ["require-corp", "credentialless", "unsafe-none"],
        [Resource] = ["same-origin", "same-site", "cross-origin"],
        [AllowCredentials] = ["true"],
        [ContentTypeOptions] = ["nosniff"],
    };

    /// <summary>
    /// Headers that describe one response's body or connection. One value for a whole site would corrupt it.
    /// </summary>
    public static readonly string[] PerResponse =
    [
        "Content-Length",
        "Content-Type",
        "Content-Encoding",
        "Content-Range",
        "Transfer-Encoding",
        "Connection",
    ];

    /// <summary>The known name that <paramref name="name"/> was probably meant to be.</summary>
    public static string? Suggest(string name) =>
        name.ToUpperInvariant() switch
        {
            "COOP" => Opener,
            "COEP" => Embedder,
            "CORP" => Resource,
            "CORS" => AllowOrigin,
            "CSP" => Csp,
            // "X-" marks a name of the user's own, such as X-Permissions-Policy.
            ['X', '-', ..] => Spelling.Nearest(name, [ContentTypeOptions]),
            _ => Spelling.Nearest(name, Names),
        };

    /// <summary>The word of a value such as <c>require-corp; report-to="x"</c>.</summary>
    public static string WordOf(string? value) => value?.Split(';')[0].Trim() ?? "";

    public static bool OpenerIsolates(string? value) => WordOf(value) == "same-origin";

    public static bool EmbedderIsolates(string? value) => WordOf(value) is "require-corp" or "credentialless";
}
