using System.Runtime.InteropServices.JavaScript;

namespace Treadle.Dom;

/// <summary>
/// An event that has happened. A field is fetched when it is read, so a handler pays only for what it uses, and may
/// read it after an await. <see cref="DomObject.GetProperty"/> reads fields that have no member here.
/// </summary>
public class DomEventArgs : DomObject
{
    private JSObject? keptTarget;

    internal DomEventArgs(JSObject raised)
        : base(raised) { }

    /// <summary>The event's name.</summary>
    public string Type => Text("type");

    /// <summary>The element at which the event was dispatched, or null if its target is no element.</summary>
    public DomElement? Target => keptTarget is null ? Element("target") : new(keptTarget);

    /// <summary>Milliseconds from the page's start to the event.</summary>
    public double TimeStamp => Number("timeStamp");

    /// <summary>Whether the browser raised the event, and not a script.</summary>
    public bool IsTrusted => Flag("isTrusted");

    /// <summary>Whether the event has a default action that can be prevented.</summary>
    public bool Cancelable => Flag("cancelable");

    /// <summary>Whether a listener has prevented the default action.</summary>
    public bool DefaultPrevented => Flag("defaultPrevented");

    /// <summary>
    /// In a sequence from <c>ReadAllAsync</c>, how many events a full buffer dropped just before this one.
    /// </summary>
    public int Dropped { get; internal set; }

    /// <summary>Set while a handler runs, up to its first await.</summary>
    internal DomListener? Listener { get; set; }

    /// <summary>
    /// Prevents the default action. The listener must not be passive, and the handler must not have awaited yet.
    /// </summary>
    /// <exception cref="InvalidOperationException">The listener is passive, or the dispatch is over.</exception>
    public void PreventDefault()
    {
        if (Listener is { Options.Passive: true })
        {
            throw new InvalidOperationException(
                $"PreventDefault() cannot work in a passive listener for \"{Type}\". Listen with new DomListenerOptions {{ Passive = false }}."
            );
        }

        Steer("preventDefault", nameof(PreventDefault));
    }

    /// <summary>Keeps the event from reaching further targets. The handler must not have awaited yet.</summary>
    /// <exception cref="InvalidOperationException">The dispatch is over.</exception>
    public void StopPropagation() => Steer("stopPropagation", nameof(StopPropagation));

    /// <summary>
    /// Keeps the event from reaching any further listener, on this target too. The handler must not have awaited yet.
    /// </summary>
    /// <exception cref="InvalidOperationException">The dispatch is over.</exception>
    public void StopImmediatePropagation() => Steer("stopImmediatePropagation", nameof(StopImmediatePropagation));

    /// <summary>
    /// Readies the event for use after its dispatch, when the browser changes or clears a target inside a shadow root.
    /// </summary>
    internal void Keep() => keptTarget = Interop.ElementOf(Handle!, "target");

    /// <summary>Refuses a call that the browser would ignore without a word.</summary>
    internal void RequireDispatch(string member)
    {
        if (Listener is null || Number("eventPhase") == 0)
        {
            throw new InvalidOperationException(
                $"{member}() came after the dispatch of \"{Type}\" was over. Call it in a handler given to On, before the first await."
            );
        }
    }

    private protected DomElement? Element(string name) =>
        Interop.ElementOf(Handle!, name) is { } element ? new(element) : null;

    private void Steer(string method, string member)
    {
        RequireDispatch(member);
        Interop.Call(Handle!, method);
    }
}

/// <summary>A custom event with a typed detail.</summary>
public sealed class DomCustomEventArgs<TDetail> : DomEventArgs
{
    internal DomCustomEventArgs(JSObject raised, TDetail detail)
        : base(raised) => Detail = detail;

    /// <summary>The detail, as it was when the event reached the listener.</summary>
    public TDetail Detail { get; }
}
