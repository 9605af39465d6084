using System.Runtime.InteropServices.JavaScript;
using Treadle;

[assembly: System.Runtime.Versioning.SupportedOSPlatform("browser")]

return;

/// <summary>What bench/suites/workers.js times. Each method checks its answers.</summary>
internal static partial class Bench
{
    private static readonly WorkerPool One = new(new() { MaxWorkers = 1 }),
        Two = new(new() { MaxWorkers = 2 });
    private static readonly byte[] Large = new byte[10_000_000];

    [JSExport]
    internal static async Task WarmUp()
    {
        await One.WarmUpAsync();
        await Two.WarmUpAsync();
    }

    [JSExport]
    internal static async Task InTurn(int count)
    {
        for (int i = 0; i < count; i++)
        {
            int number = i;
            Require(await One.RunAsync(() => number + 1) == i + 1);
        }
    }

    [JSExport]
    internal static async Task AtOnce(int count)
    {
        var calls = new Task<int>[count];
        for (int i = 0; i < count; i++)
        {
            int number = i;
            calls[i] = Two.RunAsync(() => number + 1);
        }

        Require((await Task.WhenAll(calls))[^1] == count);
    }

    [JSExport]
    internal static async Task TenMegabytes()
    {
        byte[] bytes = Large;
        bytes[^1]++;
        Require((await One.RunAsync(() => bytes))[^1] == bytes[^1]);
    }

    [JSExport]
    internal static async Task Map(int workers)
    {
        int[] limits = new int[200];
        for (int i = 0; i < limits.Length; i++)
        {
            limits[i] = 400 * (i + 1);
        }

        Require((await (workers == 1 ? One : Two).MapAsync(limits, CountPrimes))[24] == 1229);
    }

    /// <summary>Starts a worker, and with <paramref name="call"/> also makes its first call.</summary>
    [JSExport]
    internal static async Task Start(bool call)
    {
        using var pool = new WorkerPool(new() { MaxWorkers = 1 });
        await (call ? pool.RunAsync(() => 1) : pool.WarmUpAsync());
    }

    [JSExport]
    internal static async Task<double> ManagedBytes() =>
        GC.GetTotalMemory(true) + await One.RunAsync(() => GC.GetTotalMemory(true));

    private static int CountPrimes(int limit)
    {
        int count = 0;
        for (int n = 2; n <= limit; n++)
        {
            int divisor = 2;
            while (divisor * divisor <= n && n % divisor != 0)
            {
                divisor++;
            }

            count += divisor * divisor > n ? 1 : 0;
        }

        return count;
    }

    private static void Require(bool right)
    {
        if (!right)
        {
            throw new InvalidOperationException("A worker gave a wrong answer.");
        }
    }
}
