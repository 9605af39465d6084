using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices.JavaScript;
using BenchApp.Programs;
using Treadle;

namespace BenchApp;

/// <summary>What calls, loops and workers cost. Each method gives its own time, in milliseconds.</summary>
public static partial class KernelCosts
{
    private const int Size = 700,
        Limit = 1000,
        Touched = 64;

    private static readonly int[] Counts = new int[Size * Size];
    private static int[]? expected;

    [JSExport]
    public static double KernelCalls(int count)
    {
        long start = Stopwatch.GetTimestamp();
        for (int i = 0; i < count; i++)
        {
            EmptyKernel();
        }

        return Since(start);
    }

    [JSExport]
    public static double InterpretedCalls(int count)
    {
        long start = Stopwatch.GetTimestamp();
        for (int i = 0; i < count; i++)
        {
            EmptyMethod();
        }

        return Since(start);
    }

    [JSExport]
    public static string Mode() => ParallelKernel.Status.Mode.ToString();

    /// <summary>Replaces the pool, and starts its workers.</summary>
    [JSExport]
    public static async Task<double> Start(int workers)
    {
        ParallelKernel.Configure(new() { MaxWorkers = workers });
        long start = Stopwatch.GetTimestamp();
        await ParallelKernel.WarmUpAsync();
        return Since(start);
    }

    [JSExport]
    public static async Task<double> Fractal(bool parallel)
    {
        Array.Clear(Counts);
        long start = Stopwatch.GetTimestamp();
        if (parallel)
        {
            await Mandelbrot.RenderAsync(Counts, Size, Limit);
        }
        else
        {
            Mandelbrot.Render(Counts, Size, Limit);
        }

        double took = Since(start);
        return Counts.AsSpan().SequenceEqual(expected ??= [.. Counts])
            ? took
            : throw new InvalidOperationException("The pictures differ.");
    }

    /// <summary>
    /// Loops that do next to nothing. They have to touch the array, or it would not count as captured.
    /// </summary>
    [JSExport]
    public static async Task<double> EmptyLoops(int count, int bytes)
    {
        using var array = new SharedArray<int>(bytes / sizeof(int));
        long start = Stopwatch.GetTimestamp();
        for (int loop = 0; loop < count; loop++)
        {
            await ParallelKernel.ForAsync(0, Touched, i => array[i]++);
        }

        double took = Since(start);
        return array[Touched - 1] == count ? took : throw new InvalidOperationException("A loop did not run.");
    }

    private static double Since(long start) => Stopwatch.GetElapsedTime(start).TotalMilliseconds;

    [Kernel]
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void EmptyKernel() { }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void EmptyMethod() { }
}
