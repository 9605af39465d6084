using System.Numerics;

namespace Treadle.Compiler.Ir;

/// <summary>The values that an integer can take, read as signed. Nothing is worked out for 64-bit ones.</summary>
internal readonly record struct Interval(long Low, long High)
{
    public static readonly Interval Any = new(int.MinValue, int.MaxValue);

    private const int Depth = 4;

    public static Interval Of(Node node) => Of(node, Depth);

    /// <summary>The interval of a node, given a way to find those of its arguments.</summary>
    public static Interval Of(Node node, Func<Node, Interval> of)
    {
        if (node.Type != WasmType.I32)
        {
            return new(long.MinValue, long.MaxValue);
        }

        switch (node.Op)
        {
            case Op.Const:
                return new(node.Value, node.Value);
            case >= Op.Eq and <= Op.LeU:
                return new(0, 1);
            case Op.Load:
                return node.Access.IsLength ? new(0, int.MaxValue) : Of(node.Access.Scalar);
            case Op.Extract:
                return Of(node.Lane);
            case Op.Select:
                return of(node.Args[0]).Union(of(node.Args[1]));
            case Op.Wasm:
                return node.Name switch
                {
                    "i32.extend8_s" => Of(Scalar.I8),
                    "i32.extend16_s" => Of(Scalar.I16),
                    "i32.clz" or "i32.ctz" or "i32.popcnt" => new(0, 32),
                    "i32.wrap_i64"
                        when node.Args[0]
                            is { Op: Op.And, Args: [_, { IsConst: true, Value: >= 0 and <= int.MaxValue } mask] } =>
                        new(0, mask.Value),
                    "i32.wrap_i64"
                        when node.Args[0] is { Op: Op.ShrU, Args: [_, { IsConst: true, Value: > 32 and < 64 } by] } =>
                        new(0, (long)(ulong.MaxValue >> (int)by.Value)),
                    _ => Any,
                };
            case >= Op.Add and <= Op.ShrU:
                Interval result = Arithmetic(node.Op, of(node.Args[0]), of(node.Args[1]));
                return result.IsWithin(int.MinValue, int.MaxValue) ? result : Any;
            default:
                return Any;
        }
    }

    /// <summary>The outcome of a comparison, if the intervals settle it.</summary>
    public static bool? Decide(Op op, Interval x, Interval y) =>
        op switch
        {
            Op.Eq or Op.Ne => x.High < y.Low || y.High < x.Low ? op == Op.Ne : null,
            Op.LtU or Op.LeU when x.Low < 0 || y.Low < 0 => null,
            Op.Lt or Op.LtU => x.High < y.Low ? true
            : x.Low >= y.High ? false
            : null,
            _ => x.High <= y.Low ? true
            : x.Low > y.High ? false
            : null,
        };

    public bool IsWithin(long low, long high) => Low >= low && High <= high;

    public Interval Union(Interval other) => new(Math.Min(Low, other.Low), Math.Max(High, other.High));

    private static Interval Of(Node node, int depth) =>
        depth == 0 && !node.IsConst ? Of(node, static _ => Any) : Of(node, arg => Of(arg.Resolved, depth - 1));

    private static Interval Of(Scalar scalar) =>
        scalar switch
        {
            Scalar.I8 => new(sbyte.MinValue, sbyte.MaxValue),
            Scalar.U8 => new(0, byte.MaxValue),
            Scalar.I16 => new(short.MinValue, short.MaxValue),
            Scalar.U16 => new(0, ushort.MaxValue),
            _ => Any,
        };

    private static Interval Arithmetic(Op op, Interval x, Interval y)
    {
        int? shift = y.Low == y.High ? (int)(y.Low & 31) : null;
        return op switch
        {
            Op.Add => new(x.Low + y.Low, x.High + y.High),
            Op.Sub => new(x.Low - y.High, x.High - y.Low),
            Op.Mul => Between(x.Low * y.Low, x.Low * y.High).Union(Between(x.High * y.Low, x.High * y.High)),
            Op.Div or Op.DivU when x.Low >= 0 && y.Low > 0 => new(x.Low / y.High, x.High / y.Low),
            Op.RemU when y.Low > 0 => new(0, y.High - 1),
            Op.Rem when y.Low > 0 => new(x.Low >= 0 ? 0 : 1 - y.High, y.High - 1),
            Op.And when x.Low >= 0 || y.Low >= 0 => new(
                0,
                Math.Min(x.Low >= 0 ? x.High : int.MaxValue, y.Low >= 0 ? y.High : int.MaxValue)
            ),
            Op.Or or Op.Xor when x.Low >= 0 && y.Low >= 0 => new(
                0,
                (long)BitOperations.RoundUpToPowerOf2((ulong)Math.Max(x.High, y.High) + 1) - 1
            ),
            Op.Shl when shift is int by => new(x.Low << by, x.High << by),
            Op.Shr or Op.ShrU when shift is int by && (op == Op.Shr || x.Low >= 0) => new(x.Low >> by, x.High >> by),
            Op.ShrU when shift is int by => new(0, uint.MaxValue >> by),
            _ => Any,
        };
    }

    private static Interval Between(long a, long b) => new(Math.Min(a, b), Math.Max(a, b));
}
