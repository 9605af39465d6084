namespace Treadle.Dom;

public static partial class DomEvents
{
    /// <summary>A key was pressed, or repeats.</summary>
    public static DomEvent<DomKeyboardEventArgs> KeyDown => new("keydown", static raised => new(raised));

    /// <summary>A key was released.</summary>
    public static DomEvent<DomKeyboardEventArgs> KeyUp => new("keyup", static raised => new(raised));

    /// <summary>The user is about to edit the value.</summary>
    public static DomEvent<DomInputEventArgs> BeforeInput => new("beforeinput", static raised => new(raised));

    /// <summary>The user edited the value.</summary>
    public static DomEvent<DomInputEventArgs> Input => new("input", static raised => new(raised));

    /// <summary>The user committed a new value.</summary>
    public static DomEvent<DomInputEventArgs> Change => new("change", static raised => new(raised));

    /// <summary>An input method began to compose text.</summary>
    public static DomEvent<DomInputEventArgs> CompositionStart => new("compositionstart", static raised => new(raised));

    /// <summary>An input method changed the text that it composes.</summary>
    public static DomEvent<DomInputEventArgs> CompositionUpdate =>
        new("compositionupdate", static raised => new(raised));

    /// <summary>An input method finished composing text.</summary>
    public static DomEvent<DomInputEventArgs> CompositionEnd => new("compositionend", static raised => new(raised));

    /// <summary>The element gained the focus. Does not bubble.</summary>
    public static DomEvent<DomFocusEventArgs> Focus => new("focus", static raised => new(raised));

    /// <summary>The element lost the focus. Does not bubble.</summary>
    public static DomEvent<DomFocusEventArgs> Blur => new("blur", static raised => new(raised));

    /// <summary>The element or one of its children gained the focus.</summary>
    public static DomEvent<DomFocusEventArgs> FocusIn => new("focusin", static raised => new(raised));

    /// <summary>The element or one of its children lost the focus.</summary>
    public static DomEvent<DomFocusEventArgs> FocusOut => new("focusout", static raised => new(raised));

    /// <summary>The user is copying.</summary>
    public static DomEvent<DomClipboardEventArgs> Copy => new("copy", static raised => new(raised));

    /// <summary>The user is cutting.</summary>
    public static DomEvent<DomClipboardEventArgs> Cut => new("cut", static raised => new(raised));

    /// <summary>The user is pasting.</summary>
    public static DomEvent<DomClipboardEventArgs> Paste => new("paste", static raised => new(raised));

    /// <summary>The form is about to be submitted.</summary>
    public static DomEvent<DomSubmitEventArgs> Submit => new("submit", static raised => new(raised));

    /// <summary>The form is about to be reset.</summary>
    public static DomEvent<DomEventArgs> Reset => new("reset", static raised => new(raised));

    /// <summary>The control failed validation. Does not bubble.</summary>
    public static DomEvent<DomEventArgs> Invalid => new("invalid", static raised => new(raised));

    /// <summary>Text in the control was selected.</summary>
    public static DomEvent<DomEventArgs> Select => new("select", static raised => new(raised));

    /// <summary>The selection or the caret moved.</summary>
    public static DomEvent<DomEventArgs> SelectionChange => new("selectionchange", static raised => new(raised));
}
