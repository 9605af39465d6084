using Treadle.Compiler.Ir;
using Treadle.Compiler.Objects;

namespace Treadle.Compiler.Reading;

/// <summary>Arrays, strings and spans, where the framework leans on the runtime.</summary>
internal static class ArrayIntrinsics
{
    public static Operand? TryEmit(Values values, ClrMethod method, Operand[] args)
    {
        Builder b = values.B;
        ClrType generic = method.Arguments.FirstOrDefault()!;
        switch (method.Owner.Definition!.Name, method.Name)
        {
            case ("Span`1" or "ReadOnlySpan`1", "get_Item"):
                Node[] span = values.Load(method.Owner, args[0].Node).Parts;
                values.CheckIndex(args[1].Node, span[1]);
                return values.Offset(span[0], args[1].Node, method.Owner.Arguments[0].Size);
            case ("String", "get_Length"):
                return values.StringLength(args[0].Node);
            case ("String", "get_Chars"):
                values.CheckIndex(args[1].Node, values.StringLength(args[0].Node));
                return b.Load(Scalar.U16, values.Offset(args[0].Node, args[1].Node, 2), ObjectLayout.StringData);
            case ("MemoryMarshal", "GetArrayDataReference"):
                return b.Add(values.NotNull(args[0].Node), ObjectLayout.ArrayData);
            case ("RuntimeHelpers", "CreateSpan") when args[0] is Token { Field: { } field }:
                return new(
                    method.Return,
                    Fields.Static(values, field),
                    b.Int(field.Definition.InitialValue.Length / generic.Size)
                );
            case ("RuntimeHelpers", "InitializeArray") when args[1] is Token { Field: { } field }:
                b.Copy(
                    b.Add(args[0].Node, ObjectLayout.ArrayData),
                    Fields.Static(values, field),
                    b.Int(field.Definition.InitialValue.Length)
                );
                return Operand.Nothing;
            case ("RuntimeHelpers", "GetSubArray") when values.Objects is null:
                return values.CallLibrary(typeof(Library.Arrays), "Slice", [generic], args);
            case ("Buffer", "Memmove") when generic is not null:
                b.Copy(
                    args[0].Node,
                    args[1].Node,
                    b.Binary(Op.Mul, args[2].Node, generic.Size),
                    new(Scalar.U8, generic.Layout.Holds, Origin: values.Origin)
                );
                return Operand.Nothing;
            case ("SpanHelpers", "Memmove"):
                b.Copy(args[0].Node, args[1].Node, args[2].Node);
                return Operand.Nothing;
            case ("SpanHelpers", "ClearWithoutReferences" or "ClearWithReferences"):
                bool objects = method.Name == "ClearWithReferences";
                b.Fill(
                    args[0].Node,
                    b.Int(0),
                    b.Binary(Op.Mul, args[1].Node, objects ? 4 : 1),
                    objects ? new(Scalar.U8, Holds.Object, Origin: values.Origin) : null
                );
                return Operand.Nothing;
            case ("SpanHelpers", "Fill") when generic.Layout.Holds == Holds.Number:
                return values.CallLibrary(typeof(Library.Arrays), "Fill", [generic], args);
            case ("Array" or "Buffer", _) when values.Objects is not null:
                return null;
            case ("Array", "Empty"):
                return b.Function.Leaf(Op.Blob, WasmType.I32, 0, values.Compilation.Constants.EmptyArray);
            case ("Array", _) when generic is not null:
                return Replacement(values, method, generic, args);
            case ("Array" or "Buffer", _) when args is [{ Type.IsArray: true } array, ..]:
                return OfArray(values, method, array, args);
            default:
                return null;
        }
    }

    public static Operand NewRectangular(Values values, ClrType type, Operand[] lengths)
    {
        Node sizes = values.B.Function.NewSlot(4 * type.Rank);
        for (int i = 0; i < type.Rank; i++)
        {
            values.Store(values.Types.Int32, sizes, lengths[i], 4 * i);
        }

        if (values.Objects is not null)
        {
            return new(
                type,
                values
                    .CallLibrary(
                        typeof(Library.HeapArrays),
                        "NewRectangular",
                        [],
                        sizes,
                        values.B.Int(type.Rank),
                        values.Creates(type)
                    )
                    .Node
            );
        }

        return new(
            type,
            values
                .CallLibrary(
                    typeof(Library.Scratch),
                    "NewRectangular",
                    [],
                    sizes,
                    values.B.Int(type.Rank),
                    values.B.Int(type.Element!.Size)
                )
                .Node
        );
    }

