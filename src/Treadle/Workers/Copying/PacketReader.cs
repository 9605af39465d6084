using System.Runtime.CompilerServices;
using System.Runtime.InteropServices.JavaScript;
using System.Runtime.Versioning;
using Treadle.Workers.Browser;
using Treadle.Workers.Calls;

namespace Treadle.Workers.Copying;

/// <summary>Reads a packet in a worker, or with no <paramref name="host"/> on the caller's side.</summary>
internal sealed class PacketReader(Packet packet, WorkerHost? host = null)
{
    private readonly byte[] bytes = packet.Bytes;
    private int position;
    private int nextBlock;
    private object?[] objects = new object?[4];
    private bool[] isComplete = new bool[4];
    private int objectCount;
    private int incompleteCount;
    private List<Action>? afterCycles;

    public WorkerHost? Host => host;

    public Backlog? Backlog { get; set; }

    /// <summary>
    /// Whether what has been read may lead to an object that still lacks fields, and so cannot be hashed yet.
    /// </summary>
    public bool HasOpenCycle => afterCycles is not null;

    public T Read<T>()
    {
        T value = default!;
        ValueCodec.Of<T>.Codec.Read(this, ref Unsafe.As<T, byte>(ref value));
        return value;
    }

    public int ReadInt()
    {
        position += 4;
        return Unsafe.ReadUnaligned<int>(ref bytes[position - 4]);
    }

    public void ReadBits(ref byte target, int count)
    {
        if (count > 0)
        {
            Unsafe.CopyBlockUnaligned(ref target, ref bytes[position], (uint)count);
            position += count;
        }
    }

    public string? ReadString()
    {
        int length = ReadInt();
        if (length <= 0)
        {
            return length == 0 ? "" : null;
        }

        string text = new('\0', length);
        ReadBlock(text, 2 * length);
        return text;
    }

    /// <summary>Fills the first bytes of a new array or string.</summary>
    public void ReadBlock(object owner, int count)
    {
        if (count < Packet.BlockThreshold)
        {
            ReadBits(ref Block.StartOf(owner), count);
        }
        else if (OperatingSystem.IsBrowser())
        {
            Heap.TakeBlock(nextBlock++, ref Block.StartOf(owner));
        }
        else
        {
            Unsafe.CopyBlockUnaligned(ref Block.StartOf(owner), ref packet.Blocks![nextBlock++].Start, (uint)count);
        }
    }

    [SupportedOSPlatform("browser")]
    public JSObject ReadBlob() => Heap.TakeBlob(nextBlock++);

    /// <summary>
    /// Returns what a name stands for, resolving its text only the first time that this runtime meets it.
    /// </summary>
    public object ReadName(Func<string, object> resolve)
    {
        long key = Unsafe.ReadUnaligned<long>(ref bytes[position]);
        position += 8;
        int length = ReadInt();
        position += length;
        return Name.Find(key) ?? Name.Learn(key, bytes.AsSpan(position - length, length), resolve);
    }

    /// <summary>Numbers the next object, in the order in which the writer met it.</summary>
    public int Reserve()
    {
        if (objectCount == objects.Length)
        {
            Array.Resize(ref objects, 2 * objectCount);
            Array.Resize(ref isComplete, 2 * objectCount);
        }

        incompleteCount++;
        return objectCount++;
    }

    /// <summary>Follows a reference to an object that was numbered before.</summary>
    public object? Earlier(int number)
    {
        if (!isComplete[number])
        {
            NoteIncomplete();
        }

        return objects[number];
    }

    /// <summary>Says that an object has been handed out before it has its fields.</summary>
    public void NoteIncomplete() => afterCycles ??= [];

    /// <summary>While <see cref="HasOpenCycle"/>, puts off a step until every object has its fields.</summary>
    public void AfterCycles(Action step) => afterCycles!.Add(step);

    public void Complete(int number, object value)
    {
        objects[number] = value;
        isComplete[number] = true;
        if (--incompleteCount == 0 && afterCycles is { } steps)
        {
            afterCycles = null;
            steps.ForEach(step => step());
        }
    }

    public ref object? Object(int number) => ref objects[number];
}
