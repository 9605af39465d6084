using System.Numerics;
using Treadle.Contracts;
using Treadle.Contracts.Kernels;

[assembly: Suite("parallel", typeof(ParallelCases))]

namespace Treadle.Contracts.Kernels;

/// <summary>What parallel loops compute. The same cases run on shared memory, on copies and on desktop threads.</summary>
public sealed class ParallelCases
{
    private static readonly float[] Weights = [0.25f, 0.5f, 0.25f];

    private readonly List<string> unrelated = ["not", "copied"];
    private readonly double[] cells = new double[100];
    private readonly int scale = 3;

    public async Task Loops_run_compiled_in_the_mode_that_the_host_allows()
    {
        bool[] compiled = new bool[50];
        await ParallelKernel.ForAsync(0, compiled.Length, i => compiled[i] = Probe.InKernel);
        Check.True(compiled.All(inKernel => inKernel == OperatingSystem.IsBrowser()));
        Check.Equal(Settings.Get("mode") ?? "Threads", ParallelKernel.Status.Mode.ToString());
    }

    public async Task Each_index_runs_exactly_once()
    {
        foreach (
            (int from, int to) in new[]
            {
                (0, 1),
                (0, 2),
                (-7, 9),
                (5, 5),
                (9, 3),
                (0, 100_003),
                (int.MaxValue - 3, int.MaxValue),
                (int.MinValue, int.MinValue + 3),
            }
        )
        {
            byte[] visits = new byte[Math.Max(0, to - from)];
            await ParallelKernel.ForAsync(from, to, i => visits[i - from]++);
            Check.Equal(-1, visits.AsSpan().IndexOfAnyExcept((byte)1));
        }
    }

    public async Task Only_what_the_lambda_uses_is_captured()
    {
        var other = new Dictionary<string, Func<int>> { ["count"] = () => unrelated.Count };
        (Vector3 Shift, long Bias) settings = (new(1, 2, 3), 1L << 40);
        Check.Equal(2, new Func<int>(() => other["count"]())());
        for (int round = 1; round <= 2; round++)
        {
            int inner = round;
            await ParallelKernel.ForAsync(0, cells.Length, i =>
                cells[i] += (double)(i * scale * inner) + settings.Shift.Y + settings.Bias + Weights[1]
            );
        }

        Check.SequenceEqual(Enumerable.Range(0, 100).Select(i => (9.0 * i) + 5 + (1L << 41)), cells);
    }

    public async Task Jagged_and_rectangular_arrays_strings_and_objects_are_captured()
    {
        int[][] rows =
        [
            [1],
            [2, 3],
            [],
            [4, 5, 6],
        ];
        int[,] grid = new int[4, 3];
        var chain = new Link(5, ['a'], new(7, ['b'], null));
        string text = "abcd";
        await ParallelKernel.ForAsync(0, rows.Length, y =>
        {
            for (int x = 0; x < rows[y].Length; x++)
            {
                grid[y, x] = rows[y][x] *= chain.Value + chain.Next!.Value;
            }

            if (y == 2 && chain.Next!.Next is null)
            {
                chain.Next.Slot[0] = text[y];
            }
        });
        GC.Collect();
        Check.SequenceEqual([12, 24, 36, 48, 60, 72], rows.SelectMany(row => row));
        Check.Equal((72, 0, 'c'), (grid[3, 2], grid[2, 0], chain.Next!.Slot[0]));
    }

    public async Task One_array_under_two_names_stays_one()
    {
        int[] data = [.. Enumerable.Range(0, 1000)],
            alias = data;
        await ParallelKernel.ForAsync(0, data.Length, i =>
        {
            data[i] += 1;
            alias[i] *= 2;
        });
        Check.SequenceEqual(Enumerable.Range(1, 1000).Select(n => 2 * n), data);
    }

    public async Task Method_groups_and_delegates_that_are_passed_along_work()
    {
        Check.SequenceEqual([3f, 4f], await ParallelKernel.MapAsync<float, float>([9, 16], MathF.Sqrt));
        Check.SequenceEqual([3, 6], await ParallelKernel.MapAsync<int, int>([1, 2], Scale));
        foreach (bool up in new[] { true, false })
        {
            Func<int, int> step = up ? x => Probe.InKernel ? x + 1 : x + 100 : x => x - 1;
            await Task.Yield();
            Check.Equal(
                up
                    ? OperatingSystem.IsBrowser()
                        ? 6
                        : 105
                    : 4,
                (await MapAny([5], step))[0]
            );
        }
    }

