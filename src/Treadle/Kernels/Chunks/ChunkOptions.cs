namespace Treadle;

/// <summary>The limits of a <see cref="ChunkReader"/>, which all its calls share.</summary>
public sealed class ChunkReaderOptions
{
    /// <summary>
    /// How many workers may run at once, from 1 to 256. The default, null, is the number of cores. Each needs 256 KiB
    /// of <see cref="MaxBufferBytes"/>.
    /// </summary>
    public int? MaxWorkers
    {
        get;
        init =>
            field = value is null or (>= 1 and <= ParallelKernelOptions.MostWorkers)
                ? value
                : throw new ArgumentOutOfRangeException(
                    nameof(MaxWorkers),
                    value,
                    $"Use 1 to {ParallelKernelOptions.MostWorkers} workers, or null for one a core."
                );
    }

    /// <summary>
    /// The most that the buffers of all workers may take, from 256 KiB up. The default is 64 MiB. No worker uses more
    /// than 16 MiB.
    /// </summary>
    public int MaxBufferBytes
    {
        get;
        init =>
            field =
                value >= 256 << 10
                    ? value
                    : throw new ArgumentOutOfRangeException(
                        nameof(MaxBufferBytes),
                        value,
                        "Allow at least 262,144 bytes."
                    );
    } = 64 << 20;
}

/// <summary>The settings of one call that reads sources.</summary>
public sealed class ReadOptions
{
    /// <summary>Higher goes first, and overtakes sources that are being read. The default is 0.</summary>
    public int Priority { get; init; }

    /// <summary>How long the call may take, waiting included, up to 49 days. The default, null, is no limit.</summary>
    public TimeSpan? Timeout
    {
        get;
        init =>
            field =
                value is null || value == System.Threading.Timeout.InfiniteTimeSpan ? null
                : value > TimeSpan.Zero && value <= TimeSpan.FromDays(49) ? value
                : throw new ArgumentOutOfRangeException(
                    nameof(Timeout),
                    value,
                    "Use a time above zero and up to 49 days, or null for no limit."
                );
    }

    /// <summary>Gets a report at most every 50 ms, and one when every source has ended.</summary>
    public IProgress<ReadProgress>? Progress { get; init; }
}

/// <summary>How far a call has come.</summary>
/// <param name="Bytes">How many bytes have been processed.</param>
/// <param name="TotalBytes">How many there are, or null if a stream does not tell its length.</param>
/// <param name="Sources">How many sources have ended, well or not.</param>
/// <param name="TotalSources">How many there are.</param>
public readonly record struct ReadProgress(long Bytes, long? TotalBytes, int Sources, int TotalSources);

/// <summary>A snapshot of a <see cref="ChunkReader"/>.</summary>
/// <param name="Workers">
/// How many workers exist now. Web Workers start on first use, and end after a minute without work.
/// </param>
/// <param name="Running">How many sources are being read.</param>
/// <param name="Queued">How many wait their turn.</param>
/// <param name="BufferBytes">The memory that buffers take now.</param>
public readonly record struct ChunkReaderStatus(int Workers, int Running, int Queued, long BufferBytes);

/// <summary>How one source ended.</summary>
public readonly struct ReadResult<TState>
    where TState : unmanaged
{
    private readonly TState state;

    internal ReadResult(TState state, Exception? error) => (this.state, Error) = (state, error);

    /// <summary>An <see cref="IOException"/> that names the source, or what the kernel threw for it, or null.</summary>
    public Exception? Error { get; }

    /// <summary>What the last chunk left. If the source failed, this throws <see cref="Error"/>.</summary>
    public TState State
    {
        get
        {
            if (Error is not null)
            {
                System.Runtime.ExceptionServices.ExceptionDispatchInfo.Throw(Error);
            }

            return state;
        }
    }
}
