using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Treadle.Workers.Copying;

internal sealed class ArrayCodec(Type type) : ObjectCodec
{
    private readonly ValueCodec element = ValueCodec.For(type.GetElementType()!);
    private readonly int size = ValueCodec.SizeOf(type.GetElementType()!);
    private readonly bool isVector = type.IsSZArray;

    public override void Write(PacketWriter writer, object value)
    {
        var array = Unsafe.As<Array>(value);
        if (isVector)
        {
            writer.WriteInt(array.Length);
        }
        else
        {
            for (int dimension = 0; dimension < array.Rank; dimension++)
            {
                writer.WriteInt(array.GetLength(dimension));
                writer.WriteInt(array.GetLowerBound(dimension));
            }
        }

        WriteItems(writer, array, array.Length);
    }

    public override object Read(PacketReader reader, int number)
    {
        Array array = isVector ? Create(reader.ReadInt()) : ReadShape(reader);
        reader.Object(number) = array;
        ReadItems(reader, array);
        return array;
    }

    public Array Create(int length) => Array.CreateInstanceFromArrayType(type, length);

    public void WriteItems(PacketWriter writer, Array array, int count)
    {
        if (element.IsBits)
        {
            writer.WriteBlock(array, (long)count * size);
            return;
        }

        ref byte items = ref MemoryMarshal.GetArrayDataReference(array);
        for (int i = 0; i < count; i++)
        {
            writer.Trail.Here.Index = i;
            element.Write(writer, ref Unsafe.Add(ref items, (nint)i * size));
        }
    }

    public void ReadItems(PacketReader reader, Array array)
    {
        int count = array.Length;
        if (element.IsBits)
        {
            reader.ReadBlock(array, count * size);
            return;
        }

        ref byte items = ref MemoryMarshal.GetArrayDataReference(array);
        for (int i = 0; i < count; i++)
        {
            element.Read(reader, ref Unsafe.Add(ref items, (nint)i * size));
        }
    }

    private Array ReadShape(PacketReader reader)
    {
        int[] lengths = new int[type.GetArrayRank()],
            bounds = new int[lengths.Length];
        for (int dimension = 0; dimension < lengths.Length; dimension++)
        {
            (lengths[dimension], bounds[dimension]) = (reader.ReadInt(), reader.ReadInt());
        }

        return Array.CreateInstanceFromArrayType(type, lengths, bounds);
    }
}

/// <summary>Copies a <see cref="List{T}"/> without its spare capacity.</summary>
internal sealed class ListCodec(Type type) : ObjectCodec
{
    private readonly ArrayCodec items = new(Field.Find(type, "_items")!.FieldType);
    private readonly int itemsAt = Field.OffsetOf(type, Field.Find(type, "_items")!);
    private readonly int countAt = Field.OffsetOf(type, Field.Find(type, "_size")!);

    public override void Write(PacketWriter writer, object value)
    {
        // Another thread may be changing the list, which must not lead to a read past the array.
        Array array = At<Array>(value, itemsAt);
        int count = Math.Clamp(At<int>(value, countAt), 0, array.Length);
        writer.WriteInt(count);
        items.WriteItems(writer, array, count);
    }

    public override object Read(PacketReader reader, int number)
    {
        object list = TypeFacts.Blank(type);
        reader.Object(number) = list;
        items.ReadItems(reader, At<Array>(list, itemsAt) = items.Create(At<int>(list, countAt) = reader.ReadInt()));
        return list;
    }
}
