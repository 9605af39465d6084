using System.Globalization;
using Treadle.Workers.Copying;

namespace Treadle.Workers.Calls;

/// <summary>The caller's end of one operation.</summary>
internal abstract class Job(Backend backend, CancellationToken token)
{
    /// <summary>The number under which a backend knows the job, or whatever else it keeps for it.</summary>
    public int Id;
    public object? Ticket;

    public int Priority;
    public int Timeout = int.MaxValue;

    /// <summary>
    /// Set for the later parts of work that was already accepted, which a full queue must not refuse.
    /// </summary>
    public bool Unlimited;
    public bool IsScript;

    /// <summary>
    /// The same for calls of one synchronous method, which the browser's pool may batch if they prove quick; otherwise
    /// 0.
    /// </summary>
    public int Kind;
    public WorkerLink? Pinned;

    /// <summary>Known only if the job has attachments.</summary>
    public WorkerLink? Worker;
    public long StartedAt;
    public List<Attachment>? Attachments;

    private CancellationTokenRegistration registration;
    private Exception? aborted;
    private int settled;

    public Backend Backend => backend;

    public CancellationToken Token => token;

    public bool IsSettled => settled != 0;

    /// <summary>Copies the operation and queues it. Never throws: every failure goes to the job's task.</summary>
    /// <param name="operation">What the worker is to do.</param>
    /// <param name="name">What to call the operation's own data in an error.</param>
    /// <param name="extras">Attachments that the operation refers to by number.</param>
    public void Start(Operation operation, string name, params ReadOnlySpan<Attachment?> extras)
    {
        try
        {
            token.ThrowIfCancellationRequested();
            var writer = new PacketWriter(name, PacketKind.Call);
            foreach (Attachment? extra in extras)
            {
                if (extra is not null)
                {
                    writer.Attach(extra);
                }
            }

            writer.WriteString(CultureInfo.CurrentCulture.Name);
            writer.WriteString(CultureInfo.CurrentUICulture.Name);
            writer.Write(operation);
            Start(writer.ToPacket());
        }
        catch (Exception error)
        {
            Fail(error);
        }
    }

    public void Start(Packet request)
    {
        Attachments = request.Attachments;
        Attachments?.ForEach(static each => each.Acquire());
        backend.Submit(this, request);
        if (token.CanBeCanceled)
        {
            registration = token.UnsafeRegister(static job => ((Job)job!).Backend.Cancel((Job)job), this);
            Interlocked.MemoryBarrier();
            if (IsSettled)
            {
                registration.Unregister();
            }
        }
    }

    /// <summary>Called by the backend just before the request goes to its worker.</summary>
    public void Starting(WorkerLink worker)
    {
        (Worker, StartedAt) = (worker, Environment.TickCount64);
        Attachments?.ForEach(each => each.Reach(worker, this));
    }

    /// <summary>Called by the backend when the running job is cancelled or times out.</summary>
    public void Stopping() => Attachments?.ForEach(static each => each.Stop());

    /// <summary>Cancels the job, and has it fail with <paramref name="error"/> however it ends.</summary>
    public void Abort(Exception error)
    {
        aborted ??= error;
        backend.Cancel(this);
    }

    public void Finish(Packet reply)
    {
        Exception? error = null;
        try
        {
            var reader = new PacketReader(reply);
            if (reader.ReadInt() == Reply.Threw)
            {
                error = reader.Read<Exception>();
            }
            else
            {
                ReadResult(reader);
            }
        }
        catch (Exception unreadable)
        {
            error = unreadable;
        }

        End(error);
    }

    public void Fail(Exception error) => End(error);

    /// <summary>Keeps the result for <see cref="Settle"/>.</summary>
    protected abstract void ReadResult(PacketReader reader);

    /// <param name="error">Null for success.</param>
    /// <param name="cancelledBy">The caller's token that the error is due to, if any.</param>
    protected abstract void Settle(Exception? error, CancellationToken cancelledBy);

    private void End(Exception? error)
    {
        if (Interlocked.Exchange(ref settled, 1) == 0)
        {
            registration.Unregister();
            Attachments?.ForEach(static each => each.Release());
            Settle(aborted ?? error, (aborted ?? error) is OperationCanceledException ? CancelledToken() : default);
        }
    }

    private CancellationToken CancelledToken() =>
        token.IsCancellationRequested
            ? token
            : (
                Attachments?.Find(each => each is TokenAttachment { Token.IsCancellationRequested: true })
                as TokenAttachment
            )?.Token
                ?? default;
}

internal class Job<T>(Backend backend, CancellationToken token) : Job(backend, token)
{
    // In a browser, a continuation that is queued waits for a timer, which takes longer than the whole call.
    private readonly TaskCompletionSource<T> completion = new(
        OperatingSystem.IsBrowser() ? default : TaskCreationOptions.RunContinuationsAsynchronously
    );

    private T result = default!;

    public Task<T> Task => completion.Task;

    protected virtual T Read(PacketReader reader) => reader.Read<T>();

    protected sealed override void ReadResult(PacketReader reader) => result = Read(reader);

    protected sealed override void Settle(Exception? error, CancellationToken cancelledBy)
    {
        if (error is null)
        {
            completion.SetResult(result);
        }
        else if (cancelledBy.IsCancellationRequested)
        {
            completion.SetCanceled(cancelledBy);
        }
        else
        {
            completion.SetException(error);
        }
    }
}
