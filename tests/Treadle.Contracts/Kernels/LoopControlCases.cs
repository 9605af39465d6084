using Treadle.Contracts;
using Treadle.Contracts.Kernels;

[assembly: Suite("parallel", typeof(LoopControlCases))]

namespace Treadle.Contracts.Kernels;

/// <summary>Faults, cancellation and the pool's settings.</summary>
public static class LoopControlCases
{
    public static async Task A_fault_arrives_as_itself_and_earlier_writes_stay()
    {
        using var pool = new Configured(1);
        int[] data = new int[10];
        await Check.ThrowsAsync<DivideByZeroException>(() =>
            ParallelKernel.ForAsync(0, 10, i => data[i] = 6 / (3 - i))
        );
        Check.SequenceEqual([2, 3, 6, 0], data[..4]);
    }

    public static async Task A_fault_fails_only_its_own_loop()
    {
        Task<int>[] loops =
        [
            .. Enumerable
                .Range(0, 20)
                .Select(n =>
                    ParallelKernel.ReduceAsync(
                        0,
                        1000,
                        0,
                        i => n == 7 && i == 777 ? throw new FormatException("Seven.") : n,
                        (a, b) => a + b
                    )
                ),
        ];
        Check.Equal("Seven.", (await Check.ThrowsAsync<FormatException>(() => Task.WhenAll(loops))).Message);
        Check.SequenceEqual(
            Enumerable.Range(0, 20).Where(n => n != 7).Select(n => 1000 * n),
            loops.Where(loop => !loop.IsFaulted).Select(loop => loop.Result)
        );
    }

    public static async Task Cancelling_stops_a_running_loop_and_a_waiting_one()
    {
        using var source = new CancellationTokenSource();
        Task<uint> Endless() =>
            ParallelKernel.ReduceAsync(0, int.MaxValue, 0u, i => Churn(i, 10), (a, b) => a ^ b, source.Token);
        Task Slow() => ParallelKernel.ForAsync(0, int.MaxValue, i => _ = 1 / (Churn(i, 10_000) | 1), source.Token);
        Task[] loops = [Slow(), Endless()];
        await Task.Delay(50);
        source.Cancel();
        foreach (Task loop in loops)
        {
            Check.Equal(
                source.Token,
                (await Check.ThrowsAsync<OperationCanceledException>(() => loop)).CancellationToken
            );
            Check.True(loop.IsCanceled);
        }

        Check.True(Slow().IsCanceled);
        Check.Equal(45, await ParallelKernel.ReduceAsync(0, 10, 0, i => i, (a, b) => a + b));
    }

    public static async Task An_endless_iteration_is_cancelled_and_its_core_freed()
    {
        if (!OperatingSystem.IsBrowser())
        {
            Check.Skip("A desktop thread cannot be ended.");
        }

        using var pool = new Configured(1);
        await ParallelKernel.WarmUpAsync();
        using var source = new CancellationTokenSource(100);
        await Check.ThrowsAsync<OperationCanceledException>(() =>
            ParallelKernel.ForAsync(
                0,
                1,
                i =>
                {
                    while (i == 0) { }
                },
                source.Token
            )
        );
        Check.Equal(45, await ParallelKernel.ReduceAsync(0, 10, 0, i => i, (a, b) => a + b));
    }

    public static async Task A_loop_that_replaces_a_cancelled_one_has_the_last_word()
    {
        if (!OperatingSystem.IsBrowser())
        {
            Check.Skip("On threads the two loops race.");
        }

        int[] pixels = new int[2000];
        using var source = new CancellationTokenSource();
        Task Paint(int colour, int effort, CancellationToken token) =>
            ParallelKernel.ForAsync(0, pixels.Length, i => pixels[i] = Churn(i, effort) == 1 ? -1 : colour, token);
        await ParallelKernel.WarmUpAsync();
        Task old = Paint(7, 3_000_000, source.Token);
        await Task.Delay(100);
        source.Cancel();
        await Paint(0, 2, default);
        await Check.ThrowsAsync<OperationCanceledException>(() => old);
        Check.Equal(-1, pixels.AsSpan().IndexOfAnyExcept(0));
    }

    public static async Task A_cancelled_sort_leaves_the_keys_alone()
    {
        int[] keys = [.. Enumerable.Range(0, 2_000_000).Reverse()];
        using var source = new CancellationTokenSource();
        Task sort = ParallelKernel.SortAsync(keys, source.Token);
        source.Cancel();
        await Check.ThrowsAsync<OperationCanceledException>(() => sort);
        Check.Equal((1_999_999, 0), (keys[0], keys[^1]));
    }

    public static async Task A_worker_that_is_stuck_has_its_share_taken()
    {
        if (ParallelKernel.Status.Mode != ParallelKernelMode.SharedMemory)
        {
            Check.Skip("Only workers that share memory steal.");
        }

        // The first iteration waits for all the others, most of which begin as its own worker's.
        using var pool = new Configured(2);
        int done = 0;
        await ParallelKernel.ForAsync(0, 1000, i =>
        {
            while (i == 0 && Volatile.Read(ref done) < 999) { }

            Interlocked.Increment(ref done);
        });
        Check.Equal(1000, done);
    }

    public static async Task The_pool_can_be_sized_warmed_and_kept_from_sharing()
    {
        using var pool = new Configured(9, shareMemory: false);
        Check.Equal((9, 0), (ParallelKernel.Status.MaxWorkers, ParallelKernel.Status.Workers));
        await ParallelKernel.WarmUpAsync();
        Check.Equal(
            OperatingSystem.IsBrowser() ? (ParallelKernelMode.Copies, 9) : (ParallelKernelMode.Threads, 0),
            (ParallelKernel.Status.Mode, ParallelKernel.Status.Workers)
        );
        Check.Contains(OperatingSystem.IsBrowser() ? "ShareMemory" : "thread pool", ParallelKernel.Status.Reason);
        Check.Equal(499_500, await ParallelKernel.ReduceAsync(0, 1000, 0, i => i, (a, b) => a + b));
    }

    public static void Bad_arguments_are_refused_at_once()
    {
        Check.Equal("body", Check.Throws<ArgumentNullException>(() => ParallelKernel.ForAsync(0, 1, null!)).ParamName);
        Check.Equal(
            "keys",
            Check.Throws<ArgumentNullException>(() => ParallelKernel.SortAsync((int[])null!)).ParamName
        );
        Check.Throws<ArgumentOutOfRangeException>(() => ParallelKernel.Configure(new() { MaxWorkers = 0 }));
    }

    private static uint Churn(int seed, int rounds)
    {
        uint state = (uint)seed;
        for (int i = 0; i < rounds; i++)
        {
            state = (state * 1664525) + (state >> 7) + 1;
        }

        return state;
    }
}
