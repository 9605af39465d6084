using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace Treadle.Workers.Copying;

[UnconditionalSuppressMessage(
    "Trimming",
    "IL2070",
    Justification = "An interface that was trimmed is used by nothing."
)]
[UnconditionalSuppressMessage(
    "Trimming",
    "IL2075",
    Justification = "The trimmer keeps the finalizer of a type that has instances."
)]
internal static class TypeFacts
{
    public static bool IsFramework(Type type) =>
        type.Assembly.FullName!.StartsWith("System.", StringComparison.Ordinal);

    /// <summary>The namespace and name without type arguments, such as System.Collections.Generic.List`1.</summary>
    public static string Definition(Type type) => $"{type.Namespace}.{type.Name}";

    public static string Display(Type type)
    {
        if (!type.IsGenericType || !type.Name.Contains('`'))
        {
            return type.Name;
        }

        return $"{type.Name[..type.Name.IndexOf('`')]}<{string.Join(", ", Array.ConvertAll(type.GenericTypeArguments, Display))}>";
    }

    public static Type? Base(Type? type, params ReadOnlySpan<string> definitions)
    {
        for (; type is not null; type = type.BaseType)
        {
            foreach (string definition in definitions)
            {
                if (Definition(type) == definition)
                {
                    return type;
                }
            }
        }

        return null;
    }

    [UnconditionalSuppressMessage(
        "Trimming",
        "IL2057",
        Justification = "The other side has the type, and runs the same assemblies."
    )]
    public static Type Resolve(string name) => Type.GetType(name, throwOnError: true)!;

    [UnconditionalSuppressMessage(
        "Trimming",
        "IL2067",
        Justification = "The other side made an instance, so the type is whole."
    )]
    public static object Blank(Type type) => RuntimeHelpers.GetUninitializedObject(type);

    /// <summary>Makes an instance of one of our generic classes, whose constructor the attribute keeps.</summary>
    [UnconditionalSuppressMessage("Trimming", "IL2055", Justification = "The type parameters have no annotations.")]
    public static T Make<T>(
        [DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicParameterlessConstructor)] Type definition,
        params Type[] arguments
    ) => (T)Activator.CreateInstance(definition.MakeGenericType(arguments))!;

    /// <summary>Why no value of a type can cross, or null.</summary>
    public static string? Objection(Type type)
    {
        for (Type? level = type; level is not null; level = level.BaseType)
        {
            if (Uncopyable.Remedy(Definition(level)) is { } remedy)
            {
                return remedy;
            }
        }

        foreach (Type each in type.GetInterfaces())
        {
            if (Uncopyable.Remedy(Definition(each)) is { } remedy)
            {
                return remedy;
            }
        }

        bool finalized =
            !type.IsValueType
            && !type.IsInterface
            && type.GetMethod(
                "Finalize",
                BindingFlags.Instance | BindingFlags.NonPublic,
                Type.EmptyTypes
            )?.DeclaringType
                is { } owner
            && owner != typeof(object);
        return finalized || type.IsPointer || type.IsFunctionPointer ? Uncopyable.Resource : null;
    }
}
