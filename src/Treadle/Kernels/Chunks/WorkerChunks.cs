using System.Buffers;
using System.Runtime.InteropServices.JavaScript;
using System.Runtime.Versioning;
using Treadle.CompilerServices;
using Treadle.Workers;

namespace Treadle.Kernels;

/// <summary>
/// A reader in the browser. chunks/reader.js does the work; only a stream's chunks come through here.
/// </summary>
[SupportedOSPlatform("browser")]
internal sealed class WorkerChunks(ChunkReaderOptions options)
{
    private static int lastId;
    private int reader;

    public ChunkReaderStatus Status =>
        reader != 0 && ChunkHost.Status(reader) is [int workers, int running, int queued, int bytes]
            ? new(workers, running, queued, bytes)
            : default;

    public async Task RunAsync(ChunkCall call, KernelModule kernel)
    {
        await ChunkHost.LoadAsync().WaitAsync(call.Token).ConfigureAwait(false);
        call.Token.ThrowIfCancellationRequested();
        if (reader == 0)
        {
            ChunkHost.Open(reader = ++lastId, options.MaxWorkers ?? KernelHost.Cores(), options.MaxBufferBytes);
        }

        int id = ++lastId;
        var ended = new TaskCompletionSource<string?>();
        List<MemoryHandle> pins = [call.States.AsMemory().Pin()];
        ChunkHost.Listeners[id] = Listen;
        try
        {
            Start(id, call, kernel, pins);
            using CancellationTokenRegistration registration = call.Token.Register(() => ChunkHost.Cancel(id));
            if (await ended.Task.ConfigureAwait(false) is { } error)
            {
                throw PoolErrors.ToException(error, nameof(ChunkReader), call.Token);
            }
        }
        finally
        {
            ChunkHost.Listeners.Remove(id);
            pins.ForEach(pin => pin.Dispose());
        }

        void Listen(double[] numbers, string? text)
        {
            int index = (int)numbers[1];
            switch ((int)numbers[0])
            {
                case ChunkHost.Progress:
                    call.Report((long)numbers[2], index);
                    break;
                case ChunkHost.Pull:
                    _ = SupplyAsync(id, call, index, (long)numbers[2], (int)numbers[3]);
                    break;
                case ChunkHost.Failed:
                    call.Errors[index] ??=
                        numbers[2] != 0 ? kernel.ToException((int)numbers[2]) : call.Sources[index].Unreadable(text!);
                    break;
                default:
                    ended.SetResult(text);
                    break;
            }
        }
    }

    public void Close()
    {
        if (reader != 0)
        {
            ChunkHost.Close(reader);
        }
    }

    private static async Task SupplyAsync(int id, ChunkCall call, int index, long offset, int length)
    {
        ByteSource source = call.Sources[index];
        byte[] buffer = ArrayPool<byte>.Shared.Rent(length);
        try
        {
            length = await source
                .Stream!.ReadAsync((source.Offset ?? 0) + offset, buffer.AsMemory(0, length), call.Token)
                .ConfigureAwait(false);
        }
        catch (Exception exception)
        {
            (call.Errors[index], length) = (source.Unreadable(exception.Message, exception), -1);
        }

        using (MemoryHandle pin = buffer.AsMemory().Pin())
        {
            ChunkHost.Supply(id, index, ChunkHost.AddressOf(pin), length);
        }

        ArrayPool<byte>.Shared.Return(buffer);
    }

    private void Start(int id, ChunkCall call, KernelModule kernel, List<MemoryHandle> pins)
    {
        double[] table = new double[3 * call.Sources.Length];
        List<JSObject> blobs = [];
        int at = 0;
        foreach (ByteSource source in call.Sources)
        {
            if (source.Blob is not null)
            {
                blobs.Add(source.Blob);
            }
            else if (source.Stream is null)
            {
                pins.Add(source.Memory.Pin());
            }

            table[at++] =
                source.Blob is not null ? ChunkHost.Blob
                : source.Stream is not null ? ChunkHost.Stream
                : (uint)ChunkHost.AddressOf(pins[^1]);
            table[at++] = source.Offset ?? 0;
            table[at++] = source is { Blob: not null, Offset: null } ? -1 : source.Expected ?? -1;
        }

        using var image = new JobImage(kernel, sharesMemory: false);
        image.Add(call.Job);
        image.Start(id, 0, 0, plan =>
            ChunkHost.Start(
                reader,
                id,
                plan,
                ChunkHost.AddressOf(pins[0]),
                call.StateSize,
                table,
                [.. blobs],
                call.Priority,
                call.WantsProgress
            )
        );
    }
}
