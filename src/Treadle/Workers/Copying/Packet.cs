using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Treadle.Workers.Calls;

namespace Treadle.Workers.Copying;

/// <summary>What a message may have attached.</summary>
internal enum PacketKind
{
    /// <summary>Anything.</summary>
    Call,

    /// <summary>Only other data, since it outlives any call.</summary>
    Data,

    /// <summary>Nothing, since it goes from a worker to the caller.</summary>
    Reply,
}

/// <summary>One message between the caller and a worker. Both run the same assemblies, so it needs no schema.</summary>
internal sealed class Packet(byte[] bytes, int length, List<Block>? blocks = null, List<Attachment>? attachments = null)
{
    public const int SizeLimit = 512 << 20;
    public const int DepthLimit = 500;

    /// <summary>From this many bytes on, an array travels beside the message instead of being copied into it.</summary>
    public const int BlockThreshold = 16 << 10;

    public readonly byte[] Bytes = bytes;
    public readonly int Length = length;
    public readonly List<Block>? Blocks = blocks;

    /// <summary>What a worker must be given before it can read this message.</summary>
    public readonly List<Attachment>? Attachments = attachments;

    public static Packet Of<T>(T value, string name, PacketKind kind)
    {
        var writer = new PacketWriter(name, kind);
        writer.Write(value);
        return writer.ToPacket();
    }

    /// <summary>Blocks are still the caller's own arrays. A packet that is not sent at once must take copies.</summary>
    public Packet Freeze()
    {
        for (int i = 0; i < Blocks?.Count; i++)
        {
            Block block = Blocks[i];
            if (!block.Frozen)
            {
                Blocks[i] = new(
                    MemoryMarshal.CreateReadOnlySpan(ref block.Start, block.Length).ToArray(),
                    block.Length,
                    frozen: true
                );
            }
        }

        return this;
    }
}

/// <summary>The first bytes of an array or a string, or a handle to a browser's file.</summary>
internal sealed class Block(object owner, int length, bool frozen = false)
{
    public object Owner => owner;

    public int Length => length;

    public bool Frozen => frozen || owner is string;

    public ref byte Start => ref StartOf(owner);

    public static ref byte StartOf(object owner) =>
        ref owner is string text
            ? ref Unsafe.As<char, byte>(ref Unsafe.AsRef(in text.GetPinnableReference()))
            : ref MemoryMarshal.GetArrayDataReference(Unsafe.As<Array>(owner));
}
