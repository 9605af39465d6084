namespace Treadle.Contracts.Workers;

/// <summary>What the worker cases share.</summary>
internal static class WorkerSupport
{
    /// <summary>A worker takes a moment to start, so cases that leave it as they found it share this one. Its grace period is long, so a call that stops did so itself.</summary>
    public static WorkerPool One => field ??= new(new() { MaxWorkers = 1, GracePeriod = TimeSpan.FromMinutes(5) });

    public static WorkerPool Two => field ??= new(new() { MaxWorkers = 2, MinWorkers = 2 });

    /// <summary>Tells runtimes apart. On the desktop all workers have the same.</summary>
    public static Guid RuntimeId { get; } = Guid.NewGuid();

    /// <summary>Whether a synchronous loop sees its token, which in a browser takes shared memory. WebKitGTK has none.</summary>
    public static bool LoopsSeeTokens =>
        !OperatingSystem.IsBrowser() || (Settings.Get("isolated") == "true" && Settings.Get("engine") != "webkit");

    /// <summary>For cases that end a worker in the middle of an endless loop.</summary>
    public static void NeedsLoopsToEnd()
    {
        if (Settings.Get("engine") == "webkit")
        {
            Check.Skip("In WebKitGTK, a run with workers that are ended in an endless loop does not finish in time.");
        }
    }

    /// <summary>Copies a value to a worker and back.</summary>
    public static Task<T> EchoAsync<T>(T value) => One.RunAsync(() => value);

    public static WorkerPool Impatient() => new(new() { MaxWorkers = 1, GracePeriod = TimeSpan.FromMilliseconds(30) });

    /// <summary>Never looks at a token. A desktop thread cannot be killed, so there it ends by itself, long after the case.</summary>
    public static void Hang(IProgress<int>? started = null)
    {
        started?.Report(0);
        if (!OperatingSystem.IsBrowser())
        {
            Thread.Sleep(TimeSpan.FromSeconds(20));
            return;
        }

        while (true) { }
    }

    public static void Spin(int milliseconds)
    {
        for (long end = Environment.TickCount64 + milliseconds; Environment.TickCount64 < end; ) { }
    }

    /// <summary>Takes reports at once, where <see cref="Progress{T}"/> would post them.</summary>
    public static IProgress<T> OnReport<T>(Action<T> handler) => new Direct<T>(handler);

    /// <summary>Occupies a worker until the returned function is called.</summary>
    public static async Task<Func<Task>> BlockAsync(WorkerPool pool)
    {
        var (stop, running) = (
            new CancellationTokenSource(),
            new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously)
        );
        (CancellationToken token, IProgress<int> started) = (stop.Token, OnReport<int>(_ => running.SetResult()));
        Task call = pool.RunAsync(async () =>
        {
            started.Report(0);
            await Task.Delay(Timeout.Infinite, token);
        });
        await await Task.WhenAny(running.Task, call);
        return () =>
        {
            stop.Cancel();
            return Check.ThrowsAsync<OperationCanceledException>(() => call);
        };
    }

    private sealed class Direct<T>(Action<T> handler) : IProgress<T>
    {
        public void Report(T value) => handler(value);
    }
}
