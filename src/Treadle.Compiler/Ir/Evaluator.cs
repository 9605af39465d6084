using System.Buffers.Binary;
using System.Numerics;

namespace Treadle.Compiler.Ir;

/// <summary>
/// Computes operations on constants. A NaN is left to run time: its bits would depend on the machine that builds.
/// </summary>
internal static class Evaluator
{
    public static double Real(Node constant) =>
        constant.Type == WasmType.F32
            ? BitConverter.Int32BitsToSingle((int)constant.Value)
            : BitConverter.Int64BitsToDouble(constant.Value);

    public static Node FromBytes(Scalar scalar, ReadOnlySpan<byte> bytes, Builder b)
    {
        Span<byte> padded = stackalloc byte[16];
        bytes.CopyTo(padded);
        return FromBits(scalar, BinaryPrimitives.ReadUInt128LittleEndian(padded), b);
    }

    public static Node FromBits(Scalar scalar, UInt128 bits, Builder b) =>
        scalar == Scalar.V128 ? b.Vector(bits) : b.Narrow(scalar, b.Const(scalar.ToType(), (long)bits));

    public static Node? Binary(Node node, Builder b)
    {
        (Node left, Node right) = (node.Args[0], node.Args[1]);
        if (left.Type.IsFloat())
        {
            return Float(node, Real(left), Real(right), b);
        }

        bool wide = left.Type == WasmType.I64;
        (long x, long y) = (left.Value, right.Value);
        (ulong ux, ulong uy) = wide ? ((ulong)x, (ulong)y) : ((uint)x, (uint)y);
        int shift = (int)y & (wide ? 63 : 31);
        long? result = node.Op switch
        {
            Op.Add => x + y,
            Op.Sub => x - y,
            Op.Mul => x * y,
            Op.Div or Op.DivU or Op.Rem or Op.RemU when y == 0 => null,
            Op.Div => y == -1 ? -x : x / y,
            Op.Rem => y == -1 ? 0 : x % y,
            Op.DivU => (long)(ux / uy),
            Op.RemU => (long)(ux % uy),
            Op.And => x & y,
            Op.Or => x | y,
            Op.Xor => x ^ y,
            Op.Shl => x << shift,
            Op.Shr => x >> shift,
            Op.ShrU => (long)(ux >> shift),
            Op.Rotl => wide ? (long)BitOperations.RotateLeft(ux, shift) : BitOperations.RotateLeft((uint)x, shift),
            Op.Eq => x == y ? 1 : 0,
            Op.Ne => x != y ? 1 : 0,
            Op.Lt => x < y ? 1 : 0,
            Op.Le => x <= y ? 1 : 0,
            Op.LtU => ux < uy ? 1 : 0,
            _ => ux <= uy ? 1 : 0,
        };
        return result is long value ? b.Const(node.Type, value) : null;
    }

    public static Node? Unary(Node node, Builder b)
    {
        Node operand = node.Args[0];
        long x = operand.Value;
        double real = operand.Type.IsFloat() ? Real(operand) : 0;
        ulong unsigned = operand.Type == WasmType.I32 ? (uint)x : (ulong)x;
        int unused = 64 - operand.Type.Bits();
        bool wide = node.Type == WasmType.I64;
        return node.Name![4..] switch
        {
            "wrap_i64"
            or "extend_i32_s"
            or "reinterpret_i32"
            or "reinterpret_i64"
            or "reinterpret_f32"
            or "reinterpret_f64" => b.Const(node.Type, x),
            "extend_i32_u" => b.Long((uint)x),
            "extend8_s" => b.Int((sbyte)x),
            "extend16_s" => b.Int((short)x),
            "clz" => b.Const(node.Type, BitOperations.LeadingZeroCount(unsigned) - unused),
            "ctz" => b.Const(node.Type, Math.Min(BitOperations.TrailingZeroCount(unsigned), 64 - unused)),
            "popcnt" => b.Const(node.Type, BitOperations.PopCount(unsigned)),
            "convert_i32_s" => b.Real(node.Type, x),
            "convert_i32_u" => b.Real(node.Type, (uint)x),
            "convert_i64_s" or "convert_i64_u" when x is >= 0 and <= 1L << 53 => b.Real(node.Type, x),
            "trunc_sat_f32_s" or "trunc_sat_f64_s" => b.Const(node.Type, wide ? (long)real : (int)real),
            "promote_f32" or "demote_f64" => Number(node.Type, real, b),
            "neg" => Number(node.Type, -real, b),
            "abs" => Number(node.Type, Math.Abs(real), b),
            "sqrt" => Number(node.Type, Math.Sqrt(real), b),
            "floor" => Number(node.Type, Math.Floor(real), b),
            "ceil" => Number(node.Type, Math.Ceiling(real), b),
            _ => null,
        };
    }

    // Floats are computed as doubles: for these four operations, rounding twice gives what rounding once does.
    private static Node? Float(Node node, double x, double y, Builder b) =>
        node.Op switch
        {
            Op.Add => Number(node.Type, x + y, b),
            Op.Sub => Number(node.Type, x - y, b),
            Op.Mul => Number(node.Type, x * y, b),
            Op.Div => Number(node.Type, x / y, b),
            Op.Eq => b.Bool(x == y),
            Op.Ne => b.Bool(x != y),
            Op.Lt => b.Bool(x < y),
            _ => b.Bool(x <= y),
        };

    private static Node? Number(WasmType type, double value, Builder b) =>
        double.IsNaN(value) ? null : b.Real(type, value);
}
