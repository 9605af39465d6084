using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Treadle.Dom;

/// <summary>References and bytes, which travel beside the JSON.</summary>
internal sealed class PartConverter<T> : JsonConverter<T>
    where T : class
{
    public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        (T)Leaf.For(typeof(T))!.Make(reader.GetDouble());

    public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) =>
        writer.WriteRawValue(DomValue.Part(value));
}

/// <summary>JavaScript has NaN and the infinities, though JSON has not.</summary>
internal sealed class DoubleConverter : JsonConverter<double>
{
    public static double Read(ref Utf8JsonReader reader) =>
        reader.TokenType != JsonTokenType.String
            ? reader.GetDouble()
            : reader.GetString() switch
            {
                "NaN" => double.NaN,
                "Infinity" => double.PositiveInfinity,
                "-Infinity" => double.NegativeInfinity,
                _ => throw new JsonException(),
            };

    public override double Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        Read(ref reader);

    public override void Write(Utf8JsonWriter writer, double value, JsonSerializerOptions options) =>
        writer.WriteRawValue(
            double.IsFinite(value) ? value.ToString(CultureInfo.InvariantCulture) : DomValue.Part(value),
            skipInputValidation: true
        );
}

/// <inheritdoc cref="DoubleConverter"/>
internal sealed class SingleConverter : JsonConverter<float>
{
    public override float Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        (float)DoubleConverter.Read(ref reader);

    public override void Write(Utf8JsonWriter writer, float value, JsonSerializerOptions options) =>
        writer.WriteRawValue(
            float.IsFinite(value) ? value.ToString(CultureInfo.InvariantCulture) : DomValue.Part((double)value),
            skipInputValidation: true
        );
}

/// <summary>Refuses a whole number that JavaScript would round.</summary>
internal sealed class Int64Converter : JsonConverter<long>
{
    public const long Largest = 1L << 53;

    public static OverflowException TooLarge(object value) =>
        new($"JavaScript would round {value}, which is beyond 2^53. Pass it as a string.");

    public override long Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        reader.GetInt64();

    public override void Write(Utf8JsonWriter writer, long value, JsonSerializerOptions options) =>
        writer.WriteNumberValue(value is >= -Largest and <= Largest ? value : throw TooLarge(value));
}

/// <inheritdoc cref="Int64Converter"/>
internal sealed class UInt64Converter : JsonConverter<ulong>
{
    public override ulong Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        reader.GetUInt64();

    public override void Write(Utf8JsonWriter writer, ulong value, JsonSerializerOptions options) =>
        writer.WriteNumberValue(value <= Int64Converter.Largest ? value : throw Int64Converter.TooLarge(value));
}
