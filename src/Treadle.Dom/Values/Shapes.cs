using System.Text.Json;
using System.Text.Json.Serialization.Metadata;

namespace Treadle.Dom;

/// <summary>Tells values.js, once for each type, which members to read and what they must be.</summary>
internal static class Shapes
{
    private static readonly Dictionary<Type, int> Ids = [];

    public static int IdOf(Type type)
    {
        if (Ids.TryGetValue(type, out int id))
        {
            return id;
        }

        // The number comes first, since a type may contain itself.
        Ids[type] = id = Ids.Count;
        try
        {
            Type? underlying = Nullable.GetUnderlyingType(type);
            string body = Leaf.For(type) is { } leaf
                ? $"\"kind\":\"{leaf.Kind}\""
                : Describe(JsonRules.For(underlying ?? type));
            Interop.DefineShape(id, $"{{{body},\"nullable\":{Json(!type.IsValueType || underlying is not null)}}}");
            return id;
        }
        catch
        {
            // Later shapes may refer to the one that failed.
            foreach (Type unfinished in Ids.Keys.Where(each => Ids[each] >= id).ToList())
            {
                Ids.Remove(unfinished);
            }

            throw;
        }
    }

    private static string Describe(JsonTypeInfo info) =>
        info switch
        {
            { Kind: JsonTypeInfoKind.Enumerable } => $"\"kind\":\"list\",\"of\":{IdOf(info.ElementType!)}",
            { Kind: JsonTypeInfoKind.Dictionary } => $"\"kind\":\"map\",\"of\":{IdOf(info.ElementType!)}",
            { Kind: JsonTypeInfoKind.Object, PolymorphismOptions: null }
                when !info.Properties.Any(member => member.IsExtensionData) =>
                $"\"kind\":\"record\",\"members\":[{string.Join(',', info.Properties.Where(IsRead).Select(Describe))}]",
            _ => $"\"kind\":\"any\",\"of\":{IdOf(typeof(object))}",
        };

    private static bool IsRead(JsonPropertyInfo member) =>
        member.Set is not null || member.AssociatedParameter is not null || member.ObjectCreationHandling is not null;

    private static string Describe(JsonPropertyInfo member)
    {
        bool required =
            member.IsRequired
            || (
                member.AssociatedParameter is { HasDefaultValue: false, IsMemberInitializer: false }
                && !member.IsSetNullable
            );
        int shape = IdOf(member.CustomConverter is null ? member.PropertyType : typeof(object));
        return $"{{\"name\":\"{JsonEncodedText.Encode(member.Name)}\",\"shape\":{shape},\"required\":{Json(required)},\"nullable\":{Json(member.IsSetNullable)}}}";
    }

    private static string Json(bool value) => value ? "true" : "false";
}
