using System.Diagnostics.CodeAnalysis;
using System.Reflection;

namespace Treadle.Workers.Copying;

/// <summary>.NET tells the local zone by identity, and converts no local time from a copy of it.</summary>
[UnconditionalSuppressMessage(
    "Trimming",
    "IL2070",
    Justification = "An app in which the getter was trimmed never holds the local zone."
)]
internal sealed class TimeZoneCodec(Type type) : ClassCodec(type)
{
    private const int Other = 0,
        Local = 1;

    // By name, so that an app that uses no time zones ships no reader for them.
    private readonly MethodInfo? getLocal = type.GetMethod("get_Local");

    public override void Write(PacketWriter writer, object value)
    {
        bool isLocal = value == getLocal?.Invoke(null, null);
        writer.WriteInt(isLocal ? Local : Other);
        if (!isLocal)
        {
            base.Write(writer, value);
        }
    }

    public override object Read(PacketReader reader, int number) =>
        reader.ReadInt() == Local ? getLocal!.Invoke(null, null)! : base.Read(reader, number);
}
