using System.Runtime.InteropServices.JavaScript;

namespace Treadle.Dom;

/// <summary>An <c>EventTarget</c>: the window, the document, an element, a socket and so on.</summary>
public class DomTarget : DomObject
{
    /// <summary>Wraps an <c>EventTarget</c> that came from <c>[JSImport]</c>.</summary>
    public DomTarget(JSObject value)
        : base(value)
    {
        if (!Interop.IsEventTarget(value))
        {
            throw new ArgumentException(
                "The object is no EventTarget. For its properties and methods, wrap it in a DomObject.",
                nameof(value)
            );
        }
    }

    private protected DomTarget() { }

    /// <summary>The window, or in a worker its global scope.</summary>
    public static DomTarget Window => OperatingSystem.IsBrowser() ? new(JSHost.GlobalThis) : new();

    /// <summary>The document.</summary>
    public static DomTarget Document =>
        OperatingSystem.IsBrowser()
            ? new(
                Interop.Reference(JSHost.GlobalThis, "document")
                    ?? throw new InvalidOperationException(
                        "A worker has no document. Use the DOM on the page's thread."
                    )
            )
            : new();

    /// <summary>
    /// Constructs a global class that extends <c>EventTarget</c>, such as <c>WebSocket</c> or <c>BroadcastChannel</c>.
    /// </summary>
    public static DomTarget Create(string className, params object?[]? arguments)
    {
        ArgumentNullException.ThrowIfNull(className);
        if (!OperatingSystem.IsBrowser())
        {
            return new();
        }

        var (json, parts) = DomValue.OfArguments(arguments);
        return new(Interop.Construct(className, json, parts));
    }

    /// <summary>
    /// Calls the handler for each event, until the listener is disposed of. A handler that throws is reported on the
    /// console and stays subscribed.
    /// </summary>
    public DomListener On<TArgs>(DomEvent<TArgs> domEvent, Action<TArgs> handler, DomListenerOptions? options = null)
        where TArgs : DomEventArgs
    {
        ArgumentNullException.ThrowIfNull(handler);
        return new(this, domEvent, options, args =>
        {
            handler((TArgs)args);
            return Task.CompletedTask;
        });
    }

    /// <inheritdoc cref="On{TArgs}(DomEvent{TArgs}, Action{TArgs}, DomListenerOptions)"/>
    public DomListener On<TArgs>(
        DomEvent<TArgs> domEvent,
        Func<TArgs, Task> handler,
        DomListenerOptions? options = null
    )
        where TArgs : DomEventArgs
    {
        ArgumentNullException.ThrowIfNull(handler);
        return new(this, domEvent, options, args => handler((TArgs)args));
    }

    /// <summary>Waits for the next event. Outside a browser none can come, and the task is cancelled at once.</summary>
    public Task<TArgs> NextAsync<TArgs>(DomEvent<TArgs> domEvent, CancellationToken cancellationToken = default)
        where TArgs : DomEventArgs => NextAsync(domEvent, null, cancellationToken);

    /// <inheritdoc cref="NextAsync{TArgs}(DomEvent{TArgs}, CancellationToken)"/>
    public Task<TArgs> NextAsync<TArgs>(
        DomEvent<TArgs> domEvent,
        DomListenerOptions? options,
        CancellationToken cancellationToken = default
    )
        where TArgs : DomEventArgs
    {
        ArgumentNullException.ThrowIfNull(domEvent);
        return AwaitedEvents.NextAsync(
            this,
            domEvent,
            options,
            Handle is null ? new CancellationToken(canceled: true) : cancellationToken
        );
    }

    /// <summary>
    /// Listens for as long as the sequence is being enumerated, with a buffer of 256 events. Outside a browser it is
    /// empty.
    /// </summary>
    public IAsyncEnumerable<TArgs> ReadAllAsync<TArgs>(
        DomEvent<TArgs> domEvent,
        CancellationToken cancellationToken = default
    )
        where TArgs : DomEventArgs => ReadAllAsync(domEvent, 256, null, cancellationToken);

    /// <summary>
    /// Listens for as long as the sequence is being enumerated. When <paramref name="capacity"/> events are waiting,
    /// a new one pushes out the oldest, and <see cref="DomEventArgs.Dropped"/> tells the reader.
    /// </summary>
    public IAsyncEnumerable<TArgs> ReadAllAsync<TArgs>(
        DomEvent<TArgs> domEvent,
        int capacity,
        DomListenerOptions? options = null,
        CancellationToken cancellationToken = default
    )
        where TArgs : DomEventArgs
    {
        ArgumentNullException.ThrowIfNull(domEvent);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(capacity);
        return AwaitedEvents.ReadAllAsync(this, domEvent, capacity, options, cancellationToken);
    }

    /// <summary>
    /// Dispatches a custom event. Returns false if it is cancelable and a listener prevented its default.
    /// </summary>
    public bool Dispatch<TDetail>(
        DomEvent<DomCustomEventArgs<TDetail>> domEvent,
        TDetail detail,
        bool bubbles = false,
        bool cancelable = false,
        bool composed = false
    )
    {
        ArgumentNullException.ThrowIfNull(domEvent);
        return Handle is null || Dispatch(domEvent.Name, DomValue.Of(detail), bubbles, cancelable, composed);
    }

    /// <summary>
    /// Dispatches an event that has no detail. Returns false if it is cancelable and a listener prevented its default.
    /// </summary>
    public bool Dispatch(
        DomEvent<DomEventArgs> domEvent,
        bool bubbles = false,
        bool cancelable = false,
        bool composed = false
    )
    {
        ArgumentNullException.ThrowIfNull(domEvent);
        return Handle is null || Dispatch(domEvent.Name, new DomValue("null", []), bubbles, cancelable, composed);
    }

    private bool Dispatch(string name, DomValue detail, bool bubbles, bool cancelable, bool composed) =>
        Interop.Dispatch(Handle!, name, detail.Json, detail.Parts, bubbles, cancelable, composed);
}
