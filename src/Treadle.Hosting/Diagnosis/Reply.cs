namespace Treadle.Hosting;

/// <summary>
/// What a URL answered. A header that was sent twice has its values joined by commas, as a browser sees it.
/// </summary>
internal sealed record Reply(Uri Url, int Status, IReadOnlyDictionary<string, string> Headers)
{
    public bool IsOk => Status is >= 200 and < 300;

    public string MediaType => KnownHeaders.WordOf(this["Content-Type"]).ToLowerInvariant();

    public string? this[string name] => Headers.GetValueOrDefault(name.ToLowerInvariant());
}
