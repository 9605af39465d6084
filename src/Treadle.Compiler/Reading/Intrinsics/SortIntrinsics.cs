using Treadle.Compiler.Diagnostics;
using Treadle.Compiler.Ir;

namespace Treadle.Compiler.Reading;

/// <summary>The generic <c>Sort</c> methods of arrays and spans, which pick their code by reflection.</summary>
internal static class SortIntrinsics
{
    public static bool Includes(ClrMethod method) =>
        method is { Name: "Sort", Arguments.Length: > 0, Owner.FullName: "System.Array" or "System.MemoryExtensions" };

    public static Operand Emit(Values values, ClrMethod method, Operand[] args)
    {
        ClrType last = method.Parameters[^1];
        ClrType[] elements =
        [
            .. method
                .Parameters.TakeWhile(type => type.IsArray || type.FullName == "System.Span`1")
                .Select(type => type.Element ?? type.Arguments[0]),
        ];
        if (last.IsDelegate)
        {
            throw Refusals.OwnComparer(last);
        }

        // An object here is the default comparer: the importer has refused any other.
        Operand? comparer =
            args[^1] is Boxed boxed ? boxed.Value
            : args.Length > elements.Length && last.Kind == TypeKind.Struct ? new(last, args[^1].Parts)
            : null;
        if (method.Owner.FullName == "System.Array")
        {
            return OfArrays(
                values,
                elements,
                args,
                comparer
                    ?? new(
                        values.Types.Framework("System.Collections.Generic.IComparer`1", elements[0]),
                        values.B.Int(0)
                    )
            );
        }

        Operand[] spans = [args[0], elements.Length == 2 ? args[1] : new(null, values.B.Int(0), values.B.Int(0))];
        if (elements.Length == 2)
        {
            values.B.Check(values.B.Binary(Op.Ne, args[0].Parts[1], args[1].Parts[1]), FaultCode.Argument);
        }

        return comparer is null
            ? InDefaultOrder(values, elements, spans)
            : CallComparing(
                values,
                values
                    .Types.Library(typeof(Library.Sorting))
                    .Method("ByComparer", elements[0], elements[^1], comparer.Type!),
                [.. spans, comparer]
            );
    }

    private static Operand OfArrays(Values values, ClrType[] elements, Operand[] args, Operand comparer)
    {
        Operand[] range =
            args.Length >= elements.Length + 2
                ? args[elements.Length..][..2]
                : [values.B.Int(0), values.CallLibrary(typeof(Library.Queries), "Count", [elements[0]], args[0])];
        return values.CallLibrary(
            typeof(Library.Sorting),
            "Range",
            [.. elements, comparer.Type!],
            [.. args[..elements.Length], .. range, comparer]
        );
    }

    // Going straight to the framework's own code keeps the order of equal keys the same.
    private static Operand InDefaultOrder(Values values, ClrType[] elements, Operand[] spans)
    {
        ClrType key = TypeIntrinsics.Underlying(elements[0]),
            contract = values.Types.Framework("System.IComparable`1", key);
        if (!key.IsValueType || !Dispatch.IsAssignable(key, contract))
        {
            throw Refusals.DefaultComparer(key, contract);
        }

        Node skipped = values.CallLibrary(typeof(Library.Sorting), "MoveNaNsToFront", [key, elements[^1]], spans).Node;
        Operand[] rest =
        [
            .. elements.Zip(spans, (element, span) =>
                new Operand(
                    span.Type,
                    values.Offset(span.Parts[0], skipped, element.Size),
                    values.B.Binary(Op.Sub, span.Parts[1], skipped)
                )
            ),
        ];
        ClrMethod sort = values
            .Types.Framework(
                $"System.Collections.Generic.GenericArraySortHelper`{elements.Length}",
                [key, .. elements[1..]]
            )
            .Method("IntroSort");
        Operand[] arguments = [.. rest, values.CallLibrary(typeof(Library.Sorting), "Depth", [], rest[0].Parts[1])];
        return key.IsFramework && key.Arguments.Length == 0
            ? values.CallDirectly(sort, arguments)
            : CallComparing(values, sort, arguments);
    }

    // .NET replaces whatever a comparison throws.
    private static Operand CallComparing(Values values, ClrMethod sort, Operand[] args)
    {
        Builder b = values.B;
        Node call = b.Emit(
            Op.Call,
            WasmType.Void,
            values.Arguments(sort, args),
            0,
            new Invocation(values.Compilation.Declare(sort), values.Origin, IsGuarded: true)
        );
        Node fault = b.Emit(Op.Result, WasmType.I32, [call], -1);
        b.Check(b.Binary(Op.Eq, fault, (int)FaultCode.IndexOutOfRange), FaultCode.Argument);
        b.Check(fault, FaultCode.InvalidOperation);
        return Operand.Nothing;
    }
}
