using Mono.Cecil;
using Treadle.Compiler.Library;
using Treadle.Compiler.Reading;

namespace Treadle.Compiler.Objects;

/// <summary>
/// The one table of what <c>Library/</c> replaces in the framework, and of what it reaches there that is not public.
/// It is read from the attributes <see cref="ReplacesAttribute"/> and <see cref="ReachesAttribute"/>.
/// </summary>
internal sealed class Substitutions
{
    private readonly ClrTypes types;
    private readonly ILookup<(string Type, string Member), MethodDefinition> replacements;

    public Substitutions(ClrTypes types)
    {
        this.types = types;
        replacements = Marked(types, typeof(ReplacesAttribute))
            .ToLookup(row => (row.Type, row.Member), row => row.Method);
    }

    public static IEnumerable<(string Type, string Member, MethodDefinition Method)> Marked(
        ClrTypes types,
        Type attribute
    ) =>
        from type in types.LibraryModule.Types
        where type.Namespace == attribute.Namespace
        from method in type.Methods
        from mark in method.CustomAttributes
        where mark.AttributeType.Name == attribute.Name
        select ((string)mark.ConstructorArguments[0].Value, (string)mark.ConstructorArguments[1].Value, method);

    /// <summary>
    /// A parameter of the library fits one of the same type. Since it cannot name every type, a class also fits those
    /// that derive from it, any address fits any other, and an integer fits an enum.
    /// </summary>
    public static bool Fit(IReadOnlyList<ClrType> library, IReadOnlyList<ClrType> framework) =>
        library.Count == framework.Count
        && library
            .Zip(framework)
            .All(pair =>
                pair.First == TypeIntrinsics.Underlying(pair.Second)
                || pair.First == pair.Second
                || (
                    pair.Second.Kind == TypeKind.Object
                    && (pair.First == pair.First.Types.Object || pair.Second.Lineage.Contains(pair.First))
                )
                || (IsAddress(pair.First) && IsAddress(pair.Second))
            );

    /// <summary>The replacement has the generic arguments of the method's type and then its own, or none.</summary>
    public ClrMethod? For(ClrMethod method)
    {
        ClrType[] generics = [.. method.Owner.Arguments, .. method.Arguments];
        return replacements[(method.Owner.FullName, method.Name)]
            .Where(candidate => !candidate.HasGenericParameters || candidate.GenericParameters.Count == generics.Length)
            .Select(candidate => Close(candidate, candidate.HasGenericParameters ? generics : []))
            .FirstOrDefault(candidate => Fit(candidate.Parameters, method.Parameters));
    }

    /// <summary>The method that gives a static field's value.</summary>
    public ClrMethod? For(ClrField field) =>
        replacements[(field.Owner.FullName, field.Definition.Name)]
            .Select(getter => Close(getter, []))
            .FirstOrDefault();

    /// <summary>For a method of the library that stands for a member of the framework, that field or method.</summary>
    public object? Reached(ClrMethod method)
    {
        if (method.Definition.Attribute(typeof(ReachesAttribute).FullName!) is not { } mark)
        {
            return null;
        }

        TypeDefinition definition = types.FindInFramework((string)mark.ConstructorArguments[0].Value)!;
        string name = (string)mark.ConstructorArguments[1].Value;
        int ofOwner = definition.GenericParameters.Count;
        ClrType owner = types.Type(definition, method.Arguments[..ofOwner]);
        if (definition.Fields.Any(field => field.Name == name))
        {
            return owner.Field(name);
        }

        return definition
            .Methods.Where(found =>
                found.Name == name && found.GenericParameters.Count == method.Arguments.Length - ofOwner
            )
            .Select(found => types.Method(owner, found, method.Arguments[ofOwner..]))
            .First(found =>
                Fit(method.Parameters, found.Definition.IsConstructor ? found.Parameters[1..] : found.Parameters)
            );
    }

    private static bool IsAddress(ClrType type) => type.Kind is TypeKind.ByRef or TypeKind.Pointer;

    private ClrMethod Close(MethodDefinition method, ClrType[] generics) =>
        types.Method(types.Type(method.DeclaringType, []), method, generics);
}
