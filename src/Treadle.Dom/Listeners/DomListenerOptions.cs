namespace Treadle.Dom;

/// <summary>How a listener listens.</summary>
public sealed record DomListenerOptions
{
    internal static readonly DomListenerOptions Default = new();

    /// <summary>Whether the listener ends after its first event. The default is false.</summary>
    public bool Once { get; init; }

    /// <summary>
    /// Whether the listener hears the event on its way down to the target, before those that hear it bubble. The
    /// default is false.
    /// </summary>
    public bool Capture { get; init; }

    /// <summary>
    /// Whether the handler promises not to call <see cref="DomEventArgs.PreventDefault"/>, so that scrolling need not
    /// wait for it. The default is true.
    /// </summary>
    public bool Passive { get; init; } = true;
}

/// <summary>
/// The part of an event's path on which a listener hears it. Both kinds hear an event of the target itself.
/// </summary>
public enum DomEventPhase
{
    /// <summary>On the way up from the target.</summary>
    Bubble,

    /// <summary>On the way down to the target.</summary>
    Capture,
}
