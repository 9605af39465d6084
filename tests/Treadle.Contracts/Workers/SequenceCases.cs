using System.Runtime.CompilerServices;
using Treadle.Contracts;
using Treadle.Contracts.Workers;
using static Treadle.Contracts.Workers.WorkerSupport;

[assembly: Suite("workers", typeof(SequenceCases))]

namespace Treadle.Contracts.Workers;

public sealed class SequenceCases
{
    /// <summary>Within a worker: that an iterator may go on, and that it was disposed of.</summary>
    private static TaskCompletionSource[] signals = [];

    public async Task Map_keeps_order()
    {
        int factor = 3;
        Check.SequenceEqual(
            Enumerable.Range(0, 50_000).Select(x => x * factor),
            await Two.MapAsync(Enumerable.Range(0, 50_000), x => x * factor)
        );
        Check.SequenceEqual(["a!", "b!"], await Two.MapAsync(["a", "b"], async text =>
            {
                await Task.Yield();
                return text + "!";
            }));
        Check.SequenceEqual([2.0, 3.0], await Two.MapAsync([4.0, 9.0], Math.Sqrt));
        Check.SequenceEqual([], await Two.MapAsync(Array.Empty<int>(), x => x));
    }

    public async Task Map_spreads_costly_items_that_hide_among_cheap_ones()
    {
        await Two.WarmUpAsync();

        // Each worker has its own copy of this array, and names itself in it.
        Guid[] name = [Guid.Empty];
        Guid[] workers = await Two.MapAsync(Enumerable.Range(0, 20_000), i =>
        {
            Spin(i is >= 15_000 and < 15_400 ? 2 : 0);
            return name[0] = name[0] == Guid.Empty ? Guid.NewGuid() : name[0];
        });
        Check.Equal(2, workers[15_000..15_400].Distinct().Count());
    }

    public async Task Map_fails_with_the_exception_of_an_item_and_can_be_cancelled_or_time_out()
    {
        Check.Equal(
            "70",
            (
                await Check.ThrowsAsync<IOException>(() =>
                    Two.MapAsync(Enumerable.Range(0, 1000), i => i >= 70 ? throw new IOException($"{i}") : i)
                )
            ).Message
        );
        using var stop = new CancellationTokenSource(30);
        static int Slow(int i)
        {
            Spin(5);
            return i;
        }
        await Check.ThrowsAsync<OperationCanceledException>(() =>
            One.MapAsync(Enumerable.Range(0, 100_000), Slow, stop.Token)
        );
        Check.Contains(
            "100 ms",
            (
                await Check.ThrowsAsync<WorkerTimeoutException>(() =>
                    One.With(timeout: TimeSpan.FromMilliseconds(100)).MapAsync(Enumerable.Range(0, 100_000), Slow)
                )
            ).Message
        );
    }

    public async Task Stream_yields_in_order_and_leaves_its_worker_free_for_the_consumer()
    {
        List<int> seen = [];
        await foreach (int item in One.StreamAsync(() => Enumerable.Range(0, 100).Select(x => x * 2)))
        {
            seen.Add(await One.RunAsync(() => item + 1));
        }

        Check.SequenceEqual(Enumerable.Range(0, 100).Select(x => (x * 2) + 1), seen);
    }

    public async Task Stream_waits_for_its_consumer_and_cleans_up_after_a_break()
    {
        int produced = 0;
        IProgress<int> progress = OnReport<int>(count => produced = count);
        await foreach (int item in One.StreamAsync(() => CountAsync(progress, int.MaxValue, default)))
        {
            await Task.Delay(item == 0 ? 200 : 0);
            Check.True(produced <= item + 17);
            if (item == 50)
            {
                break;
            }
        }

        Check.Equal(-1, produced);
    }

    public async Task Stream_gives_its_items_before_its_exception()
    {
        List<int> seen = [];
        await Check.ThrowsAsync<DivideByZeroException>(async () =>
        {
            await foreach (int item in One.StreamAsync(() => Enumerable.Range(0, 5).Select(x => 6 / (3 - x))))
            {
                seen.Add(item);
            }
        });
        Check.SequenceEqual([2, 3, 6], seen);
    }

    public async Task Stream_that_is_waiting_can_be_cancelled()
    {
        using var stop = new CancellationTokenSource();
        await Check.ThrowsAsync<OperationCanceledException>(async () =>
        {
            await foreach (int item in One.StreamAsync(() => CountAsync(null, 1, default)).WithCancellation(stop.Token))
            {
                stop.CancelAfter(20);
            }
        });
        Check.Equal(1, await One.RunAsync(() => 1));
    }