    public async Task Loops_in_generic_methods_work()
    {
        Check.Equal((6L, OperatingSystem.IsBrowser()), await SumAsync<long>([1, 2, 3]));
        Check.Equal((1.5f, OperatingSystem.IsBrowser()), await SumAsync([1f, 0.5f]));
    }

    public async Task A_reduction_uses_its_seed_once_and_keeps_the_order()
    {
        Check.Equal(
            10 + (100_000L * 99_999 / 2),
            await ParallelKernel.ReduceAsync(0, 100_000, 10L, i => i, (a, b) => a + b)
        );
        Check.Equal(10L, await ParallelKernel.ReduceAsync(4, 4, 10L, i => i, (a, b) => a + b));
        Check.Equal(
            (-1, 4999),
            await ParallelKernel.ReduceAsync<(int First, int Last)>(
                0,
                5000,
                (-1, -1),
                i => (i, i),
                (a, b) => (a.First, a.Last + 1 == b.First ? b.Last : -9)
            )
        );
    }

    public async Task A_reduction_has_the_same_bits_on_any_number_of_workers()
    {
        const int Count = 300_000;
        float expected = 0;
        for (long block = 0; block < 1024; block++)
        {
            int start = (int)(Count * block / 1024),
                end = (int)(Count * (block + 1) / 1024);
            expected += Enumerable.Range(start, end - start).Select(i => 1f / (i + 1)).Aggregate((a, b) => a + b);
        }

        foreach (int workers in new[] { 1, 3, 7 })
        {
            using var pool = new Configured(workers);
            Check.Equal(expected, await ParallelKernel.ReduceAsync(0, Count, 0f, i => 1f / (i + 1), (a, b) => a + b));
        }
    }

    public async Task Map_keeps_the_order_and_the_source()
    {
        short[] source = [.. Enumerable.Range(0, 30_001).Select(i => (short)i)];
        (byte, double)[] mapped = await ParallelKernel.MapAsync(source, x => ((byte)x, x / 2.0));
        Check.True(
            mapped
                .Index()
                .All(each => each.Item == ((byte)each.Index, each.Index / 2.0) && source[each.Index] == each.Index)
        );
        Check.Equal(0, (await ParallelKernel.MapAsync(Array.Empty<int>(), x => x)).Length);
    }

    public async Task Sort_agrees_with_a_stable_sort()
    {
        var random = new Random(1);
        foreach ((int length, int workers) in new[] { (0, 2), (1, 2), (500, 2), (20_001, 2), (41_000, 5) })
        {
            using var pool = new Configured(workers);
            await SortsAsync(length, () => random.Next(int.MinValue, int.MaxValue));
            await SortsAsync(length, () => random.Next(20) switch
                {
                    0 => double.NaN,
                    1 => -0.0,
                    2 => 0,
                    3 => double.NegativeInfinity,
                    _ => random.NextDouble() - 0.5,
                });
            await SortsAsync(length / 2, () => new Keyed(random.Next(50), random.Next()));
        }

        await SortsAsync(3000, () => random.Next(9) == 0 ? float.NaN : (random.NextSingle() - 0.5f) * 1e9f);
        await SortsAsync(3000, () => (ulong)random.NextInt64() << 1);
    }

    public async Task Atomic_counts_add_up_even_across_overlapping_loops()
    {
        int[] histogram = new int[7];
        long total = 0;
        Task Count() => ParallelKernel.ForAsync(0, 70_000, i =>
            {
                Interlocked.Increment(ref histogram[i % 7]);
                Interlocked.Add(ref total, i);
            });
        await Task.WhenAll(Count(), Count(), Count());
        Check.SequenceEqual(Enumerable.Repeat(30_000, 7), histogram);
        Check.Equal(3 * 70_000L * 69_999 / 2, total);
    }

