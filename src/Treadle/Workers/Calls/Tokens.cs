using System.Runtime.CompilerServices;
using Treadle.Workers.Copying;

namespace Treadle.Workers.Calls;

/// <summary>
/// A captured token stays live: the worker has a source of its own, which is cancelled when the caller's is.
/// </summary>
internal sealed class TokenCodec : ValueCodec
{
    private const int Never = 0,
        Cancelled = -1;

    public override void Write(PacketWriter writer, ref byte value)
    {
        CancellationToken token = Unsafe.As<byte, CancellationToken>(ref value);
        if (!token.CanBeCanceled || token.IsCancellationRequested)
        {
            writer.WriteInt(token.CanBeCanceled ? Cancelled : Never);
            return;
        }

        if (!writer.IsLive)
        {
            throw writer.Trail.Refuse("a token stays live only when the lambda of a call captures it.");
        }

        Attachment attachment = writer.FindAttachment(token) ?? new TokenAttachment(token);
        writer.Attach(attachment);
        writer.WriteInt(attachment.Id);
    }

    public override void Read(PacketReader reader, ref byte value)
    {
        int id = reader.ReadInt();
        Unsafe.As<byte, CancellationToken>(ref value) = id > 0 ? reader.Host!.Token(id) : new(id == Cancelled);
    }
}

/// <summary>For <c>() => Work(source.Token)</c>: the worker gets a source that follows the caller's.</summary>
internal sealed class TokenSourceCodec : ValueCodec
{
    private readonly TokenCodec tokens = new();

    public override void Write(PacketWriter writer, ref byte value)
    {
        CancellationToken token = Unsafe.As<byte, CancellationTokenSource?>(ref value)?.Token ?? default;
        tokens.Write(writer, ref Unsafe.As<CancellationToken, byte>(ref token));
    }

    public override void Read(PacketReader reader, ref byte value)
    {
        // Only a null source has a token that can never be cancelled.
        int id = reader.ReadInt();
        Unsafe.As<byte, CancellationTokenSource?>(ref value) =
            id > 0 ? reader.Host!.Source(id)
            : id < 0 ? new(TimeSpan.Zero)
            : null;
    }
}

internal sealed class TokenAttachment(CancellationToken token) : Attachment
{
    /// <summary>Running jobs whose worker has not yet said that it saw the signal.</summary>
    private readonly List<Job> unaware = [];

    private CancellationTokenRegistration registration;
    private bool signalled;

    public CancellationToken Token => token;

    public override object Source => token;

    public override void Reach(WorkerLink worker, Job job)
    {
        base.Reach(worker, job);
        lock (Workers)
        {
            unaware.RemoveAll(each => each.IsSettled);
            if (!signalled && job.Token != token)
            {
                unaware.Add(job);
            }
        }
    }

    public override void Stop()
    {
        lock (Workers)
        {
            if (!signalled)
            {
                signalled = true;
                Workers.ForEach(worker => worker.Tell(Notice.Signal, Id));
            }
        }
    }

    public override void Receive(WorkerLink worker, PacketReader reader)
    {
        lock (Workers)
        {
            unaware.RemoveAll(job => job.Worker == worker);
        }
    }

    protected override void Introduce(WorkerLink worker)
    {
        worker.Listen(Id, this);
        if (signalled)
        {
            worker.Tell(Notice.Signal, Id);
        }
        else if (registration == default)
        {
            registration = token.UnsafeRegister(_ => OnCancelled(), null);
        }
    }

    protected override void Close() => registration.Unregister();

    // A synchronous loop may have no way to see the signal. Its call is then cancelled, as if it had been given the
    // token.
    private void OnCancelled()
    {
        Stop();
        if (OperatingSystem.IsBrowser())
        {
            foreach (Job job in unaware.ToArray())
            {
                Browser.BrowserBackend.AfterGrace(job, () => unaware.Contains(job));
            }
        }
    }
}