    public async Task Break_from_a_stream_that_awaits_spares_the_remotes_in_its_worker()
    {
        // The worker must answer within the grace period, which a new one in WebKit is slow to do.
        await using var pool = new WorkerPool(
            new() { MaxWorkers = 1, GracePeriod = TimeSpan.FromSeconds(Settings.Get("engine") == "webkit" ? 5 : 2) }
        );
        await using Remote<TaskCompletionSource[]> remote = await pool.CreateAsync(() => signals = [new(), new()]);
        bool waiting = false;
        IProgress<int> progress = OnReport<int>(_ => waiting = true);

        // A worker that was slow to give the first item does not begin the second.
        while (!waiting)
        {
            await foreach (int item in pool.StreamAsync(() => IgnoreTokenAsync(progress)))
            {
                await Check.EventuallyAsync(() => waiting || pool.Status.Running == 0);
                break;
            }
        }

        // The iterator is disposed of once its await has ended.
        await remote.RunAsync(own =>
        {
            own[0].SetResult();
            return own[1].Task;
        });
    }

    public async Task Remote_keeps_its_state_runs_calls_in_order_and_is_disposed_of_last()
    {
        List<string> events = [];
        IProgress<string> log = OnReport<string>(events.Add);
        Remote<Journal> remote = await Two.CreateAsync(() => new Journal(log));
        Task[] calls =
        [
            .. Enumerable
                .Range(0, 20)
                .Select(i =>
                    remote.RunAsync(async journal =>
                    {
                        await Task.Delay(i % 3);
                        journal.Entries.Add(i);
                    })
                ),
        ];
        await Check.ThrowsAsync<ArgumentOutOfRangeException>(() => remote.RunAsync(journal => journal.Entries[99]));
        Task<List<int>> entries = remote.RunAsync(journal => journal.Entries);
        await remote.DisposeAsync();
        await Task.WhenAll(calls);
        Check.SequenceEqual(Enumerable.Range(0, 20), await entries);
        Check.SequenceEqual(["disposed of with 20"], events);
        await Check.ThrowsAsync<ObjectDisposedException>(() => remote.RunAsync(journal => journal.Entries.Count));
    }

    public async Task Remote_outlasts_the_idle_timeout_and_other_calls_that_hang()
    {
        NeedsLoopsToEnd();
        await using var pool = new WorkerPool(
            new()
            {
                MaxWorkers = 2,
                IdleTimeout = TimeSpan.FromMilliseconds(10),
                GracePeriod = TimeSpan.Zero,
            }
        );
        await using Remote<List<int>> remote = await pool.CreateAsync(async () =>
        {
            await Task.Yield();
            return new List<int> { 1 };
        });
        await Check.ThrowsAsync<WorkerTimeoutException>(() =>
            pool.With(timeout: TimeSpan.FromMilliseconds(100)).RunAsync(() => Hang())
        );
        await Check.EventuallyAsync(() => pool.Status.Workers == 1);
        Check.Equal((1, false), (await remote.RunAsync(list => list.Count), remote.Lost.IsCompleted));
        await Check.ThrowsAsync<WorkerTimeoutException>(() =>
            remote.With(TimeSpan.FromMilliseconds(20)).RunAsync(_ => Hang())
        );
        Check.Contains("timed out", (await remote.Lost).Message);
    }

    public async Task Factory_that_throws_leaves_nothing_behind()
    {
        static Journal Fail() => throw new IOException();
        await Check.ThrowsAsync<IOException>(() => One.CreateAsync(Fail));
        await Check.EventuallyAsync(() => One.Status == new WorkerPoolStatus(1, 0, 0));
    }

    /// <summary>Yields up to <paramref name="limit"/> and then waits for ever. Reports each count, and -1 at the end.</summary>
    private static async IAsyncEnumerable<int> CountAsync(
        IProgress<int>? progress,
        int limit,
        [EnumeratorCancellation] CancellationToken token
    )
    {
        try
        {
            for (int i = 0; i < limit; i++)
            {
                progress?.Report(i);
                yield return i;
            }

            await Task.Delay(Timeout.Infinite, token);
        }
        finally
        {
            progress?.Report(-1);
        }
    }

    private static async IAsyncEnumerable<int> IgnoreTokenAsync(IProgress<int> waiting)
    {
        yield return 0;
        try
        {
            waiting.Report(0);
            await signals[0].Task;
            yield return 1;
        }
        finally
        {
            signals[1].SetResult();
        }
    }

    private sealed class Journal(IProgress<string> log) : IDisposable
    {
        public List<int> Entries { get; } = [];

        public void Dispose() => log.Report($"disposed of with {Entries.Count}");
    }
}
