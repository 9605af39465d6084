using Mono.Cecil;

namespace Treadle.Compiler.Reading;

/// <summary>Finds the method that a virtual or interface call reaches when the exact type is known.</summary>
internal static class Dispatch
{
    /// <returns>The declared method itself if nothing overrides it.</returns>
    public static ClrMethod Find(ClrType type, ClrMethod declared)
    {
        for (ClrType? owner = type; owner?.Definition is not null && owner != declared.Owner; owner = owner.Base)
        {
            if ((Explicit(owner, declared) ?? ByName(owner, declared)) is { } found)
            {
                return found;
            }
        }

        // A default implementation: that of the most derived interface wins.
        ClrMethod[] defaults = [.. Interfaces(type).Select(owner => Explicit(owner, declared)).OfType<ClrMethod>()];
        return defaults.FirstOrDefault(one => !defaults.Any(other => Interfaces(other.Owner).Contains(one.Owner))) ?? declared;
    }

    public static bool IsAssignable(ClrType from, ClrType to) =>
        from == to || (to.Definition is { IsInterface: true } ? Interfaces(from).Contains(to) : from.Base is { } parent && IsAssignable(parent, to));

    // The C# compiler lists inherited interfaces on the type itself, but not those of its base class.
    public static IEnumerable<ClrType> Interfaces(ClrType type) =>
        (type.Definition?.Interfaces.Select(implemented => type.Resolve(implemented.InterfaceType)) ?? []).Concat(type.Base is { } parent ? Interfaces(parent) : []);

    private static ClrMethod? Explicit(ClrType owner, ClrMethod declared)
    {
        foreach (MethodDefinition method in owner.Definition!.Methods)
        {
            if (method.Name.EndsWith(declared.Name, StringComparison.Ordinal) && method.HasOverrides && method.Overrides.Any(Matches))
            {
                return owner.Types.Method(owner, method, declared.Arguments);
            }
        }

        return null;

        bool Matches(MethodReference overridden) =>
            overridden.Name == declared.Name && owner.Types.Resolve(overridden, owner.Arguments, []) is var target
            && target.Owner == declared.Owner && target.Definition == declared.Definition;
    }

    private static ClrMethod? ByName(ClrType owner, ClrMethod declared) => owner.Definition!.Methods
        .Where(method => method.Name == declared.Name && method.IsVirtual && method.GenericParameters.Count == declared.Arguments.Length)
        .Where(method => declared.Owner.Definition!.IsInterface ? method.IsPublic : !method.IsNewSlot)
        .Select(method => owner.Types.Method(owner, method, declared.Arguments))
        .FirstOrDefault(method => method.DeclaredParameters.SequenceEqual(declared.DeclaredParameters));
}
