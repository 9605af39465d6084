using System.Runtime.InteropServices.JavaScript;

namespace Treadle.Dom;

/// <summary>A <c>MouseEvent</c>.</summary>
public class DomMouseEventArgs : DomModifierEventArgs
{
    internal DomMouseEventArgs(JSObject raised)
        : base(raised) { }

    /// <summary>CSS pixels from the left of the viewport.</summary>
    public double ClientX => Number("clientX");

    /// <summary>CSS pixels from the top of the viewport.</summary>
    public double ClientY => Number("clientY");

    /// <summary>CSS pixels from the left of the document.</summary>
    public double PageX => Number("pageX");

    /// <summary>CSS pixels from the top of the document.</summary>
    public double PageY => Number("pageY");

    /// <summary>CSS pixels from the left of the target's padding box.</summary>
    public double OffsetX => Number("offsetX");

    /// <summary>CSS pixels from the top of the target's padding box.</summary>
    public double OffsetY => Number("offsetY");

    /// <summary>CSS pixels from the left of the screen.</summary>
    public double ScreenX => Number("screenX");

    /// <summary>CSS pixels from the top of the screen.</summary>
    public double ScreenY => Number("screenY");

    /// <summary>The horizontal distance from the previous move.</summary>
    public double MovementX => Number("movementX");

    /// <summary>The vertical distance from the previous move.</summary>
    public double MovementY => Number("movementY");

    /// <summary>The button that changed: 0 main, 1 middle, 2 secondary.</summary>
    public int Button => (int)Number("button");

    /// <summary>The buttons that are down, as bits: 1 main, 2 secondary, 4 middle.</summary>
    public int Buttons => (int)Number("buttons");

    /// <summary>The number of clicks in quick succession.</summary>
    public int Detail => (int)Number("detail");

    /// <summary>The element that the pointer came from or went to.</summary>
    public DomElement? RelatedTarget => Element("relatedTarget");
}

/// <summary>A <c>PointerEvent</c>.</summary>
public sealed class DomPointerEventArgs : DomMouseEventArgs
{
    internal DomPointerEventArgs(JSObject raised)
        : base(raised) { }

    /// <summary>Tells this pointer from others that are active.</summary>
    public int PointerId => (int)Number("pointerId");

    /// <summary>"mouse", "pen" or "touch".</summary>
    public string PointerType => Text("pointerType");

    /// <summary>Whether this is the main pointer of its type.</summary>
    public bool IsPrimary => Flag("isPrimary");

    /// <summary>From 0 to 1. A device that cannot tell gives 0.5 while it is down.</summary>
    public double Pressure => Number("pressure");

    /// <summary>The width of the contact, in CSS pixels.</summary>
    public double Width => Number("width");

    /// <summary>The height of the contact, in CSS pixels.</summary>
    public double Height => Number("height");

    /// <summary>A pen's tilt to the right, from -90 to 90 degrees.</summary>
    public int TiltX => (int)Number("tiltX");

    /// <summary>A pen's tilt toward the user, from -90 to 90 degrees.</summary>
    public int TiltY => (int)Number("tiltY");

    /// <summary>A pen's rotation, from 0 to 359 degrees.</summary>
    public int Twist => (int)Number("twist");
}

/// <summary>A <c>WheelEvent</c>.</summary>
public sealed class DomWheelEventArgs : DomMouseEventArgs
{
    internal DomWheelEventArgs(JSObject raised)
        : base(raised) { }

    /// <summary>The distance to the right.</summary>
    public double DeltaX => Number("deltaX");

    /// <summary>The distance downward.</summary>
    public double DeltaY => Number("deltaY");

    /// <summary>The distance in depth.</summary>
    public double DeltaZ => Number("deltaZ");

    /// <summary>The unit of the distances: 0 pixels, 1 lines, 2 pages.</summary>
    public int DeltaMode => (int)Number("deltaMode");
}
