using System.Runtime.InteropServices.JavaScript;
using System.Text.Json;

namespace Treadle.Dom;

/// <summary>Reads a JavaScript value as a C# type, or says which member does not fit.</summary>
internal static class ValueReader
{
    /// <remarks>
    /// An error begins with <paramref name="subject"/> and the quoted <paramref name="subjectName"/>.
    /// </remarks>
    public static T Read<T>(JSObject owner, string property, string subject, string subjectName)
    {
        try
        {
            object? flat = Interop.GetProperty(owner, property, Shapes.IdOf(typeof(T)));
            return flat is null ? default!
                : Leaf.For(typeof(T)) is { } leaf ? (T)leaf.Make(flat)
                : (T)JsonSerializer.Deserialize((string)flat, JsonRules.For(typeof(T)))!;
        }
        catch (JSException) when (Interop.LastMisfit() is { } misfit)
        {
            throw Misfit(misfit, null);
        }
        catch (JsonException error)
        {
            throw Misfit($"{property}{error.Path?[1..]} has a value that its C# type cannot hold", error);
        }

        InvalidCastException Misfit(string problem, Exception? cause) =>
            new($"{subject} \"{subjectName}\" does not fit {NameOf(typeof(T))}: {problem}.", cause);
    }

    private static string NameOf(Type type) =>
        type.IsGenericType
            ? $"{type.Name.Split('`')[0]}<{string.Join(", ", Array.ConvertAll(type.GenericTypeArguments, NameOf))}>"
            : type.Name;
}
