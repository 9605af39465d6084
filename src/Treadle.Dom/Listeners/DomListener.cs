using System.Runtime.InteropServices.JavaScript;

namespace Treadle.Dom;

/// <summary>A subscription to an event. Disposing of it unsubscribes; the garbage collector never does.</summary>
public sealed class DomListener : IDisposable
{
    // JavaScript knows a listener by its number alone, so removing the entry frees everything at once.
    private static readonly Dictionary<int, DomListener> Active = [];
    private static int lastId;

    private readonly int id;
    private readonly DomEvent domEvent;
    private readonly Action<Exception>? onError;
    private Func<DomEventArgs, Task>? handler;
    private bool forgotten;

    internal DomListener(
        DomTarget target,
        DomEvent domEvent,
        DomListenerOptions? options,
        Func<DomEventArgs, Task> handler,
        Action<Exception>? onError = null
    )
    {
        ArgumentNullException.ThrowIfNull(domEvent);
        (Target, Options, this.domEvent, this.onError) = (
            target,
            options ?? DomListenerOptions.Default,
            domEvent,
            onError
        );
        if (target.Handle is null)
        {
            return;
        }

        if (lastId == 0)
        {
            Interop.DeliverTo(static (id, raised) => Active.GetValueOrDefault(id)?.Deliver(raised));
        }

        id = ++lastId;
        Interop.Listen(id, target.Handle, domEvent.Name, Options.Capture, Options.Passive);
        this.handler = handler;
        Active.Add(id, this);
    }

    /// <summary>What is listened to.</summary>
    public DomTarget Target { get; }

    /// <summary>The event's name in the DOM.</summary>
    public string EventName => domEvent.Name;

    /// <summary>The phase in which the listener hears the event.</summary>
    public DomEventPhase Phase => Options.Capture ? DomEventPhase.Capture : DomEventPhase.Bubble;

    /// <summary>Whether the handler can still be called. It is false outside a browser.</summary>
    public bool IsActive => handler is not null;

    internal DomListenerOptions Options { get; }

    /// <summary>
    /// Keeps the listener, and its target, for the life of the page: <see cref="Dispose"/> then does nothing.
    /// </summary>
    public void Forget() => forgotten = true;

    /// <summary>Unsubscribes, and lets go of the handler.</summary>
    public void Dispose()
    {
        if (!forgotten)
        {
            End();
        }
    }

    private void End()
    {
        if (IsActive)
        {
            handler = null;
            Active.Remove(id);
            Interop.Unlisten(id);
        }
    }

    private void Deliver(JSObject raised)
    {
        Func<DomEventArgs, Task> handle = handler!;
        if (Options.Once)
        {
            End();
        }

        DomEventArgs? args = null;
        try
        {
            args = domEvent.Read(raised);
            args.Listener = this;
            Task handled = handle(args);
            if (!handled.IsCompletedSuccessfully)
            {
                args.Keep();
                _ = ObserveAsync(handled);
            }
        }
        catch (Exception error)
        {
            Report(error);
        }
        finally
        {
            args?.Listener = null;
        }
    }

    private async Task ObserveAsync(Task handled)
    {
        try
        {
            await handled;
        }
        catch (OperationCanceledException)
        {
            // As in Blazor, a cancelled handler has not failed.
        }
        catch (Exception error)
        {
            Report(error);
        }
    }

    private void Report(Exception error)
    {
        if (onError is null)
        {
            Interop.Report($"A listener for \"{EventName}\" failed. {error}");
        }
        else
        {
            onError(error);
        }
    }
}
