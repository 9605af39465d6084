using Treadle.Compiler.Ir;

namespace Treadle.Compiler.Reading;

/// <summary><c>Math</c>, <c>MathF</c>, <c>BitOperations</c> and <c>BitConverter</c>.</summary>
internal static class MathIntrinsics
{
    public static Operand? TryEmit(Values values, ClrMethod method, Operand[] args)
    {
        if (args.Length == 0 || method.Arguments.Length > 0 || method.Parameters[0].Kind != TypeKind.Primitive)
        {
            return null;
        }

        Node[] x = values.Arguments(method, args);
        if (method.Name == "Crc32C")
        {
            return values.CallLibrary(
                typeof(Library.Integers),
                method.Name,
                [],
                x[0],
                x[1],
                values.B.Int(method.Parameters[1].Size)
            );
        }

        return x[0].Type.IsFloat() ? Real(values, method, x)
            : Integer(values.B, method, x) is { } result ? result
            : (Operand?)null;
    }

    /// <summary>The host computes in doubles. For floats that is at least as exact as the C library's own.</summary>
    public static Node Host(Values values, string name, params Node[] args) =>
        values.Coerce(
            args[0].Type,
            values.B.Emit(Op.HostMath, WasmType.F64, [.. args.Select(arg => values.Coerce(WasmType.F64, arg))], 0, name)
        );

    private static Operand? Real(Values values, ClrMethod method, Node[] x)
    {
        string type = x[0].Type.Name(),
            name = method.Name.ToLowerInvariant();
        string width = x[0].Type == WasmType.F32 ? "Single" : "Double";
        return (method.Name, x.Length) switch
        {
            ("Abs" or "Sqrt" or "Floor", 1) or ("Min" or "Max" or "CopySign", 2) => values.B.Wasm($"{type}.{name}", x),
            ("Ceiling", 1) => values.B.Wasm($"{type}.ceil", x),
            ("Truncate", 1) => values.B.Wasm($"{type}.trunc", x),
            ("Round", 1) => values.B.Wasm($"{type}.nearest", x),


            (
                "Sin"
                    or "Cos"
                    or "Tan"
                    or "Asin"
                    or "Acos"
                    or "Atan"
                    or "Sinh"
                    or "Cosh"
                    or "Tanh"
                    or "Asinh"
                    or "Acosh"
                    or "Atanh",
                1
            )
            or
            ("Exp" or "Log" or "Log2" or "Log10" or "Cbrt", 1)
            or ("Atan2", 2) => Host(values, name, x),
            ("Pow", 2) => Pow(values, x[0], x[1]),
            ("FusedMultiplyAdd" or "ModF", _) => values.CallLibrary(
                typeof(Library.Floats),
                method.Name + width,
                [],
                [.. x.Select(node => (Operand)node)]
            ),
            ("SingleToInt32Bits" or "DoubleToInt64Bits" or "SingleToUInt32Bits" or "DoubleToUInt64Bits", 1) =>
                values.B.Reinterpret(method.Return.Scalar.ToType(), x[0]),
            _ => null,
        };
    }

    // JavaScript gives NaN for pow(1, NaN) and pow(-1, infinity), where .NET gives 1.
    private static Node Pow(Values values, Node x, Node y)
    {
        Builder b = values.B;
        if (y.IsConst && Evaluator.Real(y) == 2)
        {
            return b.Binary(Op.Mul, x, x);
        }

        Node one = b.Real(x.Type, 1);
        Node endless = b.Binary(Op.Eq, b.Wasm($"{y.Type.Name()}.abs", y), b.Real(y.Type, double.PositiveInfinity));
        Node isOne = b.Binary(
            Op.Or,
            b.Binary(Op.Eq, x, one),
            b.Binary(Op.And, b.Binary(Op.Eq, x, b.Real(x.Type, -1)), endless)
        );
        return b.Select(isOne, one, Host(values, "pow", x, y));
    }

    private static Node? Integer(Builder b, ClrMethod method, Node[] x)
    {
        WasmType type = x[0].Type;
        Op less = method.Parameters[0].IsUnsigned ? Op.LtU : Op.Lt;
        Node Count(string name, Node value) =>
            b.Resize(WasmType.I32, b.Wasm($"{type.Name()}.{name}", value), signed: false);
        return method.Name switch
        {
            "Min" => b.Select(b.Binary(less, x[0], x[1]), x[0], x[1]),
            "Max" => b.Select(b.Binary(less, x[1], x[0]), x[0], x[1]),
            "Abs" when method.Return.Size >= 4 => Abs(b, x[0]),
            "PopCount" => Count("popcnt", x[0]),
            "LeadingZeroCount" => Count("clz", x[0]),
            "TrailingZeroCount" => Count("ctz", x[0]),
            "Log2" => b.Binary(Op.Xor, Count("clz", b.Binary(Op.Or, x[0], 1)), type.Bits() - 1),
            "RotateLeft" => b.Binary(Op.Rotl, x[0], b.Resize(type, x[1], signed: false)),
            "RotateRight" => b.Binary(Op.Rotl, x[0], b.Resize(type, b.Binary(Op.Sub, b.Int(0), x[1]), signed: false)),
            "Int32BitsToSingle" or "Int64BitsToDouble" or "UInt32BitsToSingle" or "UInt64BitsToDouble" => b.Reinterpret(
                method.Return.Scalar.ToType(),
                x[0]
            ),
            _ => null,
        };
    }

    private static Node Abs(Builder b, Node x)
    {
        b.Check(b.Binary(Op.Eq, x, x.Type == WasmType.I32 ? int.MinValue : long.MinValue), FaultCode.Overflow);
        return b.Select(b.Binary(Op.Lt, x, 0), b.Binary(Op.Sub, b.Zero(x.Type), x), x);
    }
}
