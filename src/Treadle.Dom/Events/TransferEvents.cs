using System.Runtime.InteropServices.JavaScript;

namespace Treadle.Dom;

/// <summary>A <c>DragEvent</c>.</summary>
public sealed class DomDragEventArgs : DomMouseEventArgs
{
    internal DomDragEventArgs(JSObject raised)
        : base(raised) => DataTransfer = new(this, Interop.Reference(raised, "dataTransfer"));

    /// <summary>What is dragged. The browser shows its text and files only at the drop.</summary>
    public DomDataTransfer DataTransfer { get; }
}

/// <summary>A <c>ClipboardEvent</c>.</summary>
public sealed class DomClipboardEventArgs : DomEventArgs
{
    internal DomClipboardEventArgs(JSObject raised)
        : base(raised) => ClipboardData = new(this, Interop.Reference(raised, "clipboardData"));

    /// <summary>What is pasted, or the place for what is copied.</summary>
    public DomDataTransfer ClipboardData { get; }
}

/// <summary>
/// What a drag or the clipboard carries. It is copied during the dispatch, after which the browser would hide it.
/// </summary>
public sealed class DomDataTransfer : DomObject
{
    private readonly DomEventArgs owner;
    private readonly string[] texts = [];

    internal DomDataTransfer(DomEventArgs owner, JSObject? transfer)
    {
        (this.owner, Handle) = (owner, transfer);
        if (transfer is not null)
        {
            (texts, Types, Files) = (
                Interop.TransferredText(transfer),
                Interop.TextList(transfer, "types"),
                DomFile.In(transfer)
            );
        }
    }

    /// <summary>The formats on offer, such as "text/plain". "Files" stands for files.</summary>
    public IReadOnlyList<string> Types { get; } = [];

    /// <summary>The files.</summary>
    public IReadOnlyList<DomFile> Files { get; } = [];

    /// <summary>
    /// The text that the event brought in a format, or null if there is none. As in JavaScript, "text" stands for
    /// "text/plain".
    /// </summary>
    public string? GetData(string format = "text/plain")
    {
        string type = "text".Equals(format, StringComparison.OrdinalIgnoreCase) ? "text/plain" : format;
        return texts.Chunk(2).FirstOrDefault(pair => pair[0].Equals(type, StringComparison.OrdinalIgnoreCase))?[1];
    }

    /// <summary>
    /// Offers text in a format, in <c>dragstart</c>, <c>copy</c> or <c>cut</c>. The last two also need
    /// <see cref="DomEventArgs.PreventDefault"/>.
    /// </summary>
    /// <exception cref="InvalidOperationException">The dispatch is over.</exception>
    public void SetData(string format, string text)
    {
        ArgumentNullException.ThrowIfNull(format);
        ArgumentNullException.ThrowIfNull(text);
        owner.RequireDispatch(nameof(SetData));
        Invoke("setData", format, text);
    }
}
