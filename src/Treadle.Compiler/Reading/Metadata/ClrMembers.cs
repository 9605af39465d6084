using Mono.Cecil;

namespace Treadle.Compiler.Reading;

/// <summary>A method with all its generic arguments known. Each exists once.</summary>
internal sealed class ClrMethod(ClrType owner, MethodDefinition definition, ClrType[] arguments)
{
    public ClrType Owner { get; } = owner;

    public MethodDefinition Definition { get; } = definition;

    public ClrType[] Arguments { get; } = arguments;

    public string Name => Definition.Name;

    public bool IsFramework => Owner.IsFramework;

    /// <summary>With <c>this</c> first, if there is one.</summary>
    public ClrType[] Parameters =>
        field ??= [
            .. Definition.HasThis ? [Owner.IsValueType ? Owner.ByRef() : Owner] : Array.Empty<ClrType>(),
            .. Definition.Parameters.Select(parameter => Resolve(parameter.ParameterType)),
        ];

    public ReadOnlySpan<ClrType> DeclaredParameters => Parameters.AsSpan(Definition.HasThis ? 1 : 0);

    public ClrType Return => field ??= Resolve(Definition.ReturnType);

    /// <summary>Resolves what is written inside this method.</summary>
    public ClrType Resolve(TypeReference reference) => Owner.Types.Resolve(reference, Owner.Arguments, Arguments);

    public ClrMethod Resolve(MethodReference reference) => Owner.Types.Resolve(reference, Owner.Arguments, Arguments);

    public ClrField Resolve(FieldReference reference)
    {
        for (ClrType? type = Resolve(reference.DeclaringType); type is not null; type = type.Base)
        {
            if (type.Definition!.Fields.FirstOrDefault(field => field.Name == reference.Name) is { } found)
            {
                return Owner.Types.Field(type, found);
            }
        }

        throw ClrTypes.Missing(reference);
    }

    public override string ToString() => CSharpNames.Of(this);
}

/// <summary>A field of a type whose generic arguments are known. Each exists once.</summary>
internal sealed class ClrField(ClrType owner, FieldDefinition definition)
{
    public ClrType Owner { get; } = owner;

    public FieldDefinition Definition { get; } = definition;

    public ClrType Type => field ??= Owner.Resolve(Definition.FieldType);

    /// <summary>
    /// For the fields of structs. The host supplies the offsets of a class's fields, which trimming can move.
    /// </summary>
    public int Offset => Owner.Kind == TypeKind.Struct ? Owner.Layout.OffsetOf(this) : 0;

    public override string ToString() => CSharpNames.Of(this);
}
