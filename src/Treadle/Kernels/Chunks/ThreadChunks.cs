using System.Buffers;

namespace Treadle.Kernels;

/// <summary>
/// A reader outside the browser, and in a browser whose kernel was not compiled. Each source reads one chunk ahead.
/// </summary>
internal sealed class ThreadChunks
{
    private const int BuffersPerWorker = 32,
        SmallestChunk = 4096,
        LargestChunk = 256 << 10;
    private const int ProgressMilliseconds = 50;

    // A thread cannot be ended, nor a stream made to answer, but the call still settles.
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(1);

    private readonly int chunkBytes;
    private readonly ChunkBuffers buffers;
    private readonly ChunkBatcher batcher;
    private int running,
        unfinished;
    private long lastOrder;

    public ThreadChunks(int maxWorkers, int maxBufferBytes)
    {
        // As in chunks/reader.js, so that a kernel sees the same chunks.
        int share = maxBufferBytes / (2 * BuffersPerWorker * SmallestChunk);
        maxWorkers = Math.Min(maxWorkers, share);
        chunkBytes = Math.Min(LargestChunk, SmallestChunk * (share / maxWorkers));
        buffers = new(maxWorkers * BuffersPerWorker, chunkBytes);
        batcher = new(maxWorkers);
    }

    public ChunkReaderStatus Status => new(batcher.Workers, running, Math.Max(0, unfinished - running), buffers.Bytes);

    public async Task RunAsync(ChunkCall call)
    {
        if (OperatingSystem.IsBrowser())
        {
            await ChunkHost.LoadAsync().WaitAsync(call.Token).ConfigureAwait(false);
        }

        var tally = new Lock();
        long bytes = 0,
            reportAt = 0;
        int ended = 0;

        // The longest go first, so that none of them is left to run alone at the end.
        int[] order =
        [
            .. Enumerable
                .Range(0, call.Sources.Length)
                .OrderByDescending(index => call.Sources[index].Length ?? long.MaxValue),
        ];
        var all = Task.WhenAll(order.Select(index => FeedAsync(call, index, Advance)));
        await all.WaitAsync(call.Token)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ForceYielding);
        if (call.Token.IsCancellationRequested)
        {
            await all.WaitAsync(Grace, CancellationToken.None).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            call.Token.ThrowIfCancellationRequested();
        }

        await all.ConfigureAwait(false);

        void Advance(int moreBytes, int moreEnded)
        {
            lock (tally)
            {
                (bytes, ended) = (bytes + moreBytes, ended + moreEnded);
                if (ended == order.Length || Environment.TickCount64 >= reportAt)
                {
                    reportAt = Environment.TickCount64 + ProgressMilliseconds;
                    call.Report(bytes, ended);
                }
            }
        }
    }

    private static async Task<ReadOnlyMemory<byte>> ReadAsync(
        ByteSource source,
        long offset,
        int length,
        ChunkBuffers.Lease lease,
        CancellationToken token
    )
    {
        if (source.Stream is null && source.Blob is null)
        {
            return source.Memory.Slice((int)offset, length);
        }

        Memory<byte> buffer = lease.Buffer.AsMemory(0, length);
        long from = (source.Offset ?? 0) + offset;
        int count = 0;
        try
        {
            if (source.Stream is not null)
            {
                count = await source.Stream.ReadAsync(from, buffer, token).ConfigureAwait(false);
            }
            else if (OperatingSystem.IsBrowser())
            {
                using MemoryHandle pin = buffer.Pin();
                count = await ChunkHost
                    .ReadBlobAsync(source.Blob!, from, length, ChunkHost.AddressOf(pin))
                    .ConfigureAwait(false);
            }
        }
        catch (Exception exception)
        {
            throw source.Unreadable(exception.Message, exception);
        }

        return count == length || source.Expected is null
            ? buffer[..count]
            : throw source.Unreadable($"It ended after {offset + count} of its {source.Expected} bytes.");
    }

    private async Task FeedAsync(ChunkCall call, int index, Action<int, int> advance)
    {
        ByteSource source = call.Sources[index];
        (int Priority, long Order) rank = (call.Priority, Interlocked.Increment(ref lastOrder));
        Task consumed = Task.CompletedTask;
        bool started = false;
        Interlocked.Increment(ref unfinished);
        try
        {
            for (long offset = 0; ; )
            {
                ChunkBuffers.Lease? lease = await buffers.TakeAsync(rank, call.Token).ConfigureAwait(false);
                try
                {
                    if (!started)
                    {
                        started = true;
                        Interlocked.Increment(ref running);

                        // A stream may read synchronously, and the caller's thread is not the place for that.
                        await Task.CompletedTask.ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
                    }

                    int length = (int)Math.Min(chunkBytes, source.Expected - offset ?? chunkBytes);
                    ReadOnlyMemory<byte> bytes = await ReadAsync(source, offset, length, lease, call.Token)
                        .ConfigureAwait(false);
                    await consumed.ConfigureAwait(false);
                    offset += bytes.Length;
                    bool isLast = bytes.Length < chunkBytes || offset == source.Expected;
                    (consumed, lease) = (ConsumeAsync(new(call, index, bytes, isLast), lease), null);
                    if (isLast)
                    {
                        break;
                    }
                }
                finally
                {
                    lease?.Dispose();
                }
            }

            await consumed.ConfigureAwait(false);
        }
        catch (Exception exception)
        {
            call.Errors[index] = exception;
            await consumed.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        Interlocked.Add(ref running, started ? -1 : 0);
        Interlocked.Decrement(ref unfinished);
        advance(0, 1);

        async Task ConsumeAsync(ChunkBatcher.Ready chunk, ChunkBuffers.Lease lease)
        {
            using (lease)
            {
                await batcher.RunAsync(chunk).ConfigureAwait(false);
            }

            advance(chunk.Bytes.Length, 0);
        }
    }
}
