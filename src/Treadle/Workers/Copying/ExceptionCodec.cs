using System.Runtime.ExceptionServices;

namespace Treadle.Workers.Copying;

/// <summary>
/// Copies an exception with its stack as text. A field that cannot cross is left out, so that the error itself always
/// arrives.
/// </summary>
internal sealed class ExceptionCodec(Type type) : ObjectCodec
{
    private readonly Field[] fields =
    [
        .. Field
            .All(type)
            .FindAll(field =>
                field.DeclaringType != typeof(Exception)
                || field.Name is "_message" or "_innerException" or "_data" or "_HResult" or "_helpURL" or "_source"
            )
            .ConvertAll(field => new Field(type, field, new OptionalCodec(ValueCodec.For(field.FieldType)))),
    ];

    public override void Write(PacketWriter writer, object value)
    {
        writer.WriteString(((Exception)value).StackTrace);
        Field.Write(writer, fields, value, ref Field.DataOf(value));
    }

    public override object Read(PacketReader reader, int number)
    {
        var exception = (Exception)TypeFacts.Blank(type);
        reader.Object(number) = exception;
        string? stack = reader.ReadString();
        Field.Read(reader, fields, exception, ref Field.DataOf(exception));
        return stack is null ? exception : ExceptionDispatchInfo.SetRemoteStackTrace(exception, stack);
    }
}
