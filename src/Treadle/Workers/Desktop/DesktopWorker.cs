using System.Diagnostics.CodeAnalysis;
using Treadle.Workers.Calls;
using Treadle.Workers.Copying;

namespace Treadle.Workers.Desktop;

/// <summary>A job's place in a queue.</summary>
internal sealed class Ticket(Job job, Packet request, long order) : IComparable<Ticket>
{
    public Job Job => job;

    public Packet Request => request;

    public DesktopWorker? Worker { get; set; }

    /// <summary>Why the running job was asked to stop.</summary>
    public Exception? Stopping { get; set; }

    private long Order => order;

    public int CompareTo(Ticket? other) => (other!.Job.Priority, Order).CompareTo((job.Priority, other.Order));
}

/// <summary>Its properties are guarded by the backend's lock.</summary>
[SuppressMessage("Design", "CA1001", Justification = "Removing the worker clears its alarm.")]
internal sealed class DesktopWorker : WorkerLink
{
    private readonly DesktopBackend backend;
    private readonly WorkerHost host;
    private Timer? alarm;

    public DesktopWorker(DesktopBackend backend)
    {
        this.backend = backend;
        host = new(Receive) { Crashed = cause => backend.Remove(this, () => new WorkerLostException($"The worker crashed. {cause}")) };
    }

    public SortedSet<Ticket> Pinned { get; } = [];

    public Ticket? Running { get; set; }

    public Func<Exception>? Removed { get; set; }

    public int Holds { get; set; }

    public long Turn { get; set; }

    public override void Tell(Notice notice, int id, Packet? packet = null) => host.Receive(notice, id, packet);

    public override void Hold(bool more) => backend.Hold(this, more ? 1 : -1);

    /// <summary>Replaces the one thing that the worker waits for: its job's timeout, the grace period, or the idle timeout.</summary>
    public void SetAlarm(int milliseconds, Action? ring)
    {
        alarm?.Dispose();
        alarm = null;
        if (milliseconds < int.MaxValue)
        {
            using AsyncFlowControl flow = ExecutionContext.SuppressFlow();
            alarm = new(_ => ring!(), null, milliseconds, Timeout.Infinite);
        }
    }

    public async Task RunAsync(Ticket ticket)
    {
        ticket.Job.Starting(this);
        if (await host.RunAsync(ticket.Request, () => backend.StartClock(this, ticket)).ConfigureAwait(false) is { } reply)
        {
            // The next job may change the arrays that the reply refers to.
            backend.Finish(this, ticket, reply.Freeze());
        }
    }

    public void End(Func<Exception> reason)
    {
        Lose(reason);
        host.SharedPool?.EndWorkers();
    }
}