    public async Task Overlapping_loops_and_the_caller_keep_each_others_writes()
    {
        byte[] data = new byte[30_000];
        Task Every(int offset) =>
            ParallelKernel.ForAsync(0, data.Length / 3, i => data[(3 * i) + offset] = (byte)(offset + 1));
        var both = Task.WhenAll(Every(0), Every(1));
        for (int i = 2; i < data.Length; i += 3)
        {
            data[i] = 3;
        }

        await both;
        Check.SequenceEqual(data.Select((_, i) => (byte)((i % 3) + 1)), data);
    }

    public async Task Iterations_that_write_one_variable_leave_one_of_their_values()
    {
        int found = 0;
        long[] owner = new long[1];
        await ParallelKernel.WarmUpAsync();
        await ParallelKernel.ForAsync(0, 64, i =>
        {
            // Each iteration changes other bytes, and takes long enough for every worker to get some.
            double spent = 0;
            for (int step = 0; step < 200_000; step++)
            {
                spent += Math.Sqrt(step);
            }

            (found, owner[0]) = spent > 0 ? (1 << (i % 31), 1L << (i % 63)) : default;
        });
        Check.True(
            int.IsPow2(found) && long.IsPow2(owner[0]),
            $"{found} and {owner[0]} are values that an iteration wrote"
        );
    }

    public async Task Many_loops_at_once_on_one_large_array_fit_in_memory()
    {
        byte[] picture = new byte[ParallelKernel.Status.Mode == ParallelKernelMode.Copies ? 1 << 20 : 16 << 20];
        await Task.WhenAll(
            Enumerable.Range(0, 70).Select(tile => ParallelKernel.ForAsync(0, 100, i => picture[(tile * 100) + i] = 1))
        );
        Check.Equal(7000, picture.AsSpan().Count((byte)1));
    }

    public async Task Branches_local_buffers_and_slices_give_what_the_runtime_gives()
    {
        int[] data = [.. Enumerable.Range(0, 640).Select(i => (i * 7919) % 101)];
        Check.SequenceEqual(
            Enumerable.Range(0, 64).Select(row => Tangle(data, row)),
            await ParallelKernel.MapAsync([.. Enumerable.Range(0, 64)], (int row) => Tangle(data, row))
        );
    }

    private static int Tangle(ReadOnlySpan<int> data, int row)
    {
        ReadOnlySpan<int> inner = data.Slice(row * 10, 10)[1..^1][1..];
        Span<int> buffer = stackalloc int[8];
        int[] scratch = new int[row + 1];
        if (row % 3 != 0)
        {
            for (int i = 0; i < inner.Length; i++)
            {
                buffer[inner[i] % 8] += inner[i] > 50 ? (row % 2 == 0 ? 1 : -2) : inner[i];
            }
        }

        scratch[^1] = buffer[1] + (2 * buffer[4]);
        return scratch[row] + scratch[0] + inner[^1];
    }

    private static Task<int[]> MapAny(int[] source, Func<int, int> selector) =>
        ParallelKernel.MapAsync(source, selector);

    private static async Task<(T, bool)> SumAsync<T>(T[] values)
        where T : unmanaged, INumber<T>
    {
        await Task.Yield();
        return await ParallelKernel.ReduceAsync(
            0,
            values.Length,
            (T.Zero, true),
            i => (values[i], Probe.InKernel),
            (a, b) => (a.Item1 + b.Item1, a.Item2 && b.Item2)
        );
    }

    private static async Task SortsAsync<T>(int length, Func<T> next)
        where T : unmanaged, IComparable<T>
    {
        T[] keys = [.. Enumerable.Range(0, length).Select(_ => next())],
            expected = [.. keys.OrderBy(key => key)];
        await ParallelKernel.SortAsync(keys);
        Check.True(Bytes(expected).SequenceEqual(Bytes(keys)), $"{length} of {typeof(T).Name} are sorted");
    }

    private static ReadOnlySpan<byte> Bytes<T>(T[] values)
        where T : unmanaged => System.Runtime.InteropServices.MemoryMarshal.AsBytes<T>(values);

    private int Scale(int x) => x * scale;

    private sealed record Link(int Value, char[] Slot, Link? Next);

    private readonly record struct Keyed(int Key, int Payload) : IComparable<Keyed>
    {
        public int CompareTo(Keyed other) => Key.CompareTo(other.Key);
    }
}
