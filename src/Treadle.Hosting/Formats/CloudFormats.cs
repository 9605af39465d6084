namespace Treadle.Hosting;

/// <summary>Static hosting services.</summary>
internal static class CloudFormats
{
    private const int CloudflareLineLimit = 2000;

    public static string Netlify(HeaderPolicy policy) =>
        "/*\n" + policy.Headers.Lines((name, value) => $"  {name}: {value}");

    public static string Cloudflare(HeaderPolicy policy)
    {
        policy.Refuse("Cloudflare Pages", ":splat");
        string text = Netlify(policy);
        return Array.Find(text.Split('\n'), line => line.Length > CloudflareLineLimit) is { } tooLong
            ? throw new NotSupportedException(
                $"Cloudflare Pages drops lines over {CloudflareLineLimit} characters, and {tooLong.Split(':')[0].Trim()} needs {tooLong.Length}. Shorten it."
            )
            : text;
    }

    public static string Vercel(HeaderPolicy policy)
    {
        policy.Refuse("Vercel", "$0", "$1");
        return $$"""
            {
              "headers": [
                {
                  "source": "/(.*)",
                  "headers": [
            {{policy.Headers.Lines(
                (name, value) => $"        {{ \"key\": {Syntax.Quote(name)}, \"value\": {Syntax.Quote(value)} }}",
                ","
            )}}
                  ]
                }
              ]
            }
            """;
    }

    public static string Azure(HeaderPolicy policy) =>
        $$"""
            {
              "globalHeaders": {
            {{policy.Headers.Members(4)}}
              },
              "mimeTypes": {
                ".wasm": "application/wasm",
                ".jxl": "image/jxl"
              }
            }
            """;
}
