namespace Treadle.Dom;

public static partial class DomEvents
{
    /// <summary>The main button was pressed and released, or the element was activated by keyboard.</summary>
    public static DomEvent<DomMouseEventArgs> Click => new("click", static raised => new(raised));

    /// <summary>The element was clicked twice in quick succession.</summary>
    public static DomEvent<DomMouseEventArgs> DblClick => new("dblclick", static raised => new(raised));

    /// <summary>A button other than the main one was pressed and released.</summary>
    public static DomEvent<DomMouseEventArgs> AuxClick => new("auxclick", static raised => new(raised));

    /// <summary>The context menu is about to open.</summary>
    public static DomEvent<DomMouseEventArgs> ContextMenu => new("contextmenu", static raised => new(raised));

    /// <summary>A mouse button was pressed.</summary>
    public static DomEvent<DomMouseEventArgs> MouseDown => new("mousedown", static raised => new(raised));

    /// <summary>A mouse button was released.</summary>
    public static DomEvent<DomMouseEventArgs> MouseUp => new("mouseup", static raised => new(raised));

    /// <summary>The mouse moved.</summary>
    public static DomEvent<DomMouseEventArgs> MouseMove => new("mousemove", static raised => new(raised));

    /// <summary>The mouse entered the element. Does not bubble.</summary>
    public static DomEvent<DomMouseEventArgs> MouseEnter => new("mouseenter", static raised => new(raised));

    /// <summary>The mouse left the element and its children. Does not bubble.</summary>
    public static DomEvent<DomMouseEventArgs> MouseLeave => new("mouseleave", static raised => new(raised));

    /// <summary>The mouse moved onto the element or one of its children.</summary>
    public static DomEvent<DomMouseEventArgs> MouseOver => new("mouseover", static raised => new(raised));

    /// <summary>The mouse moved off the element or one of its children.</summary>
    public static DomEvent<DomMouseEventArgs> MouseOut => new("mouseout", static raised => new(raised));

    /// <summary>A mouse, pen or finger went down.</summary>
    public static DomEvent<DomPointerEventArgs> PointerDown => new("pointerdown", static raised => new(raised));

    /// <summary>A mouse, pen or finger went up.</summary>
    public static DomEvent<DomPointerEventArgs> PointerUp => new("pointerup", static raised => new(raised));

    /// <summary>A mouse, pen or finger moved.</summary>
    public static DomEvent<DomPointerEventArgs> PointerMove => new("pointermove", static raised => new(raised));

    /// <summary>A pointer entered the element. Does not bubble.</summary>
    public static DomEvent<DomPointerEventArgs> PointerEnter => new("pointerenter", static raised => new(raised));

    /// <summary>A pointer left the element and its children. Does not bubble.</summary>
    public static DomEvent<DomPointerEventArgs> PointerLeave => new("pointerleave", static raised => new(raised));

    /// <summary>A pointer moved onto the element or one of its children.</summary>
    public static DomEvent<DomPointerEventArgs> PointerOver => new("pointerover", static raised => new(raised));

    /// <summary>A pointer moved off the element or one of its children.</summary>
    public static DomEvent<DomPointerEventArgs> PointerOut => new("pointerout", static raised => new(raised));

    /// <summary>The browser took the pointer over, to scroll for example.</summary>
    public static DomEvent<DomPointerEventArgs> PointerCancel => new("pointercancel", static raised => new(raised));

    /// <summary>The element captured a pointer.</summary>
    public static DomEvent<DomPointerEventArgs> GotPointerCapture =>
        new("gotpointercapture", static raised => new(raised));

    /// <summary>The element lost a pointer that it had captured.</summary>
    public static DomEvent<DomPointerEventArgs> LostPointerCapture =>
        new("lostpointercapture", static raised => new(raised));

    /// <summary>A wheel was turned, or a touchpad swiped.</summary>
    public static DomEvent<DomWheelEventArgs> Wheel => new("wheel", static raised => new(raised));

    /// <summary>A finger touched the screen.</summary>
    public static DomEvent<DomTouchEventArgs> TouchStart => new("touchstart", static raised => new(raised));

    /// <summary>A finger moved on the screen.</summary>
    public static DomEvent<DomTouchEventArgs> TouchMove => new("touchmove", static raised => new(raised));

    /// <summary>A finger left the screen.</summary>
    public static DomEvent<DomTouchEventArgs> TouchEnd => new("touchend", static raised => new(raised));

    /// <summary>The browser interrupted a touch.</summary>
    public static DomEvent<DomTouchEventArgs> TouchCancel => new("touchcancel", static raised => new(raised));

    /// <summary>A drag of the element began.</summary>
    public static DomEvent<DomDragEventArgs> DragStart => new("dragstart", static raised => new(raised));

    /// <summary>The element is being dragged.</summary>
    public static DomEvent<DomDragEventArgs> Drag => new("drag", static raised => new(raised));

    /// <summary>A drag of the element ended.</summary>
    public static DomEvent<DomDragEventArgs> DragEnd => new("dragend", static raised => new(raised));

    /// <summary>A drag entered the element.</summary>
    public static DomEvent<DomDragEventArgs> DragEnter => new("dragenter", static raised => new(raised));

    /// <summary>A drag is over the element. Prevent the default to allow a drop.</summary>
    public static DomEvent<DomDragEventArgs> DragOver => new("dragover", static raised => new(raised));

    /// <summary>A drag left the element.</summary>
    public static DomEvent<DomDragEventArgs> DragLeave => new("dragleave", static raised => new(raised));

    /// <summary>Something was dropped. Prevent the default, or the browser opens a dropped file.</summary>
    public static DomEvent<DomDragEventArgs> Drop => new("drop", static raised => new(raised));
}
