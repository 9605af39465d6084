using Mono.Cecil;
using Treadle.Compiler.Diagnostics;
using Treadle.Compiler.Ir;

namespace Treadle.Compiler.Reading;

/// <summary>One of the scalars that a value is made of.</summary>
internal readonly record struct Part(int Offset, Access Access)
{
    public WasmType Type => Access.Scalar.ToType();
}

/// <summary>
/// A value's layout in the browser's .NET runtime, whose memory kernels work on. Fields stand in the order of their
/// declaration, whatever the LayoutKind, and nothing is aligned to more than 8 bytes.
/// </summary>
internal sealed class TypeLayout
{
    private const int MostParts = 32;

    private readonly Dictionary<ClrField, int> offsets = [];

    public TypeLayout(ClrType type)
    {
        if (type.Kind != TypeKind.Struct)
        {
            Holds = type.Kind switch
            {
                TypeKind.Object => Holds.Object,
                TypeKind.ByRef or TypeKind.Pointer => Holds.Pointer,
                _ => Holds.Number,
            };
            Size = Alignment = type.Scalar.Size();
            Parts = type.Kind == TypeKind.Void ? [] : [new(0, new(type.Scalar, Holds))];
            Objects = type.Kind == TypeKind.Object ? [(0, type)] : [];
            return;
        }

        TypeDefinition definition = type.Definition!;
        ClrField[] fields = [.. type.InstanceFields];

        // The C# compiler's own reference assemblies keep a struct's fields. Those that are generated put a dummy in
        // their place.
        if (
            (
                type.IsFramework
                || fields.Any(field => field.Definition.Name.StartsWith("_dummy", StringComparison.Ordinal))
            ) && definition.Module.IsReferenceAssembly()
        )
        {
            throw Refusals.HiddenStruct(type);
        }

        int repeats = (int?)
            definition.Attribute("System.Runtime.CompilerServices.InlineArrayAttribute")?.ConstructorArguments[0].Value
            ?? 1;
        int end = 0;
        Alignment = 1;
        foreach (ClrField field in fields)
        {
            int alignment = Math.Min(
                field.Type.Layout.Alignment,
                definition.PackingSize > 0 ? definition.PackingSize : 8
            );
            alignment = field.Type.Layout.Holds == Holds.Object ? Math.Max(alignment, 4) : alignment;
            offsets[field] = definition.IsExplicitLayout ? field.Definition.Offset : Align(end, alignment);
            if (Math.Max(definition.ClassSize, offsets[field] + ((long)field.Type.Size * repeats)) > Limits.StructBytes)
            {
                throw Refusals.Limit(
                    $"hold a struct of more than {Limits.StructBytes / 1000} KB, such as {type}",
                    "Keep the data in an array."
                );
            }

            end = Math.Max(end, offsets[field] + (field.Type.Size * repeats));
            Alignment = Math.Max(Alignment, alignment);
            Holds = (Holds)Math.Max((int)Holds, (int)field.Type.Layout.Holds);
        }

        Size = Math.Max(1, definition.ClassSize > 0 ? Math.Max(end, definition.ClassSize) : Align(end, Alignment));
        var placed = fields.SelectMany(field =>
            Enumerable
                .Range(0, repeats)
                .Select(i => (Offset: offsets[field] + (i * field.Type.Size), field.Type.Layout))
        );
        Objects =
            Holds == Holds.Object
                ?
                [
                    .. placed.SelectMany(at =>
                        at.Layout.Objects.Select(inner => (at.Offset + inner.Offset, inner.Type))
                    ),
                ]
                : [];
        Parts =
            IsVector(type) ? [new(0, new(Scalar.V128))]
            : repeats > MostParts || fields.Any(field => field.Type.Layout.Parts is null) ? null
            : definition.IsExplicitLayout || definition.ClassSize > Math.Max(end, 1) ? Chunks()
            :
            [
                .. placed.SelectMany(at =>
                    at.Layout.Parts!.Select(part => part with { Offset = at.Offset + part.Offset })
                ),
            ];
        Parts = Parts?.Length > MostParts ? null : Parts;
    }

    public int Size { get; }

    public int Alignment { get; }

    /// <summary>The strongest kind of reference anywhere in the value.</summary>
    public Holds Holds { get; }

    /// <summary>The scalars that carry the value in locals, or null if it is too large and stays in memory.</summary>
    public Part[]? Parts { get; }

    /// <summary>Where the value refers to objects.</summary>
    public (int Offset, ClrType Type)[] Objects { get; }

    public static int Align(int offset, int alignment) => (offset + alignment - 1) / alignment * alignment;

    public int OffsetOf(ClrField field) => offsets[field];

    private static bool IsVector(ClrType type) =>
        type.FullName
            is "System.Runtime.Intrinsics.Vector128`1"
                or "System.Numerics.Vector`1"
                or "System.Numerics.Vector4"
                or "System.Numerics.Quaternion";

    // Unions and fixed buffers have bytes that no one field accounts for.
    private Part[]? Chunks()
    {
        if (Size > 64 || Holds != Holds.Number)
        {
            return null;
        }

        var chunks = new List<Part>();
        for (int offset = 0; offset < Size; offset += chunks[^1].Access.Scalar.Size())
        {
            chunks.Add(new(offset, new(TypeFacts.Covering(Size - offset))));
        }

        return [.. chunks];
    }
}
