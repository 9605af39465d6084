namespace Treadle.Hosting;

/// <summary>The defaults that the <c>headers</c> object is laid over.</summary>
internal static class Presets
{
    public static readonly KeyValuePair<string, string>[] Isolated =
    [
        new(KnownHeaders.Opener, "same-origin"),
        new(KnownHeaders.Embedder, "require-corp"),
    ];

    // An isolated page may frame another origin only if that origin agrees, with this resource policy.
    private static readonly KeyValuePair<string, string>[] Embedded =
    [
        .. Isolated,
        new(KnownHeaders.Resource, "cross-origin"),
    ];

    public static readonly Dictionary<string, KeyValuePair<string, string>[]> ByName = new(
        StringComparer.OrdinalIgnoreCase
    )
    {
        ["isolated"] = Isolated,
        ["embedded"] = Embedded,
    };
}
