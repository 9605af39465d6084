using System.Runtime.InteropServices.JavaScript;

namespace Treadle.Dom;

/// <summary>An <c>InputEvent</c> or a <c>change</c>, with the state of its control at that moment.</summary>
public sealed class DomInputEventArgs : DomEventArgs
{
    internal DomInputEventArgs(JSObject raised)
        : base(raised)
    {
        if (Interop.Reference(raised, "target") is { } control)
        {
            (Value, Checked, Files) = (
                Interop.Text(control, "value") ?? "",
                Interop.Flag(control, "checked"),
                DomFile.In(control)
            );
        }
    }

    /// <summary>The control's value, as text.</summary>
    public string Value { get; } = "";

    /// <summary>Whether the control is checked.</summary>
    public bool Checked { get; }

    /// <summary>The files of a file input.</summary>
    public IReadOnlyList<DomFile> Files { get; } = [];

    /// <summary>The inserted text, if there is any.</summary>
    public string? Data => Interop.Text(Handle!, "data");

    /// <summary>The kind of edit, such as "insertText".</summary>
    public string InputType => Text("inputType");

    /// <summary>Whether an input method is composing text.</summary>
    public bool IsComposing => Flag("isComposing");
}

/// <summary>A <c>FocusEvent</c>.</summary>
public sealed class DomFocusEventArgs : DomEventArgs
{
    internal DomFocusEventArgs(JSObject raised)
        : base(raised) { }

    /// <summary>The element that lost or gained the focus in exchange.</summary>
    public DomElement? RelatedTarget => Element("relatedTarget");
}

/// <summary>A <c>SubmitEvent</c>.</summary>
public sealed class DomSubmitEventArgs : DomEventArgs
{
    internal DomSubmitEventArgs(JSObject raised)
        : base(raised) => Fields = Interop.FormFields(raised).Chunk(2).ToLookup(field => field[0], field => field[1]);

    /// <summary>The button that submitted the form.</summary>
    public DomElement? Submitter => Element("submitter");

    /// <summary>The form's values by name, at that moment. A file gives its name.</summary>
    public ILookup<string, string> Fields { get; }
}
