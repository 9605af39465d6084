using Treadle.Compiler;
using Treadle.Compiler.Ir;
using Treadle.Compiler.Reading;
using Treadle.Packing.Scripts;

namespace Treadle.Packing.Kernels;

/// <summary>
/// Describes C#'s types in the terms of js/kernels/values.js, and chooses the layout of classes: only the fields that
/// kernels use.
/// </summary>
internal sealed class Shapes(GeneratedModule module)
{
    private readonly Dictionary<ClrType, string> objects = [];
    private readonly List<ClrField> bound = [],
        shown = [];

    private string Values => module.Use("kernels/values.js");

    public static bool IsSpan(ClrType type) => type.FullName is "System.Span`1" or "System.ReadOnlySpan`1";

    public static bool IsNullable(ClrType type) => type.FullName == "System.Nullable`1";

    public static bool IsBoolean(ClrType type) => type.FullName == "System.Boolean";

    /// <summary>Whether the fields of a struct do not tell its content, so that it travels as bytes.</summary>
    public static bool IsBlock(ClrType type) =>
        type is { Kind: TypeKind.Struct, Layout.Holds: Holds.Number, Definition: { } definition }
        && (
            definition.IsExplicitLayout
            || definition.ClassSize > 1
            || definition.Attribute("System.Runtime.CompilerServices.InlineArrayAttribute") is not null
            || IsVector(type)
        );

    /// <summary>The kind of typed array that holds many of this type, if it is plain data.</summary>
    public static string? Lane(ClrType type) =>
        type switch
        {
            { Kind: TypeKind.Primitive } => type.Scalar switch
            {
                Scalar.F32 or Scalar.F64 => $"Float{8 * type.Size}",
                _ => $"{(type.Size == 8 ? "Big" : "")}{(type.IsUnsigned ? "Uint" : "Int")}{8 * type.Size}",
            },
            { Kind: TypeKind.Struct, Layout.Holds: Holds.Number } when IsVector(type) => Lane(type.Arguments[0]),
            { Kind: TypeKind.Struct, Layout.Holds: Holds.Number } => type
                .InstanceFields.Select(field => Lane(field.Type))
                .Distinct()
                .ToList()
                is [{ } only]
            && type.Size % LaneSize(only) == 0
                ? only
                : "Uint8",
            _ => null,
        };

    /// <summary>
    /// The name of a field in JavaScript: that of its property, unless another field would have the same.
    /// </summary>
    public static string Key(ClrField field)
    {
        static string Plain(string name) =>
            Js.Camel(name.StartsWith('<') && name.IndexOf('>') is > 1 and int end ? name[1..end] : name.TrimStart('_'));
        string key = Plain(field.Definition.Name);
        bool clashes = Lineage(field.Owner)
            .SelectMany(type => type.Definition!.Fields)
            .Any(other => other != field.Definition && !other.IsStatic && Plain(other.Name) == key);
        return !clashes ? key
            : field.Owner.IsValueType ? field.Definition.Name
            : $"{field.Definition.Name}@{Lineage(field.Owner).Count()}";
    }

    /// <summary>A type and its base classes, down to the first of the framework's.</summary>
    public static IEnumerable<ClrType> Lineage(ClrType type) =>
        type.Base is { IsFramework: false } parent ? [type, .. Lineage(parent)] : [type];

    /// <summary>Gives a field of a class a place in the layout. Returns its number.</summary>
    public int Bind(ClrField field)
    {
        if (!bound.Contains(field))
        {
            Of(field.Type);
            bound.Add(field);
        }

        return bound.IndexOf(field);
    }

    /// <summary>Notes a field of a class that the code around a loop uses.</summary>
    public void Show(ClrField field) => shown.Add(field);

    /// <summary>The fields of a class that callers give or get.</summary>
    public IEnumerable<ClrField> DeclaredFieldsOf(ClrType type) =>
        FieldsOf(type).Union(shown.Where(field => Lineage(type).Contains(field.Owner)));

    /// <summary>The fields of a class that kernels use, those of base classes first.</summary>
    public IEnumerable<ClrField> FieldsOf(ClrType type) =>
        Lineage(type).Reverse().SelectMany(owner => bound.Where(field => field.Owner == owner));

    /// <summary>Final only once every kernel has been compiled.</summary>
    public int OffsetOf(ClrField field) => SizeOf(FieldsOf(field.Owner).TakeWhile(other => other != field));

