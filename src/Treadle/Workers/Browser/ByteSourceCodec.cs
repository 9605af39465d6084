using System.Runtime.InteropServices.JavaScript;
using System.Runtime.Versioning;
using Treadle.Workers.Copying;

namespace Treadle.Workers.Browser;

/// <summary>A browser's file crosses as a handle, so its bytes are read only where it is opened.</summary>
[SupportedOSPlatform("browser")]
internal sealed partial class ByteSourceCodec(Type type)
    : ClassCodec(type, skip: field => field.FieldType == typeof(JSObject))
{
    private const int NoBlob = 0,
        HasBlob = 1;

    public override void Write(PacketWriter writer, object value)
    {
        base.Write(writer, value);
        JSObject? blob = ((ByteSource)value).Blob;
        writer.WriteInt(blob is null ? NoBlob : HasBlob);
        if (blob is not null)
        {
            // The message may be sent after the caller has disposed of its own handle.
            writer.WriteBlob(Clone(blob));
        }
    }

    public override object Read(PacketReader reader, int number)
    {
        var source = (ByteSource)base.Read(reader, number);
        source.Blob = reader.ReadInt() == HasBlob ? reader.ReadBlob() : null;
        return source;
    }

    [JSImport("globalThis.structuredClone")]
    private static partial JSObject Clone(JSObject blob);
}
