using Mono.Cecil;
using Treadle.Compiler.Ir;

namespace Treadle.Compiler.Reading;

/// <summary>Enums count as primitives. Classes, interfaces, strings and arrays are objects.</summary>
internal enum TypeKind
{
    Void,
    Primitive,
    Struct,
    Object,
    ByRef,
    Pointer,
}

/// <summary>A type with all its generic arguments known. Each exists once, so types compare by reference.</summary>
internal sealed class ClrType
{
    private TypeLayout? layout;

    public ClrType(ClrTypes types, TypeDefinition definition, ClrType[] arguments)
    {
        Types = types;
        Definition = definition;
        Arguments = arguments;
        FullName = definition.FullName;
        Depth = arguments.Length == 0 ? 0 : arguments.Max(argument => argument.Depth) + Limits.ArraysPerLevel;
        IsFramework = types.IsFramework(definition.Module);
        string primitive = definition.IsEnum
            ? definition.Fields.First(field => !field.IsStatic).FieldType.FullName
            : FullName;
        (Scalar? scalar, IsUnsigned) = Primitive(primitive);
        Scalar = scalar ?? Scalar.I32;
        Kind =
            scalar is not null ? TypeKind.Primitive
            : FullName == "System.Void" ? TypeKind.Void
            : definition.IsValueType ? TypeKind.Struct
            : TypeKind.Object;
    }

    public ClrType(TypeKind kind, ClrType element, int rank)
    {
        (Types, Kind, Element, Rank, Depth) = (element.Types, kind, element, rank, element.Depth + 1);
        (Arguments, FullName, Scalar) = ([], "", Scalar.I32);
    }

    public ClrTypes Types { get; }

    public TypeKind Kind { get; }

    /// <summary>Null for arrays, pointers and references.</summary>
    public TypeDefinition? Definition { get; }

    /// <summary>The definition's name in metadata, without arguments.</summary>
    public string FullName { get; }

    public ClrType[] Arguments { get; }

    public ClrType? Element { get; }

    /// <summary>An array's number of dimensions; otherwise 0.</summary>
    public int Rank { get; }

    /// <summary>How deeply it nests, counted in arrays.</summary>
    public int Depth { get; }

    /// <summary>How any type but a struct is stored.</summary>
    public Scalar Scalar { get; }

    public bool IsUnsigned { get; }

    public bool IsFramework { get; }

    public bool IsArray => Rank > 0;

    public bool IsString => FullName == "System.String";

    public bool IsValueType => Kind is TypeKind.Primitive or TypeKind.Struct;

    public bool IsEnum => Definition is { IsEnum: true };

    public bool IsDelegate => Kind == TypeKind.Object && Base?.FullName == "System.MulticastDelegate";

    public bool IsException =>
        Kind == TypeKind.Object && (FullName == "System.Exception" || Base is { IsException: true });

    public bool IsNullable => FullName == "System.Nullable`1";

    public bool IsInterface => Definition is { IsInterface: true };

    /// <summary>A generic type without its arguments, as only <c>typeof</c> can name one.</summary>
    public bool IsOpen => Arguments.Length == 0 && Definition is { HasGenericParameters: true };

    public ClrType? Base =>
        field ??=
            IsArray ? Types.Framework("System.Array")
            : !IsOpen && Definition?.BaseType is { } reference ? Resolve(reference)
            : null;

    /// <summary>Itself, and then its base classes.</summary>
    public ClrType[] Lineage => field ??= [this, .. Base?.Lineage ?? []];

    /// <summary>Those that its own declaration lists. The C# compiler includes the ones that they inherit.</summary>
    public ClrType[] Interfaces =>
        field ??=
            Rank == 1 ? ArrayInterfaces()
            : IsOpen ? []
            : [.. Definition?.Interfaces.Select(listed => Resolve(listed.InterfaceType)) ?? []];

    public ClrType WithoutNullable => FullName == "System.Nullable`1" ? Arguments[0] : this;

    public TypeLayout Layout => layout ??= new(this);

    public int Size => Layout.Size;

    public string Name => field ??= CSharpNames.Of(this);

    /// <summary>Resolves a type that is written inside this one.</summary>
    public ClrType Resolve(TypeReference reference) => Types.Resolve(reference, Arguments, []);

    public ClrType ArrayOf(int rank = 1) => Types.Derive(TypeKind.Object, this, rank);

    public ClrType ByRef() => Types.Derive(TypeKind.ByRef, this);

    public IEnumerable<ClrField> InstanceFields =>
        Definition!.Fields.Where(found => !found.IsStatic).Select(found => Types.Field(this, found));

    public ClrField Field(string name) => Types.Field(this, Definition!.Fields.Single(field => field.Name == name));

    public ClrMethod Method(string name, params ClrType[] arguments) =>
        Types.Method(
            this,
            Definition!.Methods.First(method =>
                method.Name == name && method.GenericParameters.Count == arguments.Length
            ),
            arguments
        );

    public override string ToString() => Name;

    private ClrType[] ArrayInterfaces()
    {
        string[] names = ["IList", "ICollection", "IEnumerable", "IReadOnlyList", "IReadOnlyCollection"];
        return Element!.Kind == TypeKind.Pointer
            ? []
            : Array.ConvertAll(names, name => Types.Framework($"System.Collections.Generic.{name}`1", Element));
    }

    private static (Scalar?, bool Unsigned) Primitive(string name) =>
        name switch
        {
            "System.SByte" => (Scalar.I8, false),
            "System.Byte" or "System.Boolean" => (Scalar.U8, true),
            "System.Int16" => (Scalar.I16, false),
            "System.UInt16" or "System.Char" => (Scalar.U16, true),
            "System.Int32" or "System.IntPtr" => (Scalar.I32, false),
            "System.UInt32" or "System.UIntPtr" => (Scalar.I32, true),
            "System.Int64" => (Scalar.I64, false),
            "System.UInt64" => (Scalar.I64, true),
            "System.Single" => (Scalar.F32, false),
            "System.Double" => (Scalar.F64, false),
            _ => (null, false),
        };
}