    public string BoxOf(ClrType type, string? unset = null) =>
        module.Constant($"{Values}.box({Of(type)}{(unset is null ? "" : $", {unset}")})");

    public string Of(ClrType type) =>
        type switch
        {
            { Kind: TypeKind.Primitive } => IsBoolean(type)
                ? $"{Values}.boolean"
                : module.Constant($"{Values}.number(\"{Lane(type)}\")"),
            { Kind: TypeKind.Pointer } => throw new NotExportableException(
                $"uses the pointer type {type}, and JavaScript has no pointers. Use a span"
            ),
            { Kind: TypeKind.ByRef } => BoxOf(type.Element!),
            { IsString: true } => $"{Values}.string",
            { Rank: 1 } => module.Constant($"{Values}.array({Of(type.Element!)})"),
            { IsArray: true } => module.Constant($"{Values}.grid({Of(Plain(type, type.Element!))}, {type.Rank})"),
            { IsDelegate: true } => $"{module.Use("loops/jobs.js")}.delegate",
            { Kind: TypeKind.Object } => ObjectOf(type),
            _ when IsSpan(type) => module.Constant(
                $"{Values}.span({Of(Plain(type, type.Arguments[0]))}{(TakesText(type) ? ", true" : "")})"
            ),
            _ when IsBlock(type) => module.Constant($"{Values}.block({type.Size}, \"{Lane(type)}\")"),
            _ when IsNullable(type) => module.Constant(
                $"{Values}.nullable({type.Size}, {type.Field("value").Offset}, {Of(Plain(type, type.Arguments[0]))})"
            ),
            _ => module.Constant(
                $"{Values}.struct({type.Size}, {(Lane(type) is { } lane ? Js.Quote(lane) : "undefined")}, {Js.List(type.InstanceFields.Select(field => $"[{Js.Quote(Key(field))}, {field.Offset}, {Of(field.Type)}]"))})"
            ),
        };

    public static bool TakesText(ClrType span) =>
        span is { FullName: "System.ReadOnlySpan`1", Arguments: [{ FullName: "System.Char" }] };

    /// <summary>The value <c>default</c>.</summary>
    public static string Zero(ClrType type) =>
        type switch
        {
            { Kind: TypeKind.Primitive } => IsBoolean(type) ? "false"
            : type.Scalar == Scalar.I64 ? "0n"
            : "0",
            _ when type.Kind != TypeKind.Struct || IsNullable(type) || Loops.FrameworkCalls.StandsIn(type) => "null",
            _ when IsSpan(type) => $"new {Lane(type.Arguments[0])}Array(0)",
            _ when IsBlock(type) => $"new {Lane(type)}Array({type.Size / LaneSize(Lane(type)!)})",
            _ => Fresh(type.InstanceFields),
        };

    public static string Fresh(IEnumerable<ClrField> fields) =>
        $"{{ {string.Concat(fields.Select(field => $"{Js.Quote(Key(field))}: {Zero(field.Type)}, "))}}}";

    private static int LaneSize(string lane) =>
        lane[^1] switch
        {
            '8' => 1,
            '6' => 2,
            '2' => 4,
            _ => 8,
        };

    private static bool IsVector(ClrType type) =>
        type.Arguments.Length == 1
        && (
            type.FullName == "System.Numerics.Vector`1"
            || type.FullName.StartsWith("System.Runtime.Intrinsics.Vector", StringComparison.Ordinal)
        );

    private static int SizeOf(IEnumerable<ClrField> fields) =>
        fields.Sum(field => TypeLayout.Align(field.Type.Size, 8));

    private static ClrType Plain(ClrType holder, ClrType element) =>
        Lane(element) is null
            ? throw new NotExportableException($"uses {holder}, whose elements hold references. Use an array")
            : element;

    private string ObjectOf(ClrType type)
    {
        string values = Values,
            call = module.Use("kernels/call.js");
        return objects.TryGetValue(type, out string? name)
            ? name
            : objects[type] = module.Later("t", () =>
                $"{values}.object({SizeOf(FieldsOf(type))}, {call}.once(() => {Js.List(FieldsOf(type).Select(field => $"[{Js.Quote(Key(field))}, {OffsetOf(field)}, {Of(field.Type)}, {Bind(field)}]"))}))"
            );
    }
}
