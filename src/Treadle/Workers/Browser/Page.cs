using System.Runtime.InteropServices.JavaScript;
using System.Runtime.Versioning;

namespace Treadle.Workers.Browser;

/// <summary>What workers/page.js reports.</summary>
internal enum PageEvent
{
    Done,
    Failed,
    Starting,
    Stopping,
    Told,
    Gone,
    Later,
}

/// <summary>The imports of workers/page.js. Pools, jobs and workers are numbers there.</summary>
[SupportedOSPlatform("browser")]
internal static partial class Page
{
    private const string Loader = "treadle/workers",
        Module = "treadle/workers/page";

    /// <summary>
    /// Flags of a job: to report its start and stop, to ignore the queue's limit, and that it is JavaScript. The bits
    /// above hold its kind, or 0.
    /// </summary>
    public const int Watched = 1,
        Unlimited = 2,
        Script = 4;

    [JSImport("cores", Loader)]
    public static partial int Cores();

    /// <summary>Whether hot reload has changed any code.</summary>
    [JSImport("edited", Loader)]
    public static partial bool Edited();

    [JSImport("globalThis.console.warn")]
    public static partial void Warn(string message);

    /// <summary>Makes a module's URL absolute, through the page's import map, which workers do not see.</summary>
    [JSImport("resolve", Loader)]
    public static partial string Resolve(string url);

    /// <summary>
    /// Loads the module, so that an app pays for it only when it uses a pool. Reports null, or a described error.
    /// </summary>
    [JSImport("load", Loader)]
    public static partial void Load(int timeout, [JSMarshalAs<JSType.Function<JSType.String>>] Action<string?> loaded);

    /// <summary>The listener takes a <see cref="PageEvent"/> and two numbers.</summary>
    [JSImport("listen", Module)]
    public static partial void Listen(
        [JSMarshalAs<JSType.Function<JSType.Number, JSType.Number, JSType.Number>>] Action<int, int, int> listener
    );

    /// <summary>The described error of the event that is being reported.</summary>
    [JSImport("error", Module)]
    public static partial string Error();

    /// <summary>The worker that the event being reported is from.</summary>
    [JSImport("sender", Module)]
    public static partial int Sender();

    [JSImport("create", Module)]
    public static partial void Create(
        int pool,
        int least,
        int most,
        int idleTimeout,
        int startTimeout,
        int grace,
        int queueLimit,
        bool roundRobin,
        string? script
    );

    [JSImport("submit", Module)]
    public static partial void Submit(
        int pool,
        int job,
        int address,
        int length,
        int priority,
        int timeout,
        int worker,
        int flags
    );

    [JSImport("cancel", Module)]
    public static partial void Cancel(int job);

    [JSImport("warmUp", Module)]
    public static partial void WarmUp(int pool, int job, int count);

    [JSImport("status", Module)]
    public static partial int Status(int pool, int part);

    [JSImport("dispose", Module)]
    public static partial void Dispose(int pool);

    [JSImport("tell", Module)]
    public static partial void Tell(int worker, int notice, int id, int address, int length);

    [JSImport("hold", Module)]
    public static partial void Hold(int worker, bool more);

    /// <summary>Reports <see cref="PageEvent.Later"/> for a job after a delay.</summary>
    [JSImport("later", Module)]
    public static partial void Later(int job, int delay);
}
