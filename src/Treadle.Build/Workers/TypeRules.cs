using Mono.Cecil;
using Treadle.Workers.Copying;

namespace Treadle.Build.Workers;

/// <summary>What a declared type says about whether its values can cross. The rest is found out at run time.</summary>
internal static class TypeRules
{
    /// <summary>The remedy, if no value of the type but null or an empty collection can cross.</summary>
    public static string? Objection(TypeReference type)
    {
        if (type is ArrayType array)
        {
            return Objection(array.ElementType);
        }

        if (type.IsPointer || type.IsFunctionPointer)
        {
            return Uncopyable.Resource;
        }

        if (type.IsGenericParameter || type.GetElementType().FullName is "System.IProgress`1" or "System.Progress`1")
        {
            return null;
        }

        bool holdsArguments =
            type.Namespace.StartsWith("System.Collections", StringComparison.Ordinal)
                && !type.Name.Contains("Comparer", StringComparison.Ordinal)
            || (type.Namespace == "System" && type.Name.Split('`')[0] is "Nullable" or "Tuple" or "ValueTuple");
        return Ancestry(type)
            .Select(each => Uncopyable.Remedy($"{each.Namespace}.{each.Name}"))
            .Concat(
                holdsArguments && type is GenericInstanceType generic ? generic.GenericArguments.Select(Objection) : []
            )
            .FirstOrDefault(remedy => remedy is not null);
    }

    /// <summary>
    /// A field that keeps a whole object from crossing. An event does not count, as its listeners stay behind.
    /// </summary>
    public static FieldDefinition? FieldInTheWay(TypeReference type) =>
        Ancestry(type)
            .Select(Resolve)
            .OfType<TypeDefinition>()
            .SelectMany(level => level.Fields.Where(field => level.Events.All(each => each.Name != field.Name)))
            .FirstOrDefault(field =>
                !field.IsStatic && !field.IsNotSerialized && Objection(field.FieldType) is not null
            );

    public static string Display(TypeReference type) =>
        type switch
        {
            ArrayType array => $"{Display(array.ElementType)}[{new string(',', array.Rank - 1)}]",
            GenericInstanceType generic =>
                $"{generic.Name.Split('`')[0]}<{string.Join(", ", generic.GenericArguments.Select(Display))}>",
            _ => type.Name.Split('`')[0],
        };

    /// <summary>Null for a type whose assembly the project does not reference.</summary>
    public static TypeDefinition? Resolve(TypeReference type)
    {
        try
        {
            return type.Resolve();
        }
        catch (AssemblyResolutionException)
        {
            return null;
        }
    }

    private static IEnumerable<TypeReference> Ancestry(TypeReference type)
    {
        for (TypeReference? level = type; level is not null; level = Resolve(level)?.BaseType)
        {
            yield return level;
            foreach (InterfaceImplementation each in Resolve(level)?.Interfaces ?? [])
            {
                yield return each.InterfaceType;
            }
        }
    }
}
