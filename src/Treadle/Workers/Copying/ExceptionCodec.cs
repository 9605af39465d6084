using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;

namespace Treadle.Workers.Copying;

/// <summary>Copies an exception with its stack as text. A field that cannot cross is left out, so that the error itself always arrives.</summary>
internal sealed class ExceptionCodec(Type type) : ObjectCodec
{
    private readonly Field[] fields = [.. Field.All(type)
        .FindAll(field => field.DeclaringType != typeof(Exception) || field.Name is "_message" or "_innerException" or "_data" or "_HResult" or "_helpURL" or "_source")
        .ConvertAll(field => new Field(type, field))];

    public override void Write(PacketWriter writer, object value)
    {
        writer.WriteString(((Exception)value).StackTrace);
        foreach (Field field in fields)
        {
            writer.WriteIfPossible(field.Codec, ref Unsafe.Add(ref Field.DataOf(value), field.Offset));
        }
    }

    public override object Read(PacketReader reader, int number)
    {
        var exception = (Exception)TypeFacts.Blank(type);
        reader.Object(number) = exception;
        string? stack = reader.ReadString();
        foreach (Field field in fields)
        {
            if (reader.ReadInt() != 0)
            {
                field.Codec.Read(reader, ref Unsafe.Add(ref Field.DataOf(exception), field.Offset));
            }
        }

        return stack is null ? exception : ExceptionDispatchInfo.SetRemoteStackTrace(exception, stack);
    }
}
