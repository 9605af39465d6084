using System.Numerics;

namespace Treadle.Compiler.Ir;

/// <summary>Algebra on integer arithmetic and comparisons with at most one constant operand.</summary>
internal static class IntegerFolder
{
    public static Node? Fold(Node node, Builder b)
    {
        if (node.Args[0].IsConst && node.Op is Op.Add or Op.Mul or Op.And or Op.Or or Op.Xor or Op.Eq or Op.Ne)
        {
            node.Args = [node.Args[1], node.Args[0]];
        }

        (Node x, Node y) = (node.Args[0], node.Args[1]);
        return node.IsComparison ? Compare(node.Op, x, y, b)
            : y.IsConst ? WithConstant(node.Op, x, y.Value, b)
            : General(node.Op, x, y, b);
    }

    /// <summary>
    /// The comparison that holds exactly when this one does not, and whether its operands change places.
    /// </summary>
    public static (Op Op, bool Swaps) Opposite(Op op) =>
        op switch
        {
            Op.Eq => (Op.Ne, false),
            Op.Ne => (Op.Eq, false),
            Op.Lt => (Op.Le, true),
            Op.Le => (Op.Lt, true),
            Op.LtU => (Op.LeU, true),
            _ => (Op.LtU, true),
        };

    private static Node? WithConstant(Op op, Node x, long c, Builder b)
    {
        int bits = x.Type.Bits();
        bool isShift = op is Op.Shl or Op.Shr or Op.ShrU or Op.Rotl;
        if (isShift && c != (c & (bits - 1)))
        {
            return b.Binary(op, x, c & (bits - 1));
        }

        bool nested = x.Op == op && x.Args[1].IsConst;
        Node inner = nested ? x.Args[0].Resolved : x;
        long first = nested ? x.Args[1].Value : 0;
        bool isPowerOfTwo = c > 0 && BitOperations.IsPow2(c);
        return op switch
        {
            Op.Add or Op.Or or Op.Xor when c == 0 => x,
            _ when isShift && c == 0 => x,
            Op.Sub => b.Add(x, -c),
            Op.Mul or Op.Div or Op.DivU when c == 1 => x,
            Op.Mul or Op.And when c == 0 => b.Const(x.Type, 0),
            Op.And when c == -1 => x,
            Op.Or when c == -1 => b.Const(x.Type, -1),
            Op.Add when nested => b.Add(inner, first + c),
            Op.Mul when nested => b.Binary(op, inner, first * c),
            Op.And when nested => b.Binary(op, inner, first & c),
            Op.Xor when nested => b.Binary(op, inner, first ^ c),
            Op.Shl or Op.ShrU when nested && first + c < bits => b.Binary(op, inner, first + c),
            Op.Mul when isPowerOfTwo => b.Binary(Op.Shl, x, BitOperations.Log2((ulong)c)),
            Op.DivU when isPowerOfTwo => b.Binary(Op.ShrU, x, BitOperations.Log2((ulong)c)),
            Op.RemU when isPowerOfTwo => b.Binary(Op.And, x, c - 1),
            Op.And when c > 0 && BitOperations.IsPow2(c + 1) && Interval.Of(x).IsWithin(0, c) => x,
            _ => null,
        };
    }

    private static Node? General(Op op, Node x, Node y, Builder b) =>
        op switch
        {
            Op.Sub or Op.Xor when x == y => b.Const(x.Type, 0),
            Op.And or Op.Or when x == y => x,
            Op.Sub when x.Op == Op.Add && x.Args[0] == y => x.Args[1].Resolved,
            Op.Sub when x.Op == Op.Add && x.Args[1] == y => x.Args[0].Resolved,
            Op.Or or Op.Xor or Op.Add => Rotation(x, y, b) ?? Rotation(y, x, b),

            // C# masks a shift's count, and so does WebAssembly.
            Op.Shl or Op.Shr or Op.ShrU or Op.Rotl when y.Op == Op.And && y.Args[1].Is(x.Type.Bits() - 1) => b.Binary(
                op,
                x,
                y.Args[0].Resolved
            ),
            _ => null,
        };

    private static Node? Rotation(Node left, Node right, Builder b) =>
        left is { Op: Op.Shl, Args: [var value, { IsConst: true } up] }
        && right is { Op: Op.ShrU, Args: [var same, { IsConst: true } down] }
        && value == same
        && up.Value + down.Value == value.Type.Bits()
            ? b.Binary(Op.Rotl, value.Resolved, up)
            : null;

    private static Node? Compare(Op op, Node x, Node y, Builder b)
    {
        if (x == y)
        {
            return b.Bool(op is Op.Eq or Op.Le or Op.LeU);
        }

        if (op is Op.Eq or Op.Ne && x.Data is Blob { Holder: not null } && y.Data is Blob { Holder: not null })
        {
            return b.Bool(op == Op.Ne);
        }

        if (op is Op.Eq or Op.Ne && y.Is(0))
        {
            bool isReceiver = x is { Op: Op.Param, Value: 0 } && b.Function.HasReceiver;
            if (isReceiver || x.Op is Op.Slot or Op.Blob or Op.Sized or Op.Fault)
            {
                return b.Bool(op == Op.Ne);
            }

            if (op == Op.Ne && x.Type == WasmType.I32 && Interval.Of(x).IsWithin(0, 1))
            {
                return x;
            }

            if (op == Op.Eq && x.IsComparison && x.Args[0].Type.IsInteger())
            {
                (Op opposite, bool swaps) = Opposite(x.Op);
                return b.Binary(opposite, x.Args[swaps ? 1 : 0].Resolved, x.Args[swaps ? 0 : 1].Resolved);
            }
        }

        return op switch
        {
            Op.LtU when x.Is(0) => b.Binary(Op.Ne, y, x),
            Op.LeU when y.Is(0) => b.Binary(Op.Eq, x, y),
            Op.LtU when y.Is(0) => b.Bool(false),
            Op.LeU when x.Is(0) => b.Bool(true),
            _ => x.Type == WasmType.I32
            && (x.IsConst || y.IsConst)
            && Interval.Decide(op, Interval.Of(x), Interval.Of(y)) is bool known
                ? b.Bool(known)
                : null,
        };
    }
}
