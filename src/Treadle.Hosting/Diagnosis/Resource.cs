namespace Treadle.Hosting;

internal enum ResourceKind
{
    Other,
    Script,
    Worker,
    Wasm,
    Frame,
}

/// <summary>Something that a page loads.</summary>
/// <param name="Url">Its address.</param>
/// <param name="Kind">What it is loaded as.</param>
/// <param name="UsesCors">
/// Whether it is requested with CORS, as modules and elements with <c>crossorigin</c> are.
/// </param>
/// <param name="Allow">A frame's <c>allow</c> attribute.</param>
/// <param name="IsGuess">Whether it was pieced together from a script, and so may not exist.</param>
internal sealed record Resource(
    Uri Url,
    ResourceKind Kind,
    bool UsesCors = false,
    string Allow = "",
    bool IsGuess = false
)
{
    public static string OriginOf(Uri url) => url.GetComponents(UriComponents.SchemeAndServer, UriFormat.UriEscaped);

    public bool IsForeignTo(Uri page) => OriginOf(Url) != OriginOf(page);
}
