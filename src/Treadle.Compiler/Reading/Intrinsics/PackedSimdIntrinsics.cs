using Treadle.Compiler.Diagnostics;
using Treadle.Compiler.Ir;

namespace Treadle.Compiler.Reading;

/// <summary><c>PackedSimd</c>: WebAssembly's own SIMD instructions under .NET names.</summary>
internal static class PackedSimdIntrinsics
{
    private static readonly Dictionary<string, string> Direct = new()
    {
        ["Add"] = "add",
        ["Subtract"] = "sub",
        ["Multiply"] = "mul",
        ["Divide"] = "div",
        ["Negate"] = "neg",
        ["Abs"] = "abs",
        ["Sqrt"] = "sqrt",
        ["AddSaturate"] = "add_sat",
        ["SubtractSaturate"] = "sub_sat",
        ["MultiplyRoundedSaturateQ15"] = "q15mulr_sat",
        ["AverageRounded"] = "avgr",
        ["Min"] = "min",
        ["Max"] = "max",
        ["PseudoMin"] = "pmin",
        ["PseudoMax"] = "pmax",
        ["PopCount"] = "popcnt",
        ["Swizzle"] = "swizzle",
        ["Ceiling"] = "ceil",
        ["Floor"] = "floor",
        ["Truncate"] = "trunc",
        ["RoundToNearest"] = "nearest",
    };

    public static Operand TryEmit(Values values, ClrMethod method, Operand[] args)
    {
        Builder b = values.B;
        if (method.Name == "get_IsSupported")
        {
            return b.Bool(true);
        }

        Node[] x = values.Arguments(method, args);
        var lanes = new Lanes(
            values,
            method.Parameters.Append(method.Return).Select(Lanes.ElementOf).First(found => found is not null)!
        );
        if (method.Name is "Store" or "StoreSelectedScalar")
        {
            b.Store(
                new(x.Length == 2 ? Scalar.V128 : lanes.Lane),
                x[0],
                0,
                x.Length == 2 ? x[1] : lanes.Get(x[1], x[2])
            );
            return Operand.Nothing;
        }

        return (
            Direct.TryGetValue(method.Name, out string? name) ? lanes.Apply(name, x) : Emit(values, lanes, method, x)
        ) ?? throw Refusals.Call(method, "has no instruction in WebAssembly");
    }

    private static Node? Emit(Values values, Lanes lanes, ClrMethod method, Node[] x)
    {
        Builder b = values.B;
        string sign = lanes.IsSigned ? "s" : "u";
        string asked =
            method.Name.Contains("Unsigned", StringComparison.Ordinal)
            || method.Name.Contains("UInt", StringComparison.Ordinal)
            || method.Name.StartsWith("Zero", StringComparison.Ordinal)
                ? "u"
                : "s";
        string half = method.Name.EndsWith("Upper", StringComparison.Ordinal) ? "high" : "low";
        return method.Name switch
        {
            "Splat" => lanes.Splat(x[0]),
            "ExtractScalar" => lanes.Get(x[0], x[1]),
            "ReplaceScalar" => lanes.With(x[0], x[1], x[2]),
            "Shuffle" => b.Wasm(
                "v128.or",
                b.Wasm("i8x16.swizzle", x[0], x[2]),
                b.Wasm("i8x16.swizzle", x[1], b.Wasm("i8x16.sub", x[2], b.Splat(Scalar.U8, b.Int(16))))
            ),
            "And" or "Or" or "Xor" or "Not" or "AndNot" => b.Wasm("v128." + method.Name.ToLowerInvariant(), x),
            "BitwiseSelect" => b.Wasm("v128.bitselect", x),
            "AnyTrue" => b.Wasm("v128.any_true", x),
            "AllTrue" => lanes.All(x[0]),
            "Bitmask" => b.Wasm($"{lanes.IntegerShape}.bitmask", x),
            "ShiftLeft" => lanes.Shift("shl", x[0], x[1]),
            "ShiftRightArithmetic" => lanes.Shift("shr_s", x[0], x[1]),
            "ShiftRightLogical" => lanes.Shift("shr_u", x[0], x[1]),
            "CompareEqual" => lanes.Compare("eq", x[0], x[1]),
            "CompareNotEqual" => lanes.Compare("ne", x[0], x[1]),
            "CompareLessThan" => lanes.Compare("lt", x[0], x[1]),
            "CompareLessThanOrEqual" => lanes.Compare("le", x[0], x[1]),
            "CompareGreaterThan" => lanes.Compare("gt", x[0], x[1]),
            "CompareGreaterThanOrEqual" => lanes.Compare("ge", x[0], x[1]),
            "Dot" => b.Wasm("i32x4.dot_i16x8_s", x),
            "MultiplyWideningLower" or "MultiplyWideningUpper" => lanes.Widening("extmul_" + half, x),
            "AddPairwiseWidening" => lanes.Widening("extadd_pairwise", x),
            "SignExtendWideningLower"
            or "SignExtendWideningUpper"
            or "ZeroExtendWideningLower"
            or "ZeroExtendWideningUpper" => b.Wasm(
                $"{TypeFacts.Covering(2 * lanes.Element.Size).Shape()}.extend_{half}_{lanes.Lane.Shape()}_{asked}",
                x
            ),
            "ConvertNarrowingSaturateSigned" or "ConvertNarrowingSaturateUnsigned" => b.Wasm(
                $"{TypeFacts.Covering(lanes.Element.Size / 2).Shape()}.narrow_{lanes.Lane.Shape()}_{asked}",
                x
            ),
            "ConvertToSingle" => b.Wasm(lanes.IsFloat ? "f32x4.demote_f64x2_zero" : $"f32x4.convert_i32x4_{sign}", x),
            "ConvertToDoubleLower" => b.Wasm(
                lanes.IsFloat ? "f64x2.promote_low_f32x4" : $"f64x2.convert_low_i32x4_{sign}",
                x
            ),
            "ConvertToInt32Saturate" or "ConvertToUInt32Saturate" => b.Wasm(
                $"i32x4.trunc_sat_{lanes.Lane.Shape()}_{asked}{(lanes.Count == 2 ? "_zero" : "")}",
                x
            ),
            "LoadVector128" => b.Load(Scalar.V128, x[0]),
            "LoadScalarVector128" => b.Replace(lanes.Lane, b.Vector(0), 0, b.Load(lanes.Lane, x[0])),
            "LoadScalarAndSplatVector128" => lanes.Splat(b.Load(lanes.Lane, x[0])),
            "LoadScalarAndInsert" => lanes.With(x[1], x[2], b.Load(lanes.Lane, x[0])),
            "LoadWideningVector128" => new Lanes(values, method.Parameters[0].Element!).Widen(
                "low",
                b.Splat(Scalar.I64, b.Load(Scalar.I64, x[0]))
            ),
            _ => null,
        };
    }
}
