namespace Treadle.Workers.Copying;

/// <summary>
/// Objects whose fields are yet to be copied. A walk through a graph, such as a grid of cells that know their
/// neighbours, may go as deep as the graph is large. So far down, objects wait their turn here and not on the stack.
/// </summary>
internal sealed class Backlog
{
    /// <summary>Deep enough that the path in an error has been cut short by then.</summary>
    public const int Depth = 100;

    private readonly List<Entry> entries = [];

    /// <summary>Queues an object. The call that opens the backlog also works it off.</summary>
    public static void Write(PacketWriter writer, ClassCodec codec, object value)
    {
        if (writer.Backlog is { } open)
        {
            open.entries.Add(new(codec, value));
            return;
        }

        writer.Backlog = new();
        List<Entry> entries = writer.Backlog.entries;
        entries.Add(new(codec, value));
        for (int i = 0; i < entries.Count; i++)
        {
            writer.Trail.Enter(entries[i].Value);
            entries[i].Codec.WriteFields(writer, entries[i].Value);
            writer.Trail.Leave();
        }

        writer.Backlog = null;
    }

    /// <summary>Returns an object that gets its fields before the call that opened the backlog returns.</summary>
    public static object Read(PacketReader reader, ClassCodec codec, bool isFirst)
    {
        var entry = new Entry(codec, TypeFacts.Blank(codec.Type), reader.Reserve());
        reader.Object(entry.Number) = entry.Value;
        reader.NoteIncomplete();
        if (!isFirst)
        {
            reader.Backlog!.entries.Add(entry);
            return entry.Value;
        }

        Backlog? outer = reader.Backlog;
        reader.Backlog = new();
        List<Entry> entries = reader.Backlog.entries;
        entries.Add(entry);
        for (int i = 0; i < entries.Count; i++)
        {
            entries[i].Codec.ReadFields(reader, entries[i].Value);
            reader.Complete(entries[i].Number, entries[i].Value);
        }

        reader.Backlog = outer;
        return entry.Value;
    }

    private sealed class Entry(ClassCodec codec, object value, int number = 0)
    {
        public ClassCodec Codec => codec;

        public object Value => value;

        public int Number => number;
    }
}
