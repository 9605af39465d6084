using System.Runtime.CompilerServices;

namespace Treadle.Workers.Copying;

/// <summary>
/// Copies a reference: null, an object that the message already holds, or a new one of any derived type.
/// </summary>
internal sealed class ReferenceCodec(Type declared) : ValueCodec
{
    // A number from zero up refers to an earlier object.
    private const int Null = -1,
        AsDeclared = -2,
        Named = -3;

    // Either comes before the type of an object whose fields follow later. The first opens a Backlog.
    private const int FirstQueued = -4,
        Queued = -5;

    private static readonly Func<string, object> Resolve = name => ObjectCodec.For(TypeFacts.Resolve(name));

    private ObjectCodec? exact;
    private ObjectCodec? last;

    public override void Write(PacketWriter writer, ref byte value)
    {
        object? target = Unsafe.As<byte, object?>(ref value);
        if (target is null)
        {
            writer.WriteInt(Null);
            return;
        }

        ObjectTrail trail = writer.Trail;
        int earlier = trail.Meet(target);
        if (earlier >= 0)
        {
            writer.WriteInt(earlier);
            return;
        }

        Type type = target.GetType();
        ObjectCodec? codec = last;
        if ((object?)codec?.Type != type)
        {
            last = codec = ObjectCodec.For(type);
        }

        bool isQueued = trail.Depth >= Backlog.Depth && codec is ClassCodec plain && plain.CanQueue(target);
        if (isQueued)
        {
            writer.WriteInt(writer.Backlog is null ? FirstQueued : Queued);
        }

        if ((object)type == declared)
        {
            writer.WriteInt(AsDeclared);
        }
        else
        {
            writer.WriteInt(Named);
            writer.WriteName(codec!.Name);
        }

        if (isQueued)
        {
            Backlog.Write(writer, (ClassCodec)codec!, target);
            return;
        }

        trail.Enter(target);
        codec!.Write(writer, target);
        trail.Leave();
    }

    public override void Read(PacketReader reader, ref byte value)
    {
        int tag = reader.ReadInt();
        object? target;
        if (tag >= Null)
        {
            target = tag == Null ? null : reader.Earlier(tag);
        }
        else if (tag <= FirstQueued)
        {
            target = Backlog.Read(reader, (ClassCodec)ReadCodec(reader, reader.ReadInt()), isFirst: tag == FirstQueued);
        }
        else
        {
            ObjectCodec codec = ReadCodec(reader, tag);
            int number = reader.Reserve();
            target = codec.Read(reader, number);
            reader.Complete(number, target);
            if (codec.ChangesType && !declared.IsInstanceOfType(target))
            {
                throw new WorkerCopyException(
                    $"A {TypeFacts.Display(declared)} cannot be copied to or from a worker. Declare the variable as one of its interfaces."
                );
            }
        }

        Unsafe.As<byte, object?>(ref value) = target;
    }

    private ObjectCodec ReadCodec(PacketReader reader, int tag) =>
        tag == Named ? (ObjectCodec)reader.ReadName(Resolve) : exact ??= ObjectCodec.For(declared);
}
