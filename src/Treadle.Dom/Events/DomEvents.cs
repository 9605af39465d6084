namespace Treadle.Dom;

/// <summary>The standard events, each with the type that its handlers receive.</summary>
public static partial class DomEvents
{
    /// <summary>A request or a read began.</summary>
    public static DomEvent<DomProgressEventArgs> LoadStart => new("loadstart", static raised => new(raised));

    /// <summary>A request or a read moved on.</summary>
    public static DomEvent<DomProgressEventArgs> Progress => new("progress", static raised => new(raised));

    /// <summary>A resource, a request or a read finished well. Only the last two count bytes.</summary>
    public static DomEvent<DomProgressEventArgs> Load => new("load", static raised => new(raised));

    /// <summary>A request or a read ended, well or not.</summary>
    public static DomEvent<DomProgressEventArgs> LoadEnd => new("loadend", static raised => new(raised));

    /// <summary>A request, a read or a signal was aborted.</summary>
    public static DomEvent<DomProgressEventArgs> Abort => new("abort", static raised => new(raised));

    /// <summary>A request ran out of time.</summary>
    public static DomEvent<DomProgressEventArgs> Timeout => new("timeout", static raised => new(raised));

    /// <summary>A resource, a request or a connection failed; on the window, a script did.</summary>
    public static DomEvent<DomEventArgs> Error => new("error", static raised => new(raised));

    /// <summary>A message arrived from a window, a worker, a channel or a socket.</summary>
    public static DomEvent<DomMessageEventArgs> Message => new("message", static raised => new(raised));

    /// <summary>A message arrived that could not be read.</summary>
    public static DomEvent<DomMessageEventArgs> MessageError => new("messageerror", static raised => new(raised));

    /// <summary>A connection opened.</summary>
    public static DomEvent<DomEventArgs> Open => new("open", static raised => new(raised));

    /// <summary>A connection or a dialog closed.</summary>
    public static DomEvent<DomEventArgs> Close => new("close", static raised => new(raised));

    /// <summary>The user dismissed a dialog or a file picker.</summary>
    public static DomEvent<DomEventArgs> Cancel => new("cancel", static raised => new(raised));

    /// <summary>A details element or a popover opened or closed.</summary>
    public static DomEvent<DomEventArgs> Toggle => new("toggle", static raised => new(raised));

    /// <summary>The element or the document scrolled.</summary>
    public static DomEvent<DomEventArgs> Scroll => new("scroll", static raised => new(raised));

    /// <summary>Scrolling came to rest.</summary>
    public static DomEvent<DomEventArgs> ScrollEnd => new("scrollend", static raised => new(raised));

    /// <summary>The window changed its size.</summary>
    public static DomEvent<DomEventArgs> Resize => new("resize", static raised => new(raised));

    /// <summary>The document was hidden or shown.</summary>
    public static DomEvent<DomEventArgs> VisibilityChange => new("visibilitychange", static raised => new(raised));

    /// <summary>An element entered or left full screen.</summary>
    public static DomEvent<DomEventArgs> FullscreenChange => new("fullscreenchange", static raised => new(raised));

    /// <summary>The window is about to leave the page. Prevent the default to have the browser ask first.</summary>
    public static DomEvent<DomEventArgs> BeforeUnload => new("beforeunload", static raised => new(raised));

    /// <summary>The window is leaving the page.</summary>
    public static DomEvent<DomEventArgs> PageHide => new("pagehide", static raised => new(raised));

    /// <summary>The window shows the page, perhaps again from its history.</summary>
    public static DomEvent<DomEventArgs> PageShow => new("pageshow", static raised => new(raised));

    /// <summary>The fragment of the window's URL changed.</summary>
    public static DomEvent<DomEventArgs> HashChange => new("hashchange", static raised => new(raised));

    /// <summary>The window moved through its history.</summary>
    public static DomEvent<DomEventArgs> PopState => new("popstate", static raised => new(raised));

    /// <summary>The browser regained its network.</summary>
    public static DomEvent<DomEventArgs> Online => new("online", static raised => new(raised));

    /// <summary>The browser lost its network.</summary>
    public static DomEvent<DomEventArgs> Offline => new("offline", static raised => new(raised));

    /// <summary>A CSS animation finished.</summary>
    public static DomEvent<DomEventArgs> AnimationEnd => new("animationend", static raised => new(raised));

    /// <summary>A CSS transition finished.</summary>
    public static DomEvent<DomEventArgs> TransitionEnd => new("transitionend", static raised => new(raised));

    /// <summary>The nodes in a slot changed.</summary>
    public static DomEvent<DomEventArgs> SlotChange => new("slotchange", static raised => new(raised));

    /// <summary>Media was asked to play.</summary>
    public static DomEvent<DomEventArgs> Play => new("play", static raised => new(raised));

    /// <summary>Media was paused.</summary>
    public static DomEvent<DomEventArgs> Pause => new("pause", static raised => new(raised));

    /// <summary>Media played to its end.</summary>
    public static DomEvent<DomEventArgs> Ended => new("ended", static raised => new(raised));

    /// <summary>Media's position changed.</summary>
    public static DomEvent<DomEventArgs> TimeUpdate => new("timeupdate", static raised => new(raised));
}
