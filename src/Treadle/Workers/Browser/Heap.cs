using System.Runtime.InteropServices.JavaScript;
using System.Runtime.Versioning;
using Treadle.Workers.Copying;

namespace Treadle.Workers.Browser;

/// <summary>Moves packets between .NET's memory and JavaScript; the other half is workers/heap.js.</summary>
[SupportedOSPlatform("browser")]
internal static unsafe partial class Heap
{
    private const string Module = "treadle/workers/heap";

    /// <summary>
    /// Copies out a packet's blocks. The import that sends the packet must follow, and takes them along.
    /// </summary>
    public static void PutBlocks(Packet packet)
    {
        for (int i = 0; i < packet.Blocks?.Count; i++)
        {
            if (packet.Blocks[i].Owner is JSObject blob)
            {
                PutBlob(i, blob);
                continue;
            }

            fixed (byte* start = &packet.Blocks[i].Start)
            {
                Put(i, (int)start, packet.Blocks[i].Length);
            }
        }
    }

    /// <summary>Copies in the packet that has just arrived. Its blocks stay outside until they are read.</summary>
    public static Packet TakePacket(int length)
    {
        byte[] bytes = new byte[length];
        if (length > 0)
        {
            TakeBlock(-1, ref bytes[0]);
        }

        return new(bytes, length);
    }

    public static void TakeBlock(int index, ref byte target)
    {
        fixed (byte* start = &target)
        {
            Take(index + 1, (int)start);
        }
    }

    [JSImport("takeBlob", Module)]
    public static partial JSObject TakeBlob(int index);

    /// <summary>Blocks until the bytes are read, which only a worker may do.</summary>
    public static int ReadBlob(JSObject blob, long from, Span<byte> buffer)
    {
        fixed (byte* start = buffer)
        {
            return ReadBlob(blob, from, buffer.Length, (int)start);
        }
    }

    [JSImport("readBlob", Module)]
    private static partial int ReadBlob(JSObject blob, double from, int length, int address);

    [JSImport("putBlob", Module)]
    private static partial void PutBlob(int index, JSObject blob);

    [JSImport("put", Module)]
    private static partial void Put(int index, int address, int length);

    [JSImport("take", Module)]
    private static partial void Take(int part, int address);
}
