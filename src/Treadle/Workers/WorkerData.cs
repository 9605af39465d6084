using Treadle.Workers.Calls;
using Treadle.Workers.Copying;

namespace Treadle;

/// <summary>
/// Large read-only data for many calls. Capture it and read <see cref="Value"/>: each worker is sent the data once,
/// and keeps it until this is disposed of.
/// </summary>
public sealed class WorkerData<T> : IDisposable
{
    private readonly object gate = new();
    private DataAttachment? attachment;
    private bool disposed;

    /// <summary>Takes a copy of <paramref name="value"/> for the workers, so later changes do not reach them.</summary>
    /// <exception cref="WorkerCopyException">The value cannot cross.</exception>
    public WorkerData(T value)
    {
        Value = value;
        _ = Attachment;
    }

    private WorkerData(T value, None received) => Value = value;

    /// <summary>The original where this was created, and a worker's own copy there. Do not change it.</summary>
    public T Value { get; }

    internal DataAttachment Attachment
    {
        get
        {
            lock (gate)
            {
                ObjectDisposedException.ThrowIf(disposed, this);
                if (attachment is null)
                {
                    attachment = DataAttachment.Of(Value, "value", PacketKind.Data);
                    attachment.Acquire();
                }

                return attachment;
            }
        }
    }

    /// <summary>Frees the workers' copies, once the calls that were already made have ended.</summary>
    public void Dispose()
    {
        lock (gate)
        {
            attachment?.Release();
            (attachment, disposed) = (null, true);
        }
    }

    /// <summary>
    /// A worker's stand-in, which copies the data again only if it is passed on to workers of its own.
    /// </summary>
    internal static WorkerData<T> Received(T value) => new(value, default);
}
