namespace Treadle;

/// <summary>The settings of the pool behind <see cref="ParallelKernel"/>.</summary>
public sealed class ParallelKernelOptions
{
    internal const int MostWorkers = 256;

    /// <summary>How many workers a loop may use, from 1 to 256. The default, null, is the number of cores.</summary>
    public int? MaxWorkers
    {
        get;
        init =>
            field = value is null or (>= 1 and <= MostWorkers)
                ? value
                : throw new ArgumentOutOfRangeException(
                    nameof(MaxWorkers),
                    value,
                    $"Use 1 to {MostWorkers} workers, or null for one a core."
                );
    }

    /// <summary>
    /// Whether to use shared memory where the browser allows it. The default is true; false runs loops on copies.
    /// </summary>
    public bool ShareMemory { get; init; } = true;

    /// <summary>How long a worker's script may take to arrive, up to one day. The default is 20 seconds.</summary>
    public TimeSpan StartTimeout
    {
        get;
        init =>
            field =
                value > TimeSpan.Zero && value <= TimeSpan.FromDays(1)
                    ? value
                    : throw new ArgumentOutOfRangeException(
                        nameof(StartTimeout),
                        value,
                        "Use a time above zero and up to one day."
                    );
    } = TimeSpan.FromSeconds(20);
}
