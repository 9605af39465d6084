using Treadle.Workers.Calls;
using Treadle.Workers.Copying;

namespace Treadle.Workers.Desktop;

/// <summary>
/// The rules of pool/pool.js on the thread pool. A worker here is only a place for state and for one job at a time.
/// A thread cannot be killed, so replacing a worker means abandoning its job. Jobs are settled outside the lock.
/// </summary>
internal sealed class DesktopBackend(WorkerPoolOptions options, DesktopWorker? creator) : Backend(options)
{
    private readonly Lock gate = new();
    private readonly List<DesktopWorker> workers = [];
    private readonly SortedSet<Ticket> queue = [];
    private long turns;
    private bool disposed;

    /// <summary>The worker that the pool belongs to, if any.</summary>
    public DesktopWorker? Creator => creator;

    /// <summary>
    /// The pool for the running code. In a browser, a static field gives each worker a pool of its own. Here the field
    /// is shared, and a worker that used the same pool could wait behind itself.
    /// </summary>
    public DesktopBackend Local =>
        DesktopWorker.Current is { } worker && worker != creator && !disposed ? worker.StandInFor(this) : this;

    public override WorkerPoolStatus Status
    {
        get
        {
            lock (gate)
            {
                return new(
                    workers.Count,
                    workers.Count(worker => worker.Running is not null),
                    queue.Count + workers.Sum(worker => worker.Pinned.Count)
                );
            }
        }
    }

    public override void Submit(Job job, Packet request)
    {
        request.Freeze();
        Exception? refusal;
        lock (gate)
        {
            var ticket = new Ticket(job, request, ++turns);
            job.Ticket = ticket;
            refusal = disposed ? Disposed() : (job.Pinned as DesktopWorker)?.Refusal();
            if (refusal is null)
            {
                Grow(Options.Scheduling == WorkerScheduling.RoundRobin ? Options.MaxWorkers : Options.MinWorkers);
                QueueOf(job).Add(ticket);
                Dispatch();
                if (
                    !job.Unlimited
                    && Options.QueueLimit < int.MaxValue
                    && Status.Queued > Options.QueueLimit
                    && QueueOf(job).Remove(ticket)
                )
                {
                    refusal = new WorkerQueueFullException(
                        $"The pool's queue is at its limit of {Options.QueueLimit} calls."
                    );
                }
            }
        }

        if (refusal is not null)
        {
            job.Fail(refusal);
        }
    }

    public override void Cancel(Job job)
    {
        var ticket = (Ticket)job.Ticket!;
        var reason = new OperationCanceledException("The call was cancelled.", job.Token);
        bool wasQueued;
        lock (gate)
        {
            wasQueued = QueueOf(job).Remove(ticket);
        }

        if (wasQueued)
        {
            job.Fail(reason);
        }
        else
        {
            Stop(ticket, reason);
        }
    }

    public override Task WarmUpAsync(int count)
    {
        lock (gate)
        {
            Grow(disposed ? 0 : count);
            return disposed ? Task.FromException(Disposed()) : Task.CompletedTask;
        }
    }

    public override void Dispose()
    {
        Ticket[] queued;
        DesktopWorker[] all;
        lock (gate)
        {
            (disposed, queued, all) = (true, [.. queue], [.. workers]);
            queue.Clear();
        }

        Array.ForEach(all, worker => Remove(worker, Disposed));
        Array.ForEach(queued, ticket => ticket.Job.Fail(Disposed()));
    }

    /// <summary>Asks a running job to stop, and gives it the grace period to do so.</summary>
    public void Stop(Ticket ticket, Exception reason)
    {
        lock (gate)
        {
            if (ticket.Worker is not { } worker || worker.Running != ticket || ticket.Stopping is not null)
            {
                return;
            }

            ticket.Stopping = reason;
            int grace = Milliseconds(Options.GracePeriod);
            string cause =
                $"The worker was replaced, because a call on it {(reason is TimeoutException ? "timed out" : "was cancelled")} and did not stop within {grace} ms.";
            worker.SetAlarm(grace, () =>
                Remove(worker, () => new WorkerLostException(cause), () => worker.Running == ticket)
            );
        }

        ticket.Job.Stopping();
        if (reason is TimeoutException)
        {
            ticket.Job.Fail(reason);
        }
    }

