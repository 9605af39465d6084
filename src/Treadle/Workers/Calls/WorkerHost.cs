using System.Globalization;
using System.Runtime.ExceptionServices;
using Treadle.Workers.Copying;

namespace Treadle.Workers.Calls;

/// <summary>The inside of one worker: runs operations, and keeps what attachments leave there.</summary>
/// <param name="post">Sends a message to the attachment with a number.</param>
internal sealed class WorkerHost(Action<int, Packet> post)
{
    // A browser's worker has a runtime to itself.
    private static WorkerHost? only;

    private readonly Dictionary<int, object?> items = [];

    public static WorkerHost? Current => OperatingSystem.IsBrowser() ? only : Desktop.DesktopWorker.Current?.Host;

    /// <summary>The number of the pool's <see cref="ServiceSetup"/>, or 0.</summary>
    public int ServicesId { get; private set; }

    /// <summary>The numbers of the remote objects and streams that live here.</summary>
    public List<int> Residents => field ??= [];

    /// <summary>Raised when the worker is no longer fit for use.</summary>
    public Action<string>? Crashed { get; init; }

    public void Post(int id, Packet packet) => post(id, packet);

    /// <summary>
    /// Reads a request, which in a browser must happen before the next message arrives, and starts it.
    /// </summary>
    /// <returns>The reply, or null if the worker crashed.</returns>
    public ValueTask<Packet?> RunAsync(Packet request, Action? onRead = null)
    {
        try
        {
            var reader = new PacketReader(request, this);
            Enter(reader.ReadString()!, reader.ReadString()!);
            Operation operation = reader.Read<Operation>();
            ServicesId = operation.ServicesId;
            onRead?.Invoke();
            ValueTask<Packet> reply = operation.RunAsync(this);
            return reply.IsCompletedSuccessfully ? new(reply.Result) : AwaitAsync(reply);
        }
        catch (Exception error)
        {
            return new(Failed(error));
        }
    }

    public void Receive(Notice notice, int id, Packet? packet)
    {
        if (notice == Notice.Store)
        {
            try
            {
                Store(id, new PacketReader(packet!, this).Read<object?>());
            }
            catch (Exception error)
            {
                Store(id, ExceptionDispatchInfo.Capture(error));
            }
        }
        else if (notice == Notice.Forget)
        {
            Remove(id);
        }
        else
        {
            Signal(id);
        }
    }

    public CancellationToken Token(int id) => Source(id).Token;

    public void Store(int id, object? value)
    {
        lock (items)
        {
            items[id] = value;
        }
    }

    /// <summary>Throws what went wrong, if the value could not be read.</summary>
    public object? Fetch(int id)
    {
        lock (items)
        {
            object? value = items[id];
            (value as ExceptionDispatchInfo)?.Throw();
            return value;
        }
    }

    public object? Remove(int id)
    {
        lock (items)
        {
            items.Remove(id, out object? value);
            return value;
        }
    }

    private async ValueTask<Packet?> AwaitAsync(ValueTask<Packet> reply)
    {
        try
        {
            return await reply.ConfigureAwait(false);
        }
        catch (Exception error)
        {
            return Failed(error);
        }
    }

    private Packet? Failed(Exception error)
    {
        if (error is not OutOfMemoryException)
        {
            return Reply.Throw(error);
        }

        // A WebAssembly heap never shrinks, and what was half built may be broken.
        Crashed?.Invoke($"It ran out of memory. {error}");
        return null;
    }

    public CancellationTokenSource Source(int id)
    {
        lock (items)
        {
            return (CancellationTokenSource)
                (items.TryGetValue(id, out object? source) ? source : items[id] = new CancellationTokenSource())!;
        }
    }

    private void Signal(int id)
    {
        CancellationTokenSource source = Source(id);
        if (!OperatingSystem.IsBrowser())
        {
            // The worker's code must not go on running on the caller's thread.
            _ = source.CancelAsync();
        }
        else if (!source.IsCancellationRequested)
        {
            post(id, new([], 0));
            try
            {
                source.Cancel();
            }
            catch (AggregateException error)
            {
                Crashed?.Invoke($"A callback of a cancelled token threw. {error}");
            }
        }
    }

    private void Enter(string culture, string uiCulture)
    {
        if (OperatingSystem.IsBrowser())
        {
            only = this;
        }

        // The last call may have changed them, too.
        if (
            !OperatingSystem.IsBrowser()
            || CultureInfo.CurrentCulture.Name != culture
            || CultureInfo.CurrentUICulture.Name != uiCulture
        )
        {
            (CultureInfo.CurrentCulture, CultureInfo.CurrentUICulture) = (
                CultureInfo.GetCultureInfo(culture),
                CultureInfo.GetCultureInfo(uiCulture)
            );
            if (OperatingSystem.IsBrowser())
            {
                (CultureInfo.DefaultThreadCurrentCulture, CultureInfo.DefaultThreadCurrentUICulture) = (
                    CultureInfo.CurrentCulture,
                    CultureInfo.CurrentUICulture
                );
            }
        }
    }
}
