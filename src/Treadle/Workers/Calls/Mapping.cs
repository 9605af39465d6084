using Treadle.Workers.Copying;

namespace Treadle.Workers.Calls;

/// <summary>
/// Deals the items of a map out in chunks. A chunk is sized from the time that the last one took, and a worker hands
/// back what it could not finish in its time slice, so a run of costly items among cheap ones is spread out too.
/// </summary>
internal sealed class Mapping<TSource, TResult>(Caller caller, TSource[] items, CancellationToken token)
{
    /// <summary>Milliseconds. Long enough to hide a round trip; short enough for other calls to get a turn.</summary>
    private const int Slice = 40;

    private readonly TResult[] results = new TResult[items.Length];
    private readonly int lanes = caller.Backend.Options.MaxWorkers;
    private readonly List<(Job<TResult[]> Job, int Start, int Count)> running = [];

    /// <summary>Ranges that are still to be dealt out, the next one last.</summary>
    private readonly List<(int Start, int Count)> todo = [(0, items.Length)];

    private int left = items.Length;
    private int size = 1;
    private long startedAt;

    public async Task<TResult[]> RunAsync(Function function)
    {
        token.ThrowIfCancellationRequested();

        // The function goes to each worker once, however large its captures are.
        var shared = DataAttachment.Of(function, "this", PacketKind.Call);
        shared.Acquire();
        Task<TResult[]>? failed = null;
        int failedAt = int.MaxValue;
        for (bool accepted = false; ; accepted = true)
        {
            while (failed is null && left > 0 && running.Count < lanes)
            {
                Deal(shared, accepted);
            }

            if (running.Count == 0)
            {
                break;
            }

            Task<TResult[]> done = await Task.WhenAny(running.ConvertAll(chunk => chunk.Job.Task))
                .ConfigureAwait(false);
            int index = running.FindIndex(chunk => chunk.Job.Task == done);
            (Job<TResult[]> job, int start, int count) = running[index];
            running.RemoveAt(index);
            Exception? error = done.Exception?.InnerException;
            if (done.IsCompletedSuccessfully)
            {
                Collect(job, start, count);
            }
            else if (start > 0 && job.Worker is null && error is WorkerQueueFullException)
            {
                // The queue took the first chunk, and with it the call.
                PutBack(start, count);
            }
            else if (start < failedAt)
            {
                (failed, failedAt) = (done, start);
            }
        }

        shared.Release();
        if (failed?.Exception?.InnerException is WorkerTimeoutException && caller.Timeout < int.MaxValue)
        {
            throw new WorkerTimeoutException($"The call did not finish within its timeout of {caller.Timeout} ms.");
        }

        return failed is null ? results : await failed.ConfigureAwait(false);
    }

    private void Deal(DataAttachment function, bool accepted)
    {
        (int start, int available) = todo[^1];
        todo.RemoveAt(todo.Count - 1);

        // Chunks shrink towards the end, so that the workers finish together.
        int count = Math.Clamp(Math.Min(size, left / (2 * lanes)), 1, available);
        left -= available;
        PutBack(start + count, available - count);

        Job<TResult[]> job = caller.NewJob<TResult[]>(token);
        job.Unlimited = accepted;
        running.Add((job, start, count));
        if (
            startedAt != 0
            && caller.Timeout < int.MaxValue
            && (job.Timeout -= (int)(Environment.TickCount64 - startedAt)) <= 0
        )
        {
            job.Fail(new WorkerTimeoutException(""));
            return;
        }

        caller.Start(job, new MapOperation(function.Id, items.AsSpan(start, count).ToArray()), "source", function);
    }

    private void Collect(Job<TResult[]> job, int start, int count)
    {
        TResult[] part = job.Task.Result;
        part.CopyTo(results, start);
        PutBack(start + part.Length, count - part.Length);
        startedAt = startedAt == 0 ? job.StartedAt : startedAt;

        // Aim at half a slice, so that little is handed back and sent twice.
        long took = Math.Max(Environment.TickCount64 - job.StartedAt, 1);
        size = (int)Math.Clamp(part.Length * (Slice / 2L) / took, 1, Math.Min(8L * part.Length, 1 << 20));
    }

    private void PutBack(int start, int count)
    {
        if (count > 0)
        {
            todo.Add((start, count));
            left += count;
        }
    }

    private sealed class MapOperation(int functionId, TSource[] chunk) : Operation
    {
        public override async ValueTask<Packet> RunAsync(WorkerHost host)
        {
            var function = (Function)host.Fetch(functionId)!;
            var part = new TResult[chunk.Length];
            long deadline = Environment.TickCount64 + Slice;

            // Reading the clock costs more than a cheap item does.
            int stride = Math.Min(1 + (chunk.Length / 64), 16),
                done = 0;
            do
            {
                int end = Math.Min(done + stride, chunk.Length);
                if ((function.Shape & Shape.Async) == 0)
                {
                    for (var map = (Func<TSource, TResult>)function.Body; done < end; done++)
                    {
                        part[done] = map(chunk[done]);
                    }
                }
                else
                {
                    part[done] = await function.InvokeAsync<TSource, TResult>(chunk[done]).ConfigureAwait(false);
                    done++;
                }
            } while (done < chunk.Length && Environment.TickCount64 < deadline);

            return Reply.Return(done == part.Length ? part : part[..done]);
        }
    }
}
