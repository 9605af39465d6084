using System.Runtime.InteropServices.JavaScript;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;

namespace Treadle.Dom;

/// <summary>How records, collections and enums look in JavaScript.</summary>
internal static class JsonRules
{
    private static readonly JsonSerializerOptions Options = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        IncludeFields = true,
        AllowOutOfOrderMetadataProperties = true,
        TypeInfoResolver = new CheckedResolver(),
        Converters =
        {
            new JsonStringEnumConverter(JsonNamingPolicy.CamelCase),
            new DoubleConverter(),
            new SingleConverter(),
            new Int64Converter(),
            new UInt64Converter(),
            new PartConverter<byte[]>(),
            new PartConverter<JSObject>(),
            new PartConverter<DomObject>(),
            new PartConverter<DomTarget>(),
            new PartConverter<DomElement>(),
            new PartConverter<DomFile>(),
        },
    };

    public static JsonTypeInfo For(Type type) => Options.GetTypeInfo(type);
}
