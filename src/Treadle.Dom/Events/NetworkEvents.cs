using System.Runtime.InteropServices.JavaScript;

namespace Treadle.Dom;

/// <summary>A <c>ProgressEvent</c>.</summary>
public sealed class DomProgressEventArgs : DomEventArgs
{
    internal DomProgressEventArgs(JSObject raised)
        : base(raised) { }

    /// <summary>The bytes done so far.</summary>
    public long Loaded => (long)Number("loaded");

    /// <summary>The bytes in all, or 0 if that is unknown.</summary>
    public long Total => (long)Number("total");

    /// <summary>Whether the total is known.</summary>
    public bool LengthComputable => Flag("lengthComputable");
}

/// <summary>A <c>MessageEvent</c>.</summary>
public sealed class DomMessageEventArgs : DomEventArgs
{
    internal DomMessageEventArgs(JSObject raised)
        : base(raised) { }

    /// <summary>The sender's origin. Any page can post to a window, so check it.</summary>
    public string Origin => Text("origin");

    /// <summary>The ID of a server-sent event.</summary>
    public string LastEventId => Text("lastEventId");

    /// <summary>Reads the message.</summary>
    /// <exception cref="InvalidCastException">It does not fit <typeparamref name="T"/>.</exception>
    public T GetData<T>() => ValueReader.Read<T>(Handle!, "data", "The data of the event", Type);
}
