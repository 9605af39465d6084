using System.Runtime.InteropServices.JavaScript;

namespace Showcase.Kernels;

/// <summary>wwwroot/js/canvases.js. A canvas is named by its id.</summary>
internal static partial class Canvases
{
    private const string Module = "showcase/canvases";

    public static Task LoadAsync() => JSHost.ImportAsync(Module, "../js/canvases.js");

    [JSImport("paint", Module)]
    public static partial void Paint(string canvas, int width, [JSMarshalAs<JSType.MemoryView>] Span<byte> pixels);

    [JSImport("read", Module)]
    public static partial byte[] Read(string canvas);

    /// <summary>Gives the picture's width, as does <see cref="DrawFileAsync"/>.</summary>
    [JSImport("drawLandscape", Module)]
    public static partial int DrawLandscape(string canvas);

    [JSImport("drawFile", Module)]
    public static partial Task<int> DrawFileAsync(string canvas, JSObject file);

    [JSImport("watchFrames", Module)]
    public static partial void WatchFrames(string canvas, string label);

    /// <summary>
    /// Waits until the page has been drawn, and gives the longest time between two frames since the last call, in
    /// milliseconds.
    /// </summary>
    [JSImport("nextFrame", Module)]
    public static partial Task<double> NextFrameAsync();
}
