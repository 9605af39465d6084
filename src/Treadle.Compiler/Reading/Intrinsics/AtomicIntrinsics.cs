using Treadle.Compiler.Diagnostics;
using Treadle.Compiler.Ir;

namespace Treadle.Compiler.Reading;

/// <summary><c>Interlocked</c>, <c>Volatile</c> and volatile fields.</summary>
internal static class AtomicIntrinsics
{
    public static Operand? TryEmit(Values values, ClrMethod method, Operand[] args)
    {
        Builder b = values.B;
        if (args.Length == 0)
        {
            b.Emit(Op.Atomic, WasmType.Void, [], 0, Instruction.Named("atomic.fence"));
            return Operand.Nothing;
        }

        ClrType type = method.Parameters[0].Element!;
        if (type.Kind != TypeKind.Primitive)
        {
            throw Refusals.StoreReference();
        }

        Node address = args[0].Node;
        switch (method.Name)
        {
            case "Read":
                return Load(values, type, address);
            case "Write":
                Store(values, type, address, args[1]);
                return Operand.Nothing;
            case "Add" or "Increment" or "Decrement":
                Node step =
                    method.Name == "Add"
                        ? args[1].Node
                        : b.Const(type.Scalar.ToType(), method.Name == "Increment" ? 1 : -1);
                return b.Add(Emit(values, type, "rmw", ".add", address, step).Node, step);
            case "And" or "Or":
                return Emit(values, type, "rmw", $".{method.Name.ToLowerInvariant()}", address, args[1]);
            case "Exchange":
                return Emit(values, type, "rmw", ".xchg", address, args[1]);
            case "CompareExchange":
                return Emit(values, type, "rmw", ".cmpxchg", address, args[2], args[1]);
            default:
                return null;
        }
    }

    public static Operand Load(Values values, ClrType type, Node address) => Emit(values, type, "load", "", address);

    public static void Store(Values values, ClrType type, Node address, Operand value) =>
        Emit(values, type, "store", "", address, value);

    private static Operand Emit(
        Values values,
        ClrType type,
        string kind,
        string operation,
        Node address,
        params Operand[] operands
    )
    {
        Builder b = values.B;
        WasmType bits = type.Size == 8 ? WasmType.I64 : WasmType.I32;
        Instruction instruction = Instruction.Find(
            $"{bits.Name()}.atomic.{kind}{(type.Size < 4 ? type.Size * 8 : "")}{operation}",
            signed: false
        )!;
        Node result = b.Emit(
            Op.Atomic,
            instruction.Result,
            [address, .. operands.Select(value => b.Reinterpret(bits, values.Coerce(type, value)[0]))],
            type.Size,
            instruction
        );
        return result.Type == WasmType.Void
            ? Operand.Nothing
            : new(type, b.Narrow(type.Scalar, b.Reinterpret(type.Scalar.ToType(), result)));
    }
}
