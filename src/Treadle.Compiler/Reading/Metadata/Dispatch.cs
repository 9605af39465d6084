using Mono.Cecil;
using Treadle.Compiler.Diagnostics;

namespace Treadle.Compiler.Reading;

/// <summary>Finds the method that a virtual or interface call reaches when the exact type is known.</summary>
internal static class Dispatch
{
    /// <returns>The declared method itself if nothing overrides it.</returns>
    public static ClrMethod Find(ClrType type, ClrMethod declared)
    {
        if (!declared.Owner.Definition!.IsInterface)
        {
            return Override(type, declared);
        }

        // The last class to list the interface decides which method stands for it. Those below can only override that one.
        List<ClrType> mapping =
        [
            .. Lineage(type).SkipWhile(owner => !Listed(owner).Any(listed => IsVariantOf(listed, declared.Owner))),
        ];
        if (mapping.Count > 0 && !Listed(mapping[0]).Contains(declared.Owner))
        {
            declared = type.Types.Method(
                Listed(mapping[0]).First(listed => IsVariantOf(listed, declared.Owner)),
                declared.Definition,
                declared.Arguments
            );
        }

        if (
            mapping
                .Select(owner =>
                    Explicit(owner, declared)
                    ?? Alike(owner, declared).FirstOrDefault(method => method.Definition.IsPublic)
                )
                .FirstOrDefault(found => found is not null) is
            { } mapped
        )
        {
            return Override(type, mapped);
        }

        // A default implementation: that of the most derived interface wins.
        ClrMethod[] defaults = [.. Interfaces(type).Select(owner => Explicit(owner, declared)).OfType<ClrMethod>()];
        return defaults.FirstOrDefault(one => !defaults.Any(other => Interfaces(other.Owner).Contains(one.Owner)))
            ?? declared;
    }

    public static bool IsAssignable(ClrType from, ClrType to) =>
        from == to
        || (to == to.Types.Object && from.Kind == TypeKind.Object)
        || (
            to.Definition is { IsInterface: true }
                ? Interfaces(from).Prepend(from).Any(listed => IsVariantOf(listed, to))
                : Lineage(from).Contains(to)
        );

    // The C# compiler lists inherited interfaces on the type itself, but not those of its base class.
    public static IEnumerable<ClrType> Interfaces(ClrType type) => Lineage(type).SelectMany(Listed);

    private static IEnumerable<ClrType> Listed(ClrType type) =>
        type.Definition?.Interfaces.Select(implemented => type.Resolve(implemented.InterfaceType)) ?? [];

    private static IEnumerable<ClrType> Lineage(ClrType type) =>
        type.Base is { } parent ? Lineage(parent).Prepend(type) : [type];

    private static bool IsVariantOf(ClrType from, ClrType to) =>
        from.Definition == to.Definition
        && to.Definition!.GenericParameters.Zip(from.Arguments, to.Arguments)
            .All(each =>
                each.Second == each.Third
                || (each.Second.Kind, each.Third.Kind) is (TypeKind.Object, TypeKind.Object)
                    && (
                        each.First.IsCovariant
                            ? IsAssignable(each.Second, each.Third)
                            : each.First.IsContravariant && IsAssignable(each.Third, each.Second)
                    )
            );

    // Below a method that is declared "new virtual", the name means that method, and overrides of it do not count.
    private static ClrMethod Override(ClrType type, ClrMethod declared)
    {
        (ClrMethod found, bool isHidden) = (declared, false);
        foreach (
            ClrType owner in Lineage(type)
                .TakeWhile(owner => owner != declared.Owner && owner.Definition is not null)
                .Reverse()
        )
        {
            if ((Explicit(owner, declared) ?? Explicit(owner, found)) is { } named)
            {
                (found, isHidden) = (named, false);
            }
            else if (!isHidden && Alike(owner, declared).FirstOrDefault() is { } alike)
            {
                // With int for T, nothing here tells an override of F(T) from one of F(int).
                if (Alike(declared.Owner, declared).Count() > 1)
                {
                    throw Refusals.VirtualCall(declared);
                }

                (found, isHidden) = alike.Definition.IsNewSlot ? (found, true) : (alike, false);
            }
        }

        return found;
    }

    private static ClrMethod? Explicit(ClrType owner, ClrMethod declared)
    {
        foreach (MethodDefinition method in owner.Definition!.Methods)
        {
            if (
                method.Name.EndsWith(declared.Name, StringComparison.Ordinal)
                && method.HasOverrides
                && method.Overrides.Any(Matches)
            )
            {
                return owner.Types.Method(owner, method, declared.Arguments);
            }
        }

        return null;

        bool Matches(MethodReference overridden) =>
            overridden.Name == declared.Name
            && owner.Types.Resolve(overridden, owner.Arguments, []) is var target
            && target.Owner == declared.Owner
            && target.Definition == declared.Definition;
    }

    private static IEnumerable<ClrMethod> Alike(ClrType owner, ClrMethod declared) =>
        owner
            .Definition!.Methods.Where(method =>
                method.Name == declared.Name
                && method.IsVirtual
                && method.GenericParameters.Count == declared.Arguments.Length
            )
            .Select(method => owner.Types.Method(owner, method, declared.Arguments))
            .Where(method => method.DeclaredParameters.SequenceEqual(declared.DeclaredParameters));
}
