namespace Treadle.Workers.Copying;

/// <summary>Leaves out a value that cannot cross, instead of refusing the whole message.</summary>
internal sealed class OptionalCodec(ValueCodec codec, Action<string>? onLeftOut = null) : ValueCodec
{
    private bool reported;

    public override void Write(PacketWriter writer, ref byte value)
    {
        if (writer.WriteIfPossible(codec, ref value) is { } refusal && !reported)
        {
            reported = true;
            onLeftOut?.Invoke(refusal.Message);
        }
    }

    public override void Read(PacketReader reader, ref byte value)
    {
        if (reader.ReadInt() != 0)
        {
            codec.Read(reader, ref value);
        }
    }
}
