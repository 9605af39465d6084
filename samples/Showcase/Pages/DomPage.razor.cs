using Treadle.Dom;

namespace Showcase.Pages;

public sealed partial class DomPage
{
    private const int Width = 1600,
        Height = 880;

    private const string RazorSample = """
        <BoundElement Tag="input" type="range" With='[
            this.Bind("valueAsNumber", size,
                      DomEvents.Input, v => size = v)]' />

        <BoundElement Tag="canvas" With='[
            this.On(DomEvents.Wheel, Resize, new() { Passive = false }),
            this.On(Drawn, e => strokes.Add(e.Detail))]' />
        """;

    private const string CSharpSample = """
        // Declared once, with any name and a typed detail.
        var drawn = DomEvent.Custom<Stroke>("sketch:Drawn");
        canvas.Dispatch(drawn, new Stroke(points, pressure));

        // Disposing of a listener unsubscribes.
        using var moves = canvas.On(DomEvents.PointerMove,
            e => pen.Invoke("lineTo", e.OffsetX, e.OffsetY));
        """;

    private static readonly DomEvent<DomCustomEventArgs<Stroke>> Drawn = DomEvent.Custom<Stroke>("sketch:Drawn");
    private static readonly string[] Inks = ["orange", "crimson", "orchid", "dodgerblue", "mediumseagreen"];

    private readonly List<Stroke> strokes = [];
    private HashSet<string> inks = ["orange", "crimson", "orchid"];
    private int size = 18;
    private BoundElement pad = null!;
    private DomObject pen = null!;
    private DomListener? keys,
        moves;
    private Stroke stroke = new(0, 0);

    public void Dispose()
    {
        keys?.Dispose();
        moves?.Dispose();
    }

    protected override void OnAfterRender(bool firstRender)
    {
        if (firstRender)
        {
            pen = pad.Element.Invoke<DomObject>("getContext", "2d");
            pen.SetProperty("lineCap", "round");
            keys = DomTarget.Window.On(DomEvents.KeyDown, e =>
            {
                if (e.Key == "Escape")
                {
                    Clear();
                    StateHasChanged();
                }
            });
        }
    }

    private void Begin(DomPointerEventArgs down)
    {
        double scale = Width / pad.Element.GetProperty<double>("clientWidth");
        (double X, double Y) from = (down.OffsetX * scale, down.OffsetY * scale);
        string[] palette = inks.Count > 0 ? [.. inks] : ["gray"];
        stroke = new(0, 0);
        pad.Element.Invoke("setPointerCapture", down.PointerId);

        // A plain listener renders nothing, which suits an event this frequent.
        moves?.Dispose();
        moves = pad.Element.On(DomEvents.PointerMove, e =>
        {
            pen.SetProperty("strokeStyle", palette[stroke.Points / 12 % palette.Length]);
            pen.SetProperty("lineWidth", size * scale * (0.5 + e.Pressure));
            pen.Invoke("beginPath");
            pen.Invoke("moveTo", from.X, from.Y);
            from = (e.OffsetX * scale, e.OffsetY * scale);
            pen.Invoke("lineTo", from.X, from.Y);
            pen.Invoke("stroke");
            stroke = new(stroke.Points + 1, Math.Max(stroke.Pressure, e.Pressure));
        });
    }

    private void End(DomPointerEventArgs up)
    {
        if (moves?.IsActive == true)
        {
            moves.Dispose();
            pad.Element.Dispatch(Drawn, stroke);
        }
    }

    private void Resize(DomWheelEventArgs wheel)
    {
        wheel.PreventDefault();
        size = Math.Clamp(size - (2 * Math.Sign(wheel.DeltaY)), 2, 60);
    }

    private void Clear()
    {
        pen.Invoke("clearRect", 0, 0, Width, Height);
        strokes.Clear();
    }

    private sealed record Stroke(int Points, double Pressure);
}
