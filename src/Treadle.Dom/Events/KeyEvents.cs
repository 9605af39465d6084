using System.Runtime.InteropServices.JavaScript;

namespace Treadle.Dom;

/// <summary>An event that tells which modifier keys were down.</summary>
public abstract class DomModifierEventArgs : DomEventArgs
{
    internal DomModifierEventArgs(JSObject raised)
        : base(raised) { }

    /// <summary>Whether Alt, or Option, was down.</summary>
    public bool AltKey => Flag("altKey");

    /// <summary>Whether Control was down.</summary>
    public bool CtrlKey => Flag("ctrlKey");

    /// <summary>Whether Command, or the Windows key, was down.</summary>
    public bool MetaKey => Flag("metaKey");

    /// <summary>Whether Shift was down.</summary>
    public bool ShiftKey => Flag("shiftKey");
}

/// <summary>A <c>KeyboardEvent</c>.</summary>
public sealed class DomKeyboardEventArgs : DomModifierEventArgs
{
    internal DomKeyboardEventArgs(JSObject raised)
        : base(raised) { }

    /// <summary>What the key means in the user's layout, such as "a" or "Enter".</summary>
    public string Key => Text("key");

    /// <summary>The physical key, such as "KeyA".</summary>
    public string Code => Text("code");

    /// <summary>0 for a standard key, 1 for the left of two, 2 for the right, 3 for the numeric pad.</summary>
    public int Location => (int)Number("location");

    /// <summary>Whether the key is being held down.</summary>
    public bool Repeat => Flag("repeat");

    /// <summary>Whether an input method is composing text.</summary>
    public bool IsComposing => Flag("isComposing");
}
