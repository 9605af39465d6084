using System.Runtime.InteropServices.JavaScript;

namespace Treadle.Dom;

/// <summary>A <c>TouchEvent</c>.</summary>
public sealed class DomTouchEventArgs : DomModifierEventArgs
{
    internal DomTouchEventArgs(JSObject raised)
        : base(raised) { }

    /// <summary>Every finger on the screen.</summary>
    public IReadOnlyList<DomTouch> Touches => List("touches");

    /// <summary>The fingers that came down on the target.</summary>
    public IReadOnlyList<DomTouch> TargetTouches => List("targetTouches");

    /// <summary>The fingers that this event is about.</summary>
    public IReadOnlyList<DomTouch> ChangedTouches => List("changedTouches");

    private DomTouch[] List(string name) => Array.ConvertAll(Interop.List(Handle!, name), touch => new DomTouch(touch));
}

/// <summary>One finger on the screen.</summary>
public sealed class DomTouch : DomObject
{
    internal DomTouch(JSObject touch)
        : base(touch) { }

    /// <summary>Stays the same while the finger is down.</summary>
    public long Identifier => (long)Number("identifier");

    /// <summary>CSS pixels from the left of the viewport.</summary>
    public double ClientX => Number("clientX");

    /// <summary>CSS pixels from the top of the viewport.</summary>
    public double ClientY => Number("clientY");

    /// <summary>CSS pixels from the left of the document.</summary>
    public double PageX => Number("pageX");

    /// <summary>CSS pixels from the top of the document.</summary>
    public double PageY => Number("pageY");

    /// <summary>The pressure, from 0 to 1.</summary>
    public double Force => Number("force");
}
