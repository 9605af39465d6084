using Microsoft.Extensions.DependencyInjection;
using Treadle.Workers.Calls;

namespace Treadle;

/// <summary>Which free worker gets the next call.</summary>
public enum WorkerScheduling
{
    /// <summary>
    /// The one that holds the fewest remote objects. Workers are started only while calls are waiting.
    /// </summary>
    LeastLoaded,

    /// <summary>Each in turn. The first call starts them all.</summary>
    RoundRobin,
}

/// <summary>The settings of a <see cref="WorkerPool"/>, which reads them once, when it is created.</summary>
public sealed class WorkerPoolOptions
{
    private int? maxWorkers;

    /// <summary>
    /// How many workers the first call starts, and the idle timeout spares. Default 0; at most
    /// <see cref="MaxWorkers"/>.
    /// </summary>
    public int MinWorkers { get; set; }

    /// <summary>
    /// How many calls run at once, each in a worker of its own. Default: the number of cores, up to 16. From 1 to 256.
    /// </summary>
    public int MaxWorkers
    {
        get =>
            maxWorkers
            ?? Math.Max(
                MinWorkers,
                Math.Min(OperatingSystem.IsBrowser() ? Workers.Browser.Page.Cores() : Environment.ProcessorCount, 16)
            );
        set => maxWorkers = value;
    }

    /// <summary>
    /// Whether to start <see cref="MinWorkers"/> workers, or one if that is 0, when the pool is created. Default false.
    /// </summary>
    public bool WarmUp { get; set; }

    /// <summary>
    /// How long an unused worker is kept. Default one minute; may be <see cref="Timeout.InfiniteTimeSpan"/>.
    /// </summary>
    public TimeSpan IdleTimeout { get; set; } = TimeSpan.FromMinutes(1);

    /// <summary>How long a starting worker may make no progress before the start fails. Default 20 seconds.</summary>
    public TimeSpan StartTimeout { get; set; } = TimeSpan.FromSeconds(20);

    /// <summary>
    /// How long a cancelled or timed-out call may go on before its worker is replaced. Default one second; infinite
    /// never replaces it.
    /// </summary>
    public TimeSpan GracePeriod { get; set; } = TimeSpan.FromSeconds(1);

    /// <summary>
    /// How many calls may wait for a busy worker; more throw <see cref="WorkerQueueFullException"/>. Default no limit;
    /// from 0 up.
    /// </summary>
    public int QueueLimit { get; set; } = int.MaxValue;

    /// <summary>Default <see cref="WorkerScheduling.LeastLoaded"/>.</summary>
    public WorkerScheduling Scheduling { get; set; }

    /// <summary>
    /// The URL of the package's <c>workers/worker.js</c>, if it is not served beside the rest. Relative to the page's
    /// base.
    /// </summary>
    public string? ScriptUrl { get; set; }

    /// <summary>
    /// Runs once in each worker, to fill the container behind <see cref="WorkerPool.Services"/>. What it captures is
    /// copied.
    /// </summary>
    public Action<IServiceCollection>? ConfigureServices
    {
        get;
        set => (field, Services) = (value, value is null ? null : ServiceSetup.From(value));
    }

    internal ServiceSetup? Services { get; private set; }

    internal WorkerPoolOptions CheckedCopy()
    {
        var copy = (WorkerPoolOptions)MemberwiseClone();
        copy.maxWorkers = MaxWorkers;
        Require(copy.maxWorkers is >= 1 and <= 256, nameof(MaxWorkers), "from 1 to 256");
        Require(MinWorkers >= 0 && MinWorkers <= copy.maxWorkers, nameof(MinWorkers), "from 0 to MaxWorkers");
        Require(QueueLimit >= 0, nameof(QueueLimit), "0 or more");
        Require(
            Scheduling is WorkerScheduling.LeastLoaded or WorkerScheduling.RoundRobin,
            nameof(Scheduling),
            "LeastLoaded or RoundRobin"
        );
        Require(
            IdleTimeout >= TimeSpan.Zero || IdleTimeout == Timeout.InfiniteTimeSpan,
            nameof(IdleTimeout),
            "zero or more, or infinite"
        );
        Require(
            GracePeriod >= TimeSpan.Zero || GracePeriod == Timeout.InfiniteTimeSpan,
            nameof(GracePeriod),
            "zero or more, or infinite"
        );
        CheckTimeout(StartTimeout, nameof(StartTimeout));
        return copy;
    }

    internal static int CheckTimeout(TimeSpan timeout, string name)
    {
        Require(timeout > TimeSpan.Zero || timeout == Timeout.InfiniteTimeSpan, name, "more than zero, or infinite");
        return Backend.Milliseconds(timeout);
    }

    private static void Require(bool condition, string name, string range)
    {
        if (!condition)
        {
            throw new ArgumentOutOfRangeException(name, $"{name} must be {range}.");
        }
    }
}

/// <summary>What a pool is doing at one moment.</summary>
/// <param name="Workers">Workers that are ready or starting.</param>
/// <param name="Running">Calls that a worker has begun.</param>
/// <param name="Queued">Calls that wait for a worker.</param>
public readonly record struct WorkerPoolStatus(int Workers, int Running, int Queued);
