namespace Treadle.Kernels;

/// <summary>
/// A limited number of chunk buffers, which go to the highest priority first, and then to the earliest source.
/// </summary>
internal sealed class ChunkBuffers(int count, int size)
{
    private readonly PriorityQueue<TaskCompletionSource, (long, long)> waiting = new();
    private readonly Stack<byte[]> spare = [];
    private int leased,
        arrays;

    public long Bytes => (long)arrays * size;

    public async ValueTask<Lease> TakeAsync((int Priority, long Order) rank, CancellationToken token)
    {
        token.ThrowIfCancellationRequested();
        TaskCompletionSource turn;
        lock (waiting)
        {
            if (leased < count)
            {
                leased++;
                return new(this);
            }

            waiting.Enqueue(
                turn = new(TaskCreationOptions.RunContinuationsAsynchronously),
                (-(long)rank.Priority, rank.Order)
            );
        }

        using (token.Register(() => turn.TrySetCanceled(token)))
        {
            await turn.Task.ConfigureAwait(false);
        }

        return new(this);
    }

    private byte[] TakeArray()
    {
        lock (waiting)
        {
            arrays += spare.Count == 0 ? 1 : 0;
            return spare.TryPop(out byte[]? array) ? array : System.Buffers.ArrayPool<byte>.Shared.Rent(size);
        }
    }

    private void Give(byte[]? array)
    {
        lock (waiting)
        {
            if (array is not null)
            {
                spare.Push(array);
            }

            while (waiting.TryDequeue(out TaskCompletionSource? next, out _))
            {
                if (next.TrySetResult())
                {
                    return;
                }
            }

            // An idle reader holds no memory.
            for (leased--; leased == 0 && spare.TryPop(out array); arrays--)
            {
                System.Buffers.ArrayPool<byte>.Shared.Return(array);
            }
        }
    }

    /// <summary>The right to one buffer. A source that is in memory never asks for the buffer itself.</summary>
    internal sealed class Lease(ChunkBuffers owner) : IDisposable
    {
        private byte[]? array;

        public byte[] Buffer => array ??= owner.TakeArray();

        public void Dispose() => owner.Give(array);
    }
}