    /// <summary>The Get, Set and Address methods that the runtime supplies for a rectangular array.</summary>
    public static Operand AccessRectangular(Values values, ClrType type, string name, Operand[] args)
    {
        Builder b = values.B;
        Node position = b.Int(0);
        for (int i = 0; i < type.Rank; i++)
        {
            (Node length, Node lowerBound) = values.Dimension(args[0].Node, b.Int(i));
            Node index = b.Binary(Op.Sub, args[i + 1].Node, lowerBound);
            values.CheckIndex(index, length);
            position = b.Add(b.Binary(Op.Mul, position, length), index);
        }

        ClrType element = type.Element!;
        Node address = b.Add(values.Offset(args[0].Node, position, element.Size), ObjectLayout.ArrayData);
        if (name == "Set")
        {
            if (values.Objects is not null)
            {
                values.CheckStore(type, args[0].Node, args[^1]);
            }

            values.Store(element, address, args[^1]);
        }

        return name == "Get" ? values.Load(element, address) : new(element.ByRef(), address);
    }

    // These take any System.Array, but the stack tells which kind it is.
    private static Operand? OfArray(Values values, ClrMethod method, Operand array, Operand[] args)
    {
        Builder b = values.B;
        ClrType type = array.Type!;
        switch (method.Name)
        {
            case "get_Length":
                return values.ArrayLength(array.Node);
            case "get_LongLength":
                return b.Resize(WasmType.I64, values.ArrayLength(array.Node), signed: false);
            case "GetLongLength":
                return b.Resize(
                    WasmType.I64,
                    OfArray(values, method.Owner.Method("GetLength"), array, args)!.Node,
                    signed: false
                );
            case "ByteLength" when type.Element!.Kind == TypeKind.Primitive:
                return b.Binary(
                    Op.Mul,
                    values.CallLibrary(typeof(Library.Queries), "Count", [type.Element], array).Node,
                    type.Element.Size
                );
            case "BlockCopy":
                return
                    args[2].Type is { IsArray: true, Element: { Kind: TypeKind.Primitive } to }
                    && type.Element!.Kind == TypeKind.Primitive
                    ? values.CallLibrary(typeof(Library.Arrays), "BlockCopy", [type.Element, to], args)
                    : null;
            case "get_Rank":
                return b.Int(type.Rank);
            case "GetLength" or "GetLowerBound" or "GetUpperBound":
                values.CheckIndex(args[1].Node, b.Int(type.Rank));
                (Node length, Node lower) =
                    type.Rank == 1
                        ? (values.ArrayLength(array.Node), b.Int(0))
                        : values.Dimension(array.Node, args[1].Node);
                return method.Name == "GetLength" ? length
                    : method.Name == "GetLowerBound" ? lower
                    : b.Add(b.Add(lower, length), -1);
            case "Clone" when type.Rank > 1:
                Operand copy = NewRectangular(
                    values,
                    type,
                    [
                        .. Enumerable
                            .Range(0, type.Rank)
                            .Select(i => (Operand)values.Dimension(array.Node, b.Int(i)).Length),
                    ]
                );
                values.CallLibrary(
                    typeof(Library.Arrays),
                    "CopyRectangular",
                    [type.Element!],
                    array,
                    copy,
                    b.Int(type.Rank)
                );
                return copy;
            default:
                // Copying between arrays of different types converts, which is left to the runtime.
                bool alike = args.All(arg => arg.Type is not { Kind: TypeKind.Object } || arg.Type == type);
                return !alike || (type.Rank > 1 && method.Name is not ("Clear" or "Copy")) ? null
                    : Replacement(values, method, type.Element!, args) is { } result
                        ? method.Name == "Clone" ? new(type, result.Node)
                            : result
                    : null;
        }
    }

    /// <summary>The method of the library that has the same name and the same numbers among its parameters.</summary>
    private static Operand? Replacement(Values values, ClrMethod method, ClrType element, Operand[] args)
    {
        ClrType library = values.Types.Library(typeof(Library.Arrays));
        return
            library
                .Definition!.Methods.Where(candidate =>
                    candidate.IsPublic
                    && candidate.Name == "Array" + method.Name
                    && candidate.Parameters.Count == args.Length
                )
                .Select(candidate => values.Types.Method(library, candidate, [element]))
                .FirstOrDefault(candidate =>
                    candidate
                        .Parameters.Zip(method.Parameters)
                        .All(pair => pair.First == pair.Second || pair.Second.FullName == "System.Array")
                )
                is { } found
            ? values.Call(found, args)
            : null;
    }
}
