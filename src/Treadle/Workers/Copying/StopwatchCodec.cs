using System.Diagnostics;

namespace Treadle.Workers.Copying;

/// <summary>
/// A browser's timestamps count from the start of each worker, so a stopwatch's start is moved to the reader's clock.
/// </summary>
internal sealed class StopwatchCodec(Type type) : ClassCodec(type)
{
    // The trimmer removes the field from an app that starts no stopwatch.
    private readonly int? startAt = Field.Find(type, "_startTimeStamp") is { } start
        ? Field.OffsetOf(type, start)
        : null;

    /// <summary>When this runtime's timestamps were zero, by the time of day, which all runtimes share.</summary>
    private static DateTime Origin => DateTime.UtcNow - Stopwatch.GetElapsedTime(0);

    public override void Write(PacketWriter writer, object value)
    {
        base.Write(writer, value);
        writer.Write(Origin);
    }

    public override object Read(PacketReader reader, int number)
    {
        object watch = base.Read(reader, number);
        TimeSpan shift = reader.Read<DateTime>() - Origin;
        if (startAt is { } offset)
        {
            At<long>(watch, offset) += (long)(shift.TotalSeconds * Stopwatch.Frequency);
        }

        return watch;
    }
}
