using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;

namespace Treadle.Dom;

/// <summary>
/// Describes types by reflection, and refuses those that would reach JavaScript with their content missing.
/// </summary>
[UnconditionalSuppressMessage(
    "Trimming",
    "IL2026",
    Justification = "Treadle.Dom.Build keeps the members of the types that come here."
)]
[UnconditionalSuppressMessage("Trimming", "IL2070", Justification = "Looks for what the trimmer has removed.")]
internal sealed class CheckedResolver : IJsonTypeInfoResolver
{
    private const string Trimmed =
        "The trimmer removed members of it, as it is only passed as an object. Pass it under its own type, or keep it with [DynamicDependency].";

    private readonly DefaultJsonTypeInfoResolver reflection = new();

    public JsonTypeInfo GetTypeInfo(Type type, JsonSerializerOptions options)
    {
        // By name, or a plain app would have to keep Blazor.
        if (type.FullName == "Microsoft.AspNetCore.Components.ElementReference")
        {
            throw Refusal(type, "Pass its AsDomElement().");
        }

        if (type.Namespace is "Microsoft.JSInterop" or "Microsoft.JSInterop.Implementation")
        {
            throw Refusal(type, "For an IJSObjectReference, pass its AsDomObject(js).");
        }

        JsonTypeInfo info;
        try
        {
            info = reflection.GetTypeInfo(type, options);
        }
        catch (NotSupportedException)
            when (type.GetConstructors()
                    .Any(each => each.GetParameters().Any(parameter => string.IsNullOrEmpty(parameter.Name)))
            )
        {
            throw Refusal(type, Trimmed);
        }

        return info.Kind == JsonTypeInfoKind.Object && HasLostProperty(type) ? throw Refusal(type, Trimmed) : info;
    }

    private static NotSupportedException Refusal(Type type, string remedy) =>
        new($"The type {type.Name} cannot cross to or from JavaScript. {remedy}");

    /// <summary>Whether a backing field has outlived its property.</summary>
    private static bool HasLostProperty(Type type)
    {
        const BindingFlags Own =
            BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;
        PropertyInfo[] properties = type.GetProperties(Own);
        return type.GetFields(Own)
            .Any(field =>
                field.Name.EndsWith(">k__BackingField", StringComparison.Ordinal)
                && !properties.Any(property => property.CanRead && field.Name == $"<{property.Name}>k__BackingField")
            );
    }
}
