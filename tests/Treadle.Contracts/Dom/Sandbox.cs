using System.Runtime.InteropServices.JavaScript;

namespace Treadle.Contracts.Dom;

/// <summary>Some HTML on the page for the length of a case, and the functions of wwwroot/dom-kit.js. In a path, " >>> " enters a shadow root.</summary>
public sealed partial class Sandbox : IDisposable
{
    private const string Kit = "dom-kit";

    public static async Task<Sandbox> OpenAsync(string html = "<p id='a'></p>")
    {
        await JSHost.ImportAsync(Kit, "../_content/Treadle.Contracts/dom-kit.js");
        Open(html);
        return new();
    }

    /// <summary>Dispatches an event of a class, and returns whether its default went ahead. In <paramref name="init"/>, which is JSON, ' stands for ".</summary>
    public static bool Fire(string path, string name, string init = "{}", string type = "CustomEvent") =>
        FireEvent(path, type, name, init.Replace('\'', '"'));

    /// <summary>A property as JSON, with ' for ".</summary>
    public static string Peek(string path, string name) => PeekJson(path, name).Replace('"', '\'');

    public static void Poke(string path, string name, string json) => PokeJson(path, name, json.Replace('\'', '"'));

    [JSImport("expectReports", Kit)]
    public static partial void ExpectReports();

    [JSImport("takeReports", Kit)]
    public static partial string[] TakeReports();

    [JSImport("define", Kit)]
    public static partial void Define(string tag);

    [JSImport("fireTransfer", Kit)]
    public static partial void FireTransfer(string path, string name, string field);

    [JSImport("fireTouch", Kit)]
    public static partial void FireTouch(string path);

    [JSImport("fireAwkward", Kit)]
    public static partial void FireAwkward(string path);

    [JSImport("hugeFile", Kit)]
    public static partial JSObject HugeFile();

    public void Dispose() => Close();

    [JSImport("open", Kit)]
    private static partial void Open(string html);

    [JSImport("close", Kit)]
    private static partial void Close();

    [JSImport("fire", Kit)]
    private static partial bool FireEvent(string path, string type, string name, string init);

    [JSImport("peek", Kit)]
    private static partial string PeekJson(string path, string name);

    [JSImport("poke", Kit)]
    private static partial void PokeJson(string path, string name, string json);
}
