namespace Treadle.Compiler.Ir;

/// <summary>Constant folding and algebra on one node. Each rule is exact: none changes a result's bits.</summary>
internal static class Folder
{
    // No object lies below this address, so moving this much from an address into an offset cannot make the address
    // wrap.
    public const int LowestAddress = 1024;
    private const int LargestExpandedCopy = 64;

    /// <returns>
    /// What stands for the node, or null if the node stays. A node that stays may have been tidied in place.
    /// </returns>
    public static Node? Fold(Node node, Builder b) =>
        node.Op switch
        {
            >= Op.Add and <= Op.LeU when node.Args[0].IsConst && node.Args[1].IsConst => Evaluator.Binary(node, b),
            >= Op.Add and <= Op.LeU => node.Args[0].Type.IsFloat() ? FoldFloat(node, b) : IntegerFolder.Fold(node, b),
            Op.Select => FoldSelect(node, b),
            Op.Wasm when node.Args[0].Type != WasmType.V128 => FoldScalar(node, b),
            Op.Wasm or Op.Shuffle or Op.Splat or Op.Extract or Op.Replace => VectorFolder.Fold(node, b),
            Op.Load or Op.Store => FoldAccess(node, b),
            Op.Copy or Op.Fill => ExpandSmall(node, b),
            Op.Check => FoldCheck(node, b),
            _ => null,
        };

    /// <summary>
    /// Strips tests against zero from a condition, and tells whether what is left has the opposite sense.
    /// </summary>
    public static Node StripCondition(Node condition, out bool negated)
    {
        negated = false;
        while (condition is { Op: Op.Eq or Op.Ne, Args: [{ Type: WasmType.I32 } inner, var zero] } && zero.Is(0))
        {
            negated ^= condition.Op == Op.Eq;
            condition = inner.Resolved;
        }

        return condition;
    }

    private static Node? FoldFloat(Node node, Builder b)
    {
        // Dividing by a power of two and multiplying by its reciprocal round alike.
        if (
            node.Op == Op.Div
            && node.Args[1].IsConst
            && Evaluator.Real(node.Args[1]) is > 1e-30 and < 1e30 and var divisor
            && double.IsPow2(divisor)
        )
        {
            return b.Binary(Op.Mul, node.Args[0], b.Real(node.Type, 1 / divisor));
        }

        return null;
    }

    private static Node? FoldSelect(Node node, Builder b)
    {
        Node condition = StripCondition(node.Args[2], out bool negated);
        (Node yes, Node no) = negated ? (node.Args[1], node.Args[0]) : (node.Args[0], node.Args[1]);
        node.Args = [yes, no, condition];
        bool isInt = node.Type == WasmType.I32;
        return condition.IsConst ? (condition.Value != 0 ? yes : no)
            : yes == no || condition.Op == Op.Fault ? yes
            : isInt && yes.Is(1) && no.Is(0) ? b.Binary(Op.Ne, condition, 0)
            : isInt && yes.Is(0) && no.Is(1) ? b.Not(condition)
            : null;
    }

    private static Node? FoldScalar(Node node, Builder b)
    {
        Node x = node.Args[0];
        if (x.IsConst && node.Args.Length == 1)
        {
            return Evaluator.Unary(node, b);
        }

        return (node.Name, x.Name) switch
        {
            ("i32.wrap_i64", "i64.extend_i32_s" or "i64.extend_i32_u") => x.Args[0].Resolved,
            ("i32.reinterpret_f32", "f32.reinterpret_i32") or ("f32.reinterpret_i32", "i32.reinterpret_f32") => x.Args[
                0
            ].Resolved,
            ("i64.reinterpret_f64", "f64.reinterpret_i64") or ("f64.reinterpret_i64", "i64.reinterpret_f64") => x.Args[
                0
            ].Resolved,
            ("f32.demote_f64", "f64.promote_f32") => x.Args[0].Resolved,

            // A double has more than twice a float's digits, so rounding a square root twice is rounding it once.
            ("f32.demote_f64", "f64.sqrt") when x.Args[0].Name == "f64.promote_f32" => b.Wasm(
                "f32.sqrt",
                x.Args[0].Args[0].Resolved
            ),
            ("i32.extend8_s", _) when Interval.Of(x).IsWithin(sbyte.MinValue, sbyte.MaxValue) => x,
            ("i32.extend16_s", _) when Interval.Of(x).IsWithin(short.MinValue, short.MaxValue) => x,
            _ => null,
        };
    }

    private static Node? FoldAccess(Node node, Builder b)
    {
        while (
            node.Args[0] is { Op: Op.Add, Args: [var start, { IsConst: true } offset] }
            && offset.Value + node.Value >= 0
            && (offset.Value + node.Value <= LowestAddress || start.Op is Op.Slot or Op.Blob)
        )
        {
            node.Args[0] = start.Resolved;
            node.Value += offset.Value;
        }

        if (node.Op == Op.Store)
        {
            // A narrow store drops the high bits by itself.
            int mask = node.Access.Scalar.Size() switch
            {
                1 => 0xFF,
                2 => 0xFFFF,
                _ => 0,
            };
            if (mask != 0 && node.Args[1] is { Op: Op.And, Args: [var whole, var kept] } && kept.Is(mask))
            {
                node.Args[1] = whole.Resolved;
            }

            return null;
        }

        Node address = node.Args[0];
        if (address.Op == Op.Sized && node.Access.IsLength)
        {
            return address.Args[1].Resolved;
        }

        if (address is { Op: Op.Sized, Args: [_, _, var typeId] } && node.Access.IsTypeId)
        {
            return typeId.Resolved;
        }

        Scalar scalar = node.Access.Scalar;
        return
            address is { Op: Op.Blob, Data: Blob { Holder: null } blob }
            && node.Value + scalar.Size() <= blob.Bytes.Length
            ? Evaluator.FromBytes(scalar, blob.Bytes.AsSpan((int)node.Value, scalar.Size()), b)
            : null;
    }

    // Engines call out of WebAssembly for memory.copy and memory.fill, which costs more than a few loads and stores.
    private static Node? ExpandSmall(Node node, Builder b)
    {
        (Node to, Node source, Node size) = (node.Args[0], node.Args[1], node.Args[2]);
        bool expands = node.Access.Holds == Holds.Number && (node.Op == Op.Copy || (source.Is(0) && to.Op != Op.Slot));
        if (!expands || size is not { IsConst: true, Value: >= 0 and <= LargestExpandedCopy })
        {
            return null;
        }

        var pieces = new List<(Scalar Scalar, int Offset, Node Value)>();
        for (int offset = 0; offset < size.Value; offset += pieces[^1].Scalar.Size())
        {
            Scalar scalar = TypeFacts.Covering((int)size.Value - offset);
            pieces.Add((scalar, offset, node.Op == Op.Copy ? b.Load(scalar, source, offset) : b.Zero(scalar.ToType())));
        }

        pieces.ForEach(piece => b.Store(new(piece.Scalar), to, piece.Offset, piece.Value));
        return b.Int(0);
    }

    private static Node? FoldCheck(Node node, Builder b)
    {
        Node condition = StripCondition(node.Args[0], out bool negated);
        node.Args[0] = negated ? node.Args[0] : condition;
        return node.Args[0].Is(0) ? b.Int(0) : null;
    }
}
