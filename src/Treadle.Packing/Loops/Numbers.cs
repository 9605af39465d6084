using Mono.Cecil.Cil;
using Treadle.Compiler.Ir;
using Treadle.Compiler.Reading;
using Treadle.Packing.Kernels;

namespace Treadle.Packing.Loops;

/// <summary>A value on IL's stack. Integers are signed there, and <c>long</c> is a bigint.</summary>
/// <param name="Kind">I32, I64, F32 or F64; null for anything else.</param>
/// <param name="Known">A constant, with <see cref="DBNull"/> for null, or a method, if that is what it is.</param>
internal sealed record Slot(string Text, Scalar? Kind, ClrType? Type = null, object? Known = null);

/// <summary>IL's arithmetic in JavaScript, with the same results.</summary>
internal static class Numbers
{
    /// <summary>
    /// Takes a stored value, which has its natural form such as <c>true</c>, an unsigned number or a caller's number
    /// for a long, to the stack.
    /// </summary>
    public static Slot Load(ClrType type, string stored) =>
        type.Kind != TypeKind.Primitive
            ? new(stored, null, type)
            : type.Scalar switch
            {
                Scalar.F32 => new($"Math.fround({stored})", Scalar.F32),
                Scalar.F64 => new(stored, Scalar.F64),
                Scalar.I64 => new(
                    type.IsUnsigned ? $"BigInt.asIntN(64, BigInt({stored}))" : $"BigInt({stored})",
                    Scalar.I64
                ),
                _ => new(type.Size == 4 && !type.IsUnsigned ? stored : $"{stored} | 0", Scalar.I32),
            };

    public static string Store(ClrType type, Slot value) =>
        type.Kind != TypeKind.Primitive || type.Scalar == Scalar.F64 ? value.Text
        : Shapes.IsBoolean(type) ? $"{value.Text} !== 0"
        : type.Scalar == Scalar.F32 ? $"Math.fround({value.Text})"
        : type.Size == 8 ? (type.IsUnsigned ? Unsigned(value) : value.Text)
        : type is { Size: 4, IsUnsigned: true } ? Unsigned(value)
        : Narrow(value.Text, 8 * type.Size, type.IsUnsigned);

    public static string Unsigned(Slot value) =>
        value.Kind switch
        {
            Scalar.I32 => $"({value.Text} >>> 0)",
            Scalar.I64 => $"BigInt.asUintN(64, {value.Text})",
            _ => value.Text,
        };

    public static string? Compare(Code code, Slot a, Slot b)
    {
        string name = code.ToString();
        (string sign, string opposite) = name[1..3] switch
        {
            "eq" => ("===", ""),
            "ne" => ("!==", ""),
            "ge" => (">=", "<"),
            "gt" => (">", "<="),
            "le" => ("<=", ">"),
            _ => ("<", ">="),
        };
        return !name.EndsWith("_Un", StringComparison.Ordinal) || opposite == "" ? $"{a.Text} {sign} {b.Text}"
            : a.Kind is null ? $"{a.Text} !== {b.Text}"
            : a.Kind is Scalar.F32 or Scalar.F64 ? $"!({a.Text} {opposite} {b.Text})"
            : $"{Unsigned(a)} {sign} {Unsigned(b)}";
    }

    /// <summary>Null for pointers.</summary>
    public static Slot? Binary(Code code, Slot a, Slot b, string il)
    {
        string[] name = code.ToString().Split('_');
        string sign = name[0] switch
        {
            "Add" => "+",
            "Sub" => "-",
            "Mul" => "*",
            "Div" => "/",
            "Rem" => "%",
            "And" => "&",
            "Or" => "|",
            "Xor" => "^",
            "Shl" => "<<",
            _ => ">>",
        };
        if (a.Kind is null || b.Kind is null)
        {
            return null;
        }

        if (a.Kind is Scalar.F32 or Scalar.F64)
        {
            return a.Kind == b.Kind && a.Kind == Scalar.F32
                ? new($"Math.fround({a.Text} {sign} {b.Text})", a.Kind)
                : new($"{a.Text} {sign} {b.Text}", Scalar.F64);
        }

        (bool isLong, bool isUnsigned) = (a.Kind == Scalar.I64, name[^1] == "Un");
        (string x, string y) = isUnsigned ? (Unsigned(a), Unsigned(b)) : (a.Text, b.Text);
        string exact = sign switch
        {
            _ when name.Contains("Ovf") => $"{il}.within({x} {sign} {y}, {Range(isLong ? 64 : 32, isUnsigned)})",
            "/" or "%" => $"{x} {sign} {il}.divisor({x}, {y}, {(isLong ? "-(2n ** 63n)" : "-(2 ** 31)")})",
            "<<" or ">>" when isLong => $"{x} {sign} BigInt({b.Text} & 63)",
            ">>" when isUnsigned => $"{a.Text} >>> {b.Text}",
            "*" when !isLong => $"Math.imul({x}, {y})",
            _ => $"{x} {sign} {y}",
        };
        return Wrap(exact, a.Kind.Value);
    }

    public static Slot Wrap(string exact, Scalar kind) =>
        new(
            kind switch
            {
                Scalar.I64 => $"BigInt.asIntN(64, {exact})",
                Scalar.I32 => $"({exact}) | 0",
                _ => exact,
            },
            kind
        );

    /// <summary>Null for pointers.</summary>
    public static Slot? Convert(Code code, Slot value, string il)
    {
        string[] name = code.ToString().Split('_');
        bool isChecked = name[1] == "Ovf",
            fromFloat = value.Kind is Scalar.F32 or Scalar.F64;
        string target = name[isChecked ? 2 : 1],
            source = name[^1] == "Un" ? Unsigned(value) : value.Text;
        if (value.Kind is null)
        {
            return null;
        }

        if (target[0] == 'R')
        {
            return target != "R4"
                ? new($"Number({source})", Scalar.F64)
                : new(value.Kind == Scalar.I64 ? $"{il}.toSingle({source})" : $"Math.fround({source})", Scalar.F32);
        }

        (int bits, bool isUnsigned) = (target.Length == 1 ? 32 : 8 * (target[1] - '0'), target[0] == 'U');
        string whole =
            isChecked
                ? $"BigInt({il}.within({(fromFloat ? $"Math.trunc({source})" : source)}, {Range(bits, isUnsigned)}))"
            : fromFloat ? $"{il}.saturate({source}, {Range(Math.Max(bits, 32), isUnsigned && bits >= 32)})"
            : bits == 64 && isUnsigned ? $"BigInt({Unsigned(value)})"
            : bits == 64 ? $"BigInt({source})"
            : source;
        return bits == 64
            ? Wrap(whole, Scalar.I64)
            : new(
                Narrow(
                    whole == source && value.Kind == Scalar.I32 ? source : $"Number(BigInt.asIntN(32, {whole}))",
                    bits,
                    isUnsigned
                ),
                Scalar.I32
            );
    }

    private static string Narrow(string value, int bits, bool isUnsigned) =>
        bits == 32 ? value : $"{value} << {32 - bits} {(isUnsigned ? ">>>" : ">>")} {32 - bits}";

    private static string Range(int bits, bool isUnsigned) =>
        isUnsigned ? $"0n, 2n ** {bits}n - 1n" : $"-(2n ** {bits - 1}n), 2n ** {bits - 1}n - 1n";
}