    /// <summary>
    /// Called once the worker has read the request, since a job that settles lets go of its attachments.
    /// </summary>
    public void StartClock(DesktopWorker worker, Ticket ticket)
    {
        lock (gate)
        {
            int limit = ticket.Job.Timeout;
            if (worker.Running == ticket && ticket.Stopping is null)
            {
                worker.SetAlarm(limit, () =>
                    Stop(
                        ticket,
                        new WorkerTimeoutException($"The call did not finish within its timeout of {limit} ms.")
                    )
                );
            }
        }
    }

    public void Finish(DesktopWorker worker, Ticket ticket, Packet reply)
    {
        lock (gate)
        {
            if (worker.Running != ticket)
            {
                return;
            }

            worker.Running = null;
            Rest(worker);
            Dispatch();
        }

        ticket.Job.Finish(reply);
    }

    public void Hold(DesktopWorker worker, int change)
    {
        lock (gate)
        {
            worker.Holds += change;
            if (worker.Running is null && worker.Removed is null)
            {
                Rest(worker);
            }
        }
    }

    /// <summary>Ends a worker, if <paramref name="condition"/> still holds under the lock.</summary>
    public void Remove(DesktopWorker worker, Func<Exception> reason, Func<bool>? condition = null)
    {
        Ticket? running;
        Ticket[] pinned;
        lock (gate)
        {
            if (condition?.Invoke() == false || !workers.Remove(worker))
            {
                return;
            }

            (running, pinned, worker.Running, worker.Removed) = (worker.Running, [.. worker.Pinned], null, reason);
            worker.Pinned.Clear();
            worker.SetAlarm(int.MaxValue, null);
            Grow(disposed ? 0 : Options.MinWorkers);
            Dispatch();
        }

        worker.End(reason);
        running?.Job.Stopping();
        running?.Job.Fail(running.Stopping ?? reason());
        Array.ForEach(pinned, ticket => ticket.Job.Fail(reason()));
    }

    private SortedSet<Ticket> QueueOf(Job job) => (job.Pinned as DesktopWorker)?.Pinned ?? queue;

    private void Rest(DesktopWorker worker) =>
        worker.SetAlarm(Milliseconds(Options.IdleTimeout), () =>
            Remove(
                worker,
                () => new WorkerLostException("The worker was idle for too long."),
                () => worker is { Running: null, Holds: 0 } && workers.Count > Options.MinWorkers
            )
        );

    private void Grow(int count)
    {
        while (workers.Count < count)
        {
            workers.Add(new(this));
            Rest(workers[^1]);
        }
    }

    private void Dispatch()
    {
        while (!disposed && queue.Min is { } next && Pick(next) is { } free)
        {
            Start(free, next);
        }

        foreach (DesktopWorker worker in workers)
        {
            if (!disposed && worker.Running is null && worker.Pinned.Min is { } pinned)
            {
                Start(worker, pinned);
            }
        }
    }

    private DesktopWorker? Pick(Ticket next)
    {
        bool rotate = Options.Scheduling == WorkerScheduling.RoundRobin;
        DesktopWorker? best = workers
            .Where(worker => worker.Running is null && !(worker.Pinned.Min?.CompareTo(next) < 0))
            .MinBy(worker => rotate ? (0, worker.Turn) : (worker.Holds, -worker.Turn));
        if ((best is null || (best.Holds > 0 && !rotate)) && workers.Count < Options.MaxWorkers)
        {
            Grow(workers.Count + 1);
            return workers[^1];
        }

        return best;
    }

    private void Start(DesktopWorker worker, Ticket ticket)
    {
        QueueOf(ticket.Job).Remove(ticket);
        (worker.Running, worker.Turn, ticket.Worker) = (ticket, ++turns, worker);
        worker.SetAlarm(int.MaxValue, null);
        ThreadPool.UnsafeQueueUserWorkItem(_ => _ = worker.RunAsync(ticket), null);
    }
}
