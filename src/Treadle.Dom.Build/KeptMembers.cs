using System.Xml.Linq;
using Mono.Cecil;

namespace Treadle.Dom.Build;

/// <summary>The members that System.Text.Json reflects on, for some types and all that they contain.</summary>
internal sealed class KeptMembers
{
    private readonly Dictionary<TypeDefinition, List<XObject>> members = [];

    /// <summary>
    /// Keeps a type, and tells <paramref name="open"/> of the type parameters in it, which stand for types that only
    /// callers know.
    /// </summary>
    public void Add(TypeReference? type, Action<GenericParameter>? open = null)
    {
        switch (type)
        {
            case GenericParameter parameter:
                open?.Invoke(parameter);
                break;
            case TypeSpecification composed:
                Add(composed.ElementType, open);
                (composed as GenericInstanceType)?.GenericArguments.ToList().ForEach(argument => Add(argument, open));
                break;
            case not null
                when type.Resolve() is { } definition
                    && !IsConvertedWhole(definition)
                    && members.TryAdd(definition, []):
                members[definition]
                    .AddRange(
                        definition.Namespace.StartsWith("System.Collections", StringComparison.Ordinal)
                            ? KeepCollection(definition)
                            : KeepRecord(definition)
                    );
                break;
        }
    }

    /// <summary>
    /// A type that is not required keeps its members only if the app uses it. Only a static factory, which no app
    /// names, is required.
    /// </summary>
    public XElement ToDescriptor() =>
        new(
            "linker",
            members
                .Where(type => type.Value.Count > 0)
                .GroupBy(type => type.Key.Module.Assembly.Name.Name)
                .Select(assembly => new XElement(
                    "assembly",
                    new XAttribute("fullname", assembly.Key),
                    assembly.Select(type => new XElement(
                        "type",
                        new XAttribute("fullname", type.Key.FullName),
                        new XAttribute("required", type.Key is { IsAbstract: true, IsSealed: true }),
                        type.Value
                    ))
                ))
        );

    private static bool IsConvertedWhole(TypeDefinition type) =>
        type.IsEnum
        || type.BaseType?.Name == nameof(MulticastDelegate)
        || type.Module.Assembly.Name.Name is AppAssemblies.Dom or "System.Text.Json" or "Microsoft.JSInterop"
        || type.Namespace
            is "System.Runtime.InteropServices.JavaScript"
                or "System.Threading"
                or "System.Threading.Tasks"
                or "System.Runtime.CompilerServices"
                or "Microsoft.AspNetCore.Components"
        || (type.Namespace == "System" && !type.Name.Contains("Tuple", StringComparison.Ordinal));

    private static bool IsMarked(ICustomAttributeProvider member) =>
        member.CustomAttributes.Any(attribute => attribute.AttributeType.Name == "JsonIncludeAttribute");

    private List<XObject> KeepCollection(TypeDefinition type)
    {
        if (type.Name.StartsWith("KeyValuePair", StringComparison.Ordinal))
        {
            return KeepRecord(type);
        }

        // An immutable collection is made by the static class of the same name.
        if (
            type.Namespace == "System.Collections.Immutable"
            && type.Module.GetType(
                type.Namespace,
                type.Name.Split('`')[0].Replace("IImm", "Imm", StringComparison.Ordinal)
            )
                is { } factory
        )
        {
            members[factory] = [new XElement("method", new XAttribute("name", "CreateRange"))];
        }

        return type.Methods.Any(method => method is { Name: ".ctor", HasParameters: false })
            ? [new XElement("method", new XAttribute("signature", "System.Void .ctor()"))]
            : [];
    }

    private List<XObject> KeepRecord(TypeDefinition type)
    {
        Add(type.BaseType);
        type.Properties.Where(property => property.HasThis && !property.HasParameters)
            .Where(property =>
                property.GetMethod?.IsPublic == true || property.SetMethod?.IsPublic == true || IsMarked(property)
            )
            .Select(property => property.PropertyType)
            .Concat(
                type.Fields.Where(field => !field.IsStatic && (field.IsPublic || IsMarked(field)))
                    .Select(field => field.FieldType)
            )
            .Concat(
                type.Interfaces.Select(each => each.InterfaceType)
                    .Where(each => type.IsInterface || each.Name == "IEnumerable`1")
            )
            .Concat(
                type.CustomAttributes.Where(each => each.AttributeType.Name == "JsonDerivedTypeAttribute")
                    .Select(each => (TypeReference)each.ConstructorArguments[0].Value)
            )
            .ToList()
            .ForEach(contained => Add(contained));

        // Members that are listed one by one lose the names of their parameters, by which a constructor is matched to
        // JSON.
        return [new XAttribute("preserve", "all")];
    }
}
