using System.Runtime.InteropServices.JavaScript;
using System.Text.Json;

namespace Treadle.Dom;

/// <summary>
/// A value on its way to JavaScript: JSON, and the parts that travel beside it. It is a snapshot, so it can tell later
/// whether the value has changed.
/// </summary>
internal sealed record DomValue(string Json, object?[] Parts)
{
    private static string? partKey;

    /// <summary>The parts of the value that is being written. Converters add to it.</summary>
    [ThreadStatic]
    private static List<object?>? parts;

    public static DomValue Of<T>(T value) => Collect(() => Write(value, typeof(T)));

    /// <remarks>
    /// C# passes a lone null, or a lone array of strings or records, as the params array itself. The caller meant one
    /// argument.
    /// </remarks>
    public static DomValue OfArguments(object?[]? arguments) =>
        Collect(() =>
            $"[{string.Join(',', Array.ConvertAll(arguments?.GetType() == typeof(object[]) ? arguments : [arguments], each => Write(each, typeof(object))))}]"
        );

    /// <summary>Adds a part, and returns the JSON that stands for it.</summary>
    public static string Part(object value)
    {
        if (partKey is null)
        {
            // Random, so that no data can pass for a part.
            partKey = Guid.NewGuid().ToString("N");
            Interop.MarkPartsWith(partKey);
        }

        parts!.Add(
            value switch
            {
                DomObject wrapper => wrapper.Handle,
                byte[] bytes => bytes.Clone(),
                _ => value,
            }
        );
        return $"{{\"{partKey}\":{parts.Count - 1}}}";
    }

    public bool Equals(DomValue? other) =>
        Json == other?.Json && Parts.AsSpan().SequenceEqual(other.Parts, PartComparer.Instance);

    public override int GetHashCode() => Json.GetHashCode(StringComparison.Ordinal);

    private static DomValue Collect(Func<string> write)
    {
        // A getter of the value may itself set a property.
        List<object?>? outer = parts;
        parts = [];
        try
        {
            return new(write(), [.. parts]);
        }
        finally
        {
            parts = outer;
        }
    }

    private static string Write(object? value, Type type) =>
        value switch
        {
            null => "null",
            bool or int or double or string or byte[] or JSObject or DomObject => Part(value),
            _ => JsonSerializer.Serialize(value, JsonRules.For(type == typeof(object) ? value.GetType() : type)),
        };

    private static class PartComparer
    {
        public static readonly EqualityComparer<object?> Instance = EqualityComparer<object?>.Create(
            (a, b) => a is byte[] left && b is byte[] right ? left.AsSpan().SequenceEqual(right) : Equals(a, b)
        );
    }
}
