using System.Buffers;

namespace Treadle.Kernels;

/// <summary>Gives whatever chunks are ready to their kernel together, on a limited number of threads.</summary>
internal sealed class ChunkBatcher(int maxWorkers)
{
    private const int MostChunks = 32;
    private const int SliceMilliseconds = 8;

    private readonly List<Ready> ready = [];
    private int busy;

    public int Workers { get; private set; }

    public Task RunAsync(Ready chunk)
    {
        lock (ready)
        {
            ready.Add(chunk);
            if (Workers < maxWorkers)
            {
                Workers++;
                _ = Task.Run(WorkAsync);
            }
        }

        return chunk.Done.Task;
    }

    /// <returns>What the kernel threw, after which the states are unchanged.</returns>
    private static unsafe Exception? Run(ReadOnlySpan<Ready> batch)
    {
        int size = batch[0].Call.StateSize;
        byte[] states = ArrayPool<byte>.Shared.Rent(batch.Length * size);
        var pins = new MemoryHandle[batch.Length];
        ChunkSlot* slots = stackalloc ChunkSlot[batch.Length];
        try
        {
            for (int i = 0; i < batch.Length; i++)
            {
                pins[i] = batch[i].Bytes.Pin();
                slots[i] = new()
                {
                    Bytes = (byte*)pins[i].Pointer,
                    Length = batch[i].Bytes.Length,
                    IsLast = batch[i].IsLast ? 1 : 0,
                };
                batch[i].State.CopyTo(states.AsSpan(i * size));
            }

            fixed (byte* first = states)
            {
                batch[0].Call.Job.Run(slots, first, batch.Length);
            }

            for (int i = 0; i < batch.Length; i++)
            {
                states.AsSpan(i * size, size).CopyTo(batch[i].State);
            }

            return null;
        }
        catch (Exception exception)
        {
            return exception;
        }
        finally
        {
            Array.ForEach(pins, pin => pin.Dispose());
            ArrayPool<byte>.Shared.Return(states);
        }
    }

    private async Task WorkAsync()
    {
        for (long yieldAt = 0; Take() is { } batch; )
        {
            Ready[] live = Array.FindAll(batch, chunk => !chunk.Call.Token.IsCancellationRequested);
            Exception? fault = live.Length == 0 ? null : Run(live);
            foreach (Ready chunk in batch)
            {
                // After a fault each chunk runs alone, so that only the source at fault fails.
                // Completing a chunk queues that source's next one on this thread, which keeps batches full.
                _ =
                    chunk.Call.Token.IsCancellationRequested ? chunk.Done.TrySetCanceled(chunk.Call.Token)
                    : fault is not null && Run([chunk]) is { } own ? chunk.Done.TrySetException(own)
                    : chunk.Done.TrySetResult();
            }

            Interlocked.Decrement(ref busy);
            if (OperatingSystem.IsBrowser() && Environment.TickCount64 >= yieldAt)
            {
                await Task.Delay(1).ConfigureAwait(false);
                yieldAt = Environment.TickCount64 + SliceMilliseconds;
            }
        }
    }

    private Ready[]? Take()
    {
        lock (ready)
        {
            if (ready.MaxBy(chunk => chunk.Call.Priority)?.Call is not { } first)
            {
                Workers--;
                return null;
            }

            // A share is left for each idle thread. Interpreted C# must not hold the page for long.
            int idle = maxWorkers - (Interlocked.Increment(ref busy) - 1);
            int count = OperatingSystem.IsBrowser() ? 1 : Math.Min(MostChunks, (ready.Count + idle - 1) / idle);
            Ready[] batch =
            [
                .. ready
                    .Where(chunk =>
                        chunk.Call.Priority == first.Priority
                        && Equals(chunk.Call.Job.Delegates.First, first.Job.Delegates.First)
                    )
                    .Take(count),
            ];
            ready.RemoveAll(chunk => Array.IndexOf(batch, chunk) >= 0);
            return batch;
        }
    }

    internal sealed class Ready(ChunkCall call, int index, ReadOnlyMemory<byte> bytes, bool isLast)
    {
        public ChunkCall Call => call;

        public ReadOnlyMemory<byte> Bytes => bytes;

        public bool IsLast => isLast;

        public Span<byte> State => call.States.AsSpan(index * call.StateSize, call.StateSize);

        public TaskCompletionSource Done { get; } = new();
    }
}
