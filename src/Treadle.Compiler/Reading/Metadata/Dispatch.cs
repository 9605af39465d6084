using Mono.Cecil;
using Treadle.Compiler.Diagnostics;
using Treadle.Compiler.Ir;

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

        // The last class to list the interface decides which method stands for it. Those below can only override that
        // one.
        List<ClrType> mapping =
        [
            .. type.Lineage.SkipWhile(owner => !owner.Interfaces.Any(listed => IsVariantOf(listed, declared.Owner))),
        ];
        if (mapping.Count > 0 && !mapping[0].Interfaces.Contains(declared.Owner))
        {
            declared = type.Types.Method(
                mapping[0].Interfaces.First(listed => IsVariantOf(listed, declared.Owner)),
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

    /// <summary>Whether an object of the one type, which is boxed if it is a value, is also of the other.</summary>
    public static bool IsAssignable(ClrType from, ClrType to)
    {
        if (from == to || (to == to.Types.Object && from.Kind == TypeKind.Object))
        {
            return true;
        }

        if (to.IsArray)
        {
            return from.Rank == to.Rank && ElementFits(from.Element!, to.Element!);
        }

        if (!to.IsInterface)
        {
            return to.IsDelegate ? IsVariantOf(from, to) : from.Lineage.Contains(to);
        }

        return IsArrayInterface(from, to)
            ? ElementFits(from.Element!, to.Arguments[0])
            : Interfaces(from).Prepend(from).Any(listed => IsVariantOf(listed, to));
    }

    /// <summary>
    /// Whether this is one of the generic interfaces that the runtime gives a plain array, for whatever element.
    /// </summary>
    public static bool IsArrayInterface(ClrType array, ClrType contract) =>
        array.IsArray && Array.Exists(array.Interfaces, listed => listed.Definition == contract.Definition);

    public static IEnumerable<ClrType> Interfaces(ClrType type) => type.Lineage.SelectMany(owner => owner.Interfaces);

    // An array of integers or enums passes for one of any other that has the same size, but for bool and char.
    private static bool ElementFits(ClrType from, ClrType to)
    {
        static bool IsInteger(ClrType type) =>
            type.Kind == TypeKind.Primitive
            && !type.Scalar.ToType().IsFloat()
            && type.FullName is not ("System.Boolean" or "System.Char");

        return from == to
            || (
                from.Kind == TypeKind.Object && to.Kind == TypeKind.Object
                    ? IsAssignable(from, to)
                    : IsInteger(from) && IsInteger(to) && from.Size == to.Size
            );
    }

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
        foreach (ClrType owner in type.Lineage.TakeWhile(owner => owner != declared.Owner).Reverse())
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
        foreach (MethodDefinition method in owner.Definition?.Methods ?? [])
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
        (owner.Definition?.Methods ?? [])
            .Where(method =>
                method.Name == declared.Name
                && method.IsVirtual
                && method.GenericParameters.Count == declared.Arguments.Length
            )
            .Select(method => owner.Types.Method(owner, method, declared.Arguments))
            .Where(method =>
                method.Return == declared.Return && method.DeclaredParameters.SequenceEqual(declared.DeclaredParameters)
            );
}
