using Treadle.Kernels;

namespace Treadle;

/// <summary>
/// Loops that run on every core. In the browser the lambda is compiled like a <see cref="KernelAttribute">kernel</see>
/// and runs on light workers; elsewhere it runs on the thread pool. Captured arrays are copied in, and what changed is
/// copied back before the task ends. A <see cref="SharedArray{T}"/> needs no copy.
/// </summary>
public static class ParallelKernel
{
    private static LoopRunner? runner;

    /// <summary>How loops run here, and why.</summary>
    public static ParallelKernelStatus Status => Runner.Status;

    internal static LoopRunner Runner => runner ??= LoopRunner.Create(new(), null);

    /// <summary>
    /// Replaces the pool. Loops that have been started finish on the old one, whose workers then end.
    /// </summary>
    public static void Configure(ParallelKernelOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        runner = LoopRunner.Create(options, runner);
    }

    /// <summary>Starts the workers now, so that the first loop does not wait for them.</summary>
    public static Task WarmUpAsync(CancellationToken cancellationToken = default) =>
        Runner.WarmUpAsync().WaitAsync(cancellationToken);

    /// <summary>Calls <paramref name="body"/> once for each index, in any order.</summary>
    [RunsJob(typeof(ForJob))]
    public static Task ForAsync(
        int fromInclusive,
        int toExclusive,
        Action<int> body,
        CancellationToken cancellationToken = default
    ) => Runner.RunAsync(new ForJob(Single(body)), fromInclusive, toExclusive, cancellationToken);

    /// <summary>
    /// Combines <paramref name="seed"/> and the value of each index, in order. How the values are grouped depends only
    /// on their number, so the result has the same bits on any number of workers.
    /// </summary>
    /// <param name="fromInclusive">The first index.</param>
    /// <param name="toExclusive">One past the last index.</param>
    /// <param name="seed">Is used once, and is the result for an empty range.</param>
    /// <param name="selector">Gives the value of an index.</param>
    /// <param name="combine">Should be associative. It need not be commutative.</param>
    /// <param name="cancellationToken">Stops the loop.</param>
    [RunsJob(typeof(ReduceJob<>))]
    public static Task<T> ReduceAsync<T>(
        int fromInclusive,
        int toExclusive,
        T seed,
        Func<int, T> selector,
        Func<T, T, T> combine,
        CancellationToken cancellationToken = default
    )
        where T : unmanaged =>
        new ReduceJob<T>(fromInclusive, toExclusive, Single(selector), Single(combine)).RunAsync(
            seed,
            cancellationToken
        );

    /// <summary>Gives the result of <paramref name="selector"/> for each element, in order.</summary>
    [RunsJob(typeof(MapJob<,>))]
    public static Task<TResult[]> MapAsync<TSource, TResult>(
        TSource[] source,
        Func<TSource, TResult> selector,
        CancellationToken cancellationToken = default
    )
        where TSource : unmanaged
        where TResult : unmanaged =>
        new MapJob<TSource, TResult>(new(source), Single(selector)).RunAsync(cancellationToken);

    /// <inheritdoc cref="MapAsync{TSource, TResult}(TSource[], Func{TSource, TResult}, CancellationToken)"/>
    [RunsJob(typeof(MapJob<,>))]
    public static Task<TResult[]> MapAsync<TSource, TResult>(
        SharedArray<TSource> source,
        Func<TSource, TResult> selector,
        CancellationToken cancellationToken = default
    )
        where TSource : unmanaged
        where TResult : unmanaged =>
        new MapJob<TSource, TResult>(new(source), Single(selector)).RunAsync(cancellationToken);

    /// <summary>
    /// Sorts in ascending order, keeping equal keys in their order. If it fails or is cancelled, the keys are
    /// unchanged.
    /// </summary>
    [RunsJob(typeof(SortJob<>))]
    public static Task SortAsync<T>(T[] keys, CancellationToken cancellationToken = default)
        where T : unmanaged, IComparable<T> => SortJob<T>.SortAsync(new(keys), cancellationToken);

    /// <inheritdoc cref="SortAsync{T}(T[], CancellationToken)"/>
    [RunsJob(typeof(SortJob<>))]
    public static Task SortAsync<T>(SharedArray<T> keys, CancellationToken cancellationToken = default)
        where T : unmanaged, IComparable<T> => SortJob<T>.SortAsync(new(keys), cancellationToken);

    private static T Single<T>(
        T method,
        [System.Runtime.CompilerServices.CallerArgumentExpression(nameof(method))] string? name = null
    )
        where T : Delegate
    {
        ArgumentNullException.ThrowIfNull(method, name);
        return method.HasSingleTarget
            ? method
            : throw new ArgumentException(
                "A parallel loop runs one method. Call the others from it instead of combining delegates.",
                name
            );
    }
}
