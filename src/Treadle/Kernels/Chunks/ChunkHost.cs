using System.Runtime.InteropServices.JavaScript;
using System.Runtime.Versioning;

namespace Treadle.Kernels;

/// <summary>chunks/dotnet.js, which is loaded on first use.</summary>
[SupportedOSPlatform("browser")]
internal static partial class ChunkHost
{
    public const int Progress = 0,
        Pull = 1,
        Failed = 2,
        Ended = 3;
    public const int Blob = -1,
        Stream = -2;

    private const string Module = "treadle/chunks";
    private const int LoadMilliseconds = 20_000;

    private static readonly double[] Numbers = GC.AllocateArray<double>(4, pinned: true);
    private static Task? loading;

    /// <summary>By the number of its call. Each gets a kind with three details, and a text.</summary>
    public static Dictionary<int, Action<double[], string?>> Listeners { get; } = [];

    public static Task LoadAsync() => loading = loading is { IsFaulted: false } ? loading : Load();

    public static unsafe nint AddressOf(System.Buffers.MemoryHandle pin) => (nint)pin.Pointer;

    /// <summary>Gives -1 for anything but a blob.</summary>
    [JSImport("blobSize", "treadle/kernels")]
    public static partial double BlobSize(JSObject value);

    [JSImport("open", Module)]
    public static partial void Open(int id, int maxWorkers, int maxBufferBytes);

    [JSImport("close", Module)]
    public static partial void Close(int id);

    [JSImport("status", Module)]
    public static partial int[] Status(int id);

    [JSImport("start", Module)]
    public static partial void Start(
        int reader,
        int id,
        nint description,
        nint states,
        int stateSize,
        double[] table,
        JSObject[] blobs,
        int priority,
        bool reports
    );

    [JSImport("supply", Module)]
    public static partial void Supply(int id, int index, nint address, int length);

    [JSImport("cancel", Module)]
    public static partial void Cancel(int id);

    [JSImport("readBlob", Module)]
    public static partial Task<int> ReadBlobAsync(JSObject blob, double from, int length, nint address);

    [JSImport("loadChunks", "treadle/kernels")]
    private static partial Task LoadChunks(
        int timeout,
        [JSMarshalAs<JSType.Function<JSType.Number, JSType.String>>] Action<int, string?> listener,
        nint numbers
    );

    private static async Task Load()
    {
        try
        {
            await LoadChunks(
                    LoadMilliseconds,
                    (id, text) => Listeners[id](Numbers, text),
                    AddressOf(Numbers.AsMemory().Pin())
                )
                .ConfigureAwait(false);
        }
        catch (JSException error)
        {
            throw new WorkerStartException(error.Message);
        }
    }
}
