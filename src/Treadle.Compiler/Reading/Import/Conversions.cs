using Mono.Cecil.Cil;
using Treadle.Compiler.Ir;
using Instruction = Mono.Cecil.Cil.Instruction;

namespace Treadle.Compiler.Reading;

/// <summary>The <c>conv</c> instructions, whose names spell out what they do: <c>conv[.ovf].TYPE[.un]</c>.</summary>
internal static class Conversions
{
    public static Node Emit(Builder b, Instruction at, Node value)
    {
        string[] words = at.OpCode.Name.Split('.');
        bool isChecked = words[1] == "ovf",
            fromUnsigned = words[^1] == "un";
        string target = words[isChecked ? 2 : 1];
        if (target[0] == 'r')
        {
            // "conv.r.un, conv.r4" is one conversion: going through a double would round twice.
            bool single = target == "r4" || (target == "r" && at.Next.OpCode.Code == Code.Conv_R4);
            return ToFloat(b, single ? WasmType.F32 : WasmType.F64, value, fromUnsigned);
        }

        bool signed = target[0] == 'i';
        int bits = target.Length == 1 ? 32 : (target[1] - '0') * 8;
        WasmType type = bits == 64 ? WasmType.I64 : WasmType.I32;
        if (isChecked)
        {
            b.Check(
                value.Type.IsFloat()
                    ? FloatOverflows(b, value, bits, signed)
                    : IntegerOverflows(b, value, fromUnsigned, bits, signed),
                FaultCode.Overflow
            );
        }

        // .NET saturates to 32 or 64 bits, and then cuts smaller types down from a signed int.
        Node result = value.Type.IsFloat()
            ? b.Wasm($"{type.Name()}.trunc_sat_{value.Type.Name()}_{(signed || bits < 32 ? 's' : 'u')}", value)
            : b.Resize(type, value, isChecked ? !fromUnsigned : signed);
        return bits >= 32
            ? result
            : b.Narrow(bits == 8 ? (signed ? Scalar.I8 : Scalar.U8) : (signed ? Scalar.I16 : Scalar.U16), result);
    }

    private static Node ToFloat(Builder b, WasmType type, Node value, bool fromUnsigned) =>
        value.Type == type ? value
        : value.Type.IsFloat() ? b.Wasm(type == WasmType.F32 ? "f32.demote_f64" : "f64.promote_f32", value)
        : b.Wasm($"{type.Name()}.convert_{value.Type.Name()}_{(fromUnsigned ? 'u' : 's')}", value);

    private static Node FloatOverflows(Builder b, Node value, int bits, bool signed)
    {
        Node whole = b.Wasm("f64.trunc", ToFloat(b, WasmType.F64, value, false));
        double limit = Math.ScaleB(1, signed ? bits - 1 : bits);
        return b.Not(
            b.Binary(
                Op.And,
                b.Binary(Op.Le, b.Real(WasmType.F64, signed ? -limit : 0), whole),
                b.Binary(Op.Lt, whole, b.Real(WasmType.F64, limit))
            )
        );
    }

    private static Node IntegerOverflows(Builder b, Node value, bool fromUnsigned, int bits, bool signed)
    {
        int from = value.Type.Bits();
        if (bits >= from)
        {
            bool losesSign = bits == from ? fromUnsigned == signed : !fromUnsigned && !signed;
            return losesSign ? b.Binary(Op.Lt, value, 0) : b.Bool(false);
        }

        long most = (1L << (signed ? bits - 1 : bits)) - 1;
        long least = signed && !fromUnsigned ? -most - 1 : 0;
        return b.Binary(Op.LtU, b.Const(value.Type, most - least), b.Add(value, -least));
    }
}
