namespace Treadle;

/// <summary>Where parallel loops run. The results are the same in every mode.</summary>
public enum ParallelKernelMode
{
    /// <summary>Compiled, on Web Workers that share one memory.</summary>
    SharedMemory,

    /// <summary>Compiled, on Web Workers that each get a copy of the data.</summary>
    Copies,

    /// <summary>On the thread pool, outside the browser.</summary>
    Threads,

    /// <summary>
    /// As C#, in short slices on the caller's own thread, because the last loop was not compiled, as in Debug.
    /// </summary>
    Interpreted,
}

/// <summary>A snapshot of the pool behind <see cref="ParallelKernel"/>.</summary>
public sealed class ParallelKernelStatus
{
    internal ParallelKernelStatus(ParallelKernelMode mode, string reason, int maxWorkers, int workers) =>
        (Mode, Reason, MaxWorkers, Workers) = (mode, reason, maxWorkers, workers);

    /// <summary>Where loops run.</summary>
    public ParallelKernelMode Mode { get; }

    /// <summary>Why they run there, as a sentence.</summary>
    public string Reason { get; }

    /// <summary>How many workers a loop may use.</summary>
    public int MaxWorkers { get; }

    /// <summary>How many Web Workers exist now. They start on first use, and end after a minute without work.</summary>
    public int Workers { get; }

    /// <inheritdoc/>
    public override string ToString() => $"{Mode}, on up to {MaxWorkers} workers. {Reason}";
}
