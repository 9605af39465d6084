using System.Runtime.ExceptionServices;

namespace Treadle.Kernels;

/// <summary>
/// Loops on desktop and server .NET. Unlike <c>Parallel.For</c>, a fault arrives as itself, as it does in the browser.
/// </summary>
internal sealed class ThreadLoops(int maxWorkers) : LoopRunner(maxWorkers)
{
    // As long as the browser waits before it ends a worker. A thread cannot be ended, but the call still settles.
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(1);

    public override ParallelKernelStatus Status =>
        new(ParallelKernelMode.Threads, "This is not a browser, so loops run as C# on the thread pool.", MaxWorkers, 0);

    protected override async Task StartAsync(ParallelJob job, int from, int to, CancellationToken token)
    {
        long next = from,
            count = (long)to - from;
        int workers = (int)Math.Min(MaxWorkers, count);
        ExceptionDispatchInfo? fault = null;
        var stopped = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        using (token.Register(() => stopped.TrySetResult()))
        {
            var all = Task.WhenAll(Enumerable.Range(0, workers).Select(_ => Task.Run(Work, CancellationToken.None)));
            await Task.WhenAny(all, stopped.Task).ConfigureAwait(false);
            await all.WaitAsync(Grace, CancellationToken.None).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        fault?.Throw();
        token.ThrowIfCancellationRequested();

        void Work()
        {
            try
            {
                for (
                    long batch = 1, end;
                    !stopped.Task.IsCompleted && (end = Interlocked.Add(ref next, batch)) - batch < to;

                )
                {
                    batch = Math.Min(RunBatch(job, end - batch, Math.Min(end, to)), (count / workers / 16) + 1);
                }
            }
            catch (Exception exception)
            {
                Interlocked.CompareExchange(ref fault, ExceptionDispatchInfo.Capture(exception), null);
                stopped.TrySetResult();
            }
        }
    }
}
