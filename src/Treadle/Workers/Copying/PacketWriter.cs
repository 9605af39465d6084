using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.InteropServices.JavaScript;
using Treadle.Workers.Calls;

namespace Treadle.Workers.Copying;

/// <param name="root">What to call the value in an error.</param>
/// <param name="kind">What may be attached.</param>
internal sealed class PacketWriter(string root, PacketKind kind)
{
    // A call starts with the names of a type and a method.
    private byte[] bytes = new byte[kind == PacketKind.Call ? 1024 : 64];
    private ObjectTrail? trail;
    private int length;
    private int blockBytes;
    private List<Block>? blocks;
    private List<Attachment>? attachments;
    private List<Name>? names;

    public ObjectTrail Trail => trail ??= new(root);

    public Backlog? Backlog { get; set; }

    public bool IsLive => kind == PacketKind.Call;

    public bool IsReply => kind == PacketKind.Reply;

    public Packet ToPacket() => new(bytes, length, blocks, attachments);

    public void Write<T>(T value) => ValueCodec.Of<T>.Codec.Write(this, ref Unsafe.As<T, byte>(ref value));

    public void WriteInt(int value) => Unsafe.WriteUnaligned(ref Take(4), value);

    public void WriteBits(ref byte source, int count) =>
        Unsafe.CopyBlockUnaligned(ref Take(count), ref source, (uint)count);

    public void WriteString(string? text)
    {
        WriteInt(text?.Length ?? -1);
        if (text is { Length: > 0 })
        {
            WriteBlock(text, 2L * text.Length);
        }
    }

    /// <summary>Writes the first bytes of an array or a string.</summary>
    public void WriteBlock(object owner, long count)
    {
        if (count < Packet.BlockThreshold)
        {
            WriteBits(ref Block.StartOf(owner), (int)count);
            return;
        }

        CheckSize(count);
        blockBytes += (int)count;
        (blocks ??= []).Add(new(owner, (int)count));
    }

    /// <summary>Sends a handle to a browser's file beside the message.</summary>
    public void WriteBlob(JSObject blob) => (blocks ??= []).Add(new(blob, 0, frozen: true));

    /// <summary>Writes a name in full only the first time in a message.</summary>
    public void WriteName(Name name)
    {
        bool again = HasWritten(name);
        Unsafe.WriteUnaligned(ref Take(8), name.Key);
        WriteInt(again ? 0 : name.Text.Length);
        if (!again)
        {
            WriteBits(ref MemoryMarshal.GetArrayDataReference(name.Text), name.Text.Length);
            (names ??= []).Add(name);
        }
    }

    /// <summary>Finds the attachment that stands for <paramref name="source"/>, if this message has one.</summary>
    public Attachment? FindAttachment(object source) => attachments?.Find(each => source.Equals(each.Source));

    public void Attach(Attachment attachment)
    {
        if (!(attachments ??= []).Contains(attachment))
        {
            attachment.Needs?.ForEach(Attach);
            attachments.Add(attachment);
        }
    }

    /// <summary>Writes a flag and a value, or only the flag if the value cannot cross, and then returns why.</summary>
    public WorkerCopyException? WriteIfPossible(ValueCodec codec, ref byte value)
    {
        (int oldLength, int oldBlockBytes, int oldBlocks, int oldNames) = (
            length,
            blockBytes,
            blocks?.Count ?? 0,
            names?.Count ?? 0
        );
        (int objects, int depth) = Trail.Mark;

        // All that the value holds must be written here, where it can still be taken back.
        Backlog? outer = Backlog;
        Backlog = null;
        try
        {
            WriteInt(1);
            codec.Write(this, ref value);
            return null;
        }
        catch (WorkerCopyException refusal)
        {
            (length, blockBytes) = (oldLength, oldBlockBytes);
            blocks?.RemoveRange(oldBlocks, blocks.Count - oldBlocks);
            names?.RemoveRange(oldNames, names.Count - oldNames);
            Trail.Rewind(objects, depth);
            WriteInt(0);
            return refusal;
        }
        finally
        {
            Backlog = outer;
        }
    }

    // List<T>.Contains costs the interpreter several times as much.
    private bool HasWritten(Name name)
    {
        for (int i = 0; i < names?.Count; i++)
        {
            if (names[i] == name)
            {
                return true;
            }
        }

        return false;
    }

    private ref byte Take(int count)
    {
        int start = length;
        if (start + count >= bytes.Length)
        {
            Grow(count);
        }

        length = start + count;
        return ref bytes[start];
    }

    private void Grow(int count)
    {
        CheckSize(count);
        Array.Resize(
            ref bytes,
            Math.Max(length + count + 1, Math.Min(2 * bytes.Length, Packet.SizeLimit - blockBytes))
        );
    }

    private void CheckSize(long more)
    {
        if (more + length + blockBytes > Packet.SizeLimit)
        {
            throw Trail.Refuse(
                $"it makes the message larger than the limit of {Packet.SizeLimit >> 20} MiB. Send it in parts."
            );
        }
    }
}
