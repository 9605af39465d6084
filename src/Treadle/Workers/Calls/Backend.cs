using Treadle.Workers.Copying;

namespace Treadle.Workers.Calls;

/// <summary>Where jobs wait and run: the JavaScript pool in a browser, the thread pool elsewhere.</summary>
internal abstract class Backend(WorkerPoolOptions options)
{
    public WorkerPoolOptions Options => options;

    public abstract WorkerPoolStatus Status { get; }

    /// <summary>
    /// Sends or freezes the job's request before it returns. Settles the job sooner or later, whatever happens.
    /// </summary>
    public abstract void Submit(Job job, Packet request);

    /// <summary>Removes a queued job, or asks a running one to stop.</summary>
    public abstract void Cancel(Job job);

    public abstract Task WarmUpAsync(int count);

    public abstract void Dispose();

    /// <summary>Infinite and over-long times become <see cref="int.MaxValue"/>.</summary>
    public static int Milliseconds(TimeSpan time) =>
        time < TimeSpan.Zero ? int.MaxValue : (int)Math.Min(Math.Ceiling(time.TotalMilliseconds), int.MaxValue);

    protected static ObjectDisposedException Disposed() => new(nameof(WorkerPool), "The pool was disposed.");
}

/// <summary>What a worker can be told outside a job. workers/worker.js knows these numbers too.</summary>
internal enum Notice
{
    Store = 1,
    Forget = 2,
    Signal = 3,
}

/// <summary>The caller's end of one worker.</summary>
internal abstract class WorkerLink
{
    private readonly Dictionary<int, Attachment> listeners = [];

    /// <summary>Makes the exception that says why the worker is gone, once it is.</summary>
    public Func<Exception>? Lost { get; private set; }

    public abstract void Tell(Notice notice, int id, Packet? packet = null);

    /// <summary>Counts the objects that live in the worker, which keep it from being retired.</summary>
    public abstract void Hold(bool more);

    public void Listen(int id, Attachment? listener)
    {
        lock (listeners)
        {
            if (listener is null)
            {
                listeners.Remove(id);
                return;
            }

            listeners[id] = listener;
        }

        if (Lost is { } reason)
        {
            listener.Lose(reason());
        }
    }

    public void Receive(int id, Packet packet)
    {
        Attachment? listener;
        lock (listeners)
        {
            listeners.TryGetValue(id, out listener);
        }

        listener?.Receive(this, new PacketReader(packet));
    }

    public void Lose(Func<Exception> reason)
    {
        List<Attachment> all;
        lock (listeners)
        {
            (Lost, all) = (reason, new(listeners.Values));
        }

        all.ForEach(listener => listener.Lose(reason()));
    }
}
