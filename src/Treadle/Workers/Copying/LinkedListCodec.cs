namespace Treadle.Workers.Copying;

/// <summary>
/// Sends a <see cref="LinkedList{T}"/>'s nodes side by side, since their chain would be too deep, and links them again.
/// They cross as objects, so a node that is also held elsewhere, as in a cache's index, is still the list's own.
/// </summary>
internal sealed class LinkedListCodec : ClassCodec
{
    private readonly int headAt;
    private readonly int countAt;
    private readonly int nextAt;
    private readonly int previousAt;

    /// <param name="type">The list's own class.</param>
    /// <param name="list">The <see cref="LinkedList{T}"/> that it is or derives from.</param>
    public LinkedListCodec(Type type, Type list)
        : base(type)
    {
        Type node = Field.Find(list, "head")!.FieldType;
        headAt = Field.OffsetOf(type, Field.Find(list, "head")!);
        countAt = Field.OffsetOf(type, Field.Find(list, "count")!);
        nextAt = Field.OffsetOf(node, Field.Find(node, "next")!);
        previousAt = Field.OffsetOf(node, Field.Find(node, "prev")!);
    }

    /// <summary>A node takes its list along, which sets the links.</summary>
    public static ClassCodec ForNode(Type type) => new(type, skip: field => field.Name is "next" or "prev");

    public override void Write(PacketWriter writer, object value)
    {
        base.Write(writer, value);

        // The count bounds the walk, since the nodes form a ring, which another thread may be changing.
        List<object> nodes = [];
        object? node = At<object?>(value, headAt);
        while (node is not null && nodes.Count < At<int>(value, countAt))
        {
            nodes.Add(node);
            node = At<object?>(node, nextAt);
        }

        writer.Write(nodes);
    }

    public override object Read(PacketReader reader, int number)
    {
        object list = base.Read(reader, number);
        List<object> nodes = reader.Read<List<object>>();
        for (int i = 0; i < nodes.Count; i++)
        {
            object next = nodes[(i + 1) % nodes.Count];
            At<object>(nodes[i], nextAt) = next;
            At<object>(next, previousAt) = nodes[i];
        }

        return list;
    }
}
