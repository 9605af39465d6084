namespace Treadle.Compiler.Ir;

/// <summary>
/// Folds the packing and unpacking of lanes, so that code which only passes through a vector pays nothing for it.
/// </summary>
internal static class VectorFolder
{
    private const int Depth = 8;

    public static Node? Fold(Node node, Builder b)
    {
        Node x = node.Args[0];
        switch (node.Op)
        {
            case Op.Splat when x.IsConst:
                return b.Vector(
                    Enumerable
                        .Range(0, 16 / node.Lane.Size())
                        .Aggregate(UInt128.Zero, (bits, i) => With(bits, node.Lane, i, x.Value))
                );
            case Op.Replace when x.Op == Op.Vector && node.Args[1].IsConst:
                return b.Vector(With((UInt128)x.Data!, node.Lane, (int)node.Value, node.Args[1].Value));
            case Op.Replace when x.Op == Op.Replace && x.Lane.Size() == node.Lane.Size() && x.Value == node.Value:
                return b.Replace(node.Lane, x.Args[0].Resolved, node.Value, node.Args[1]);
            case Op.Replace:
                return Reassembled(node) ?? Shuffled(node, b);
            case Op.Extract:
                return IsScalarInDisguise(x, node.Lane, (int)node.Value, Depth) || x.Op == Op.Replace
                    ? LaneOf(x, node.Lane, (int)node.Value, b)
                    : null;
            case Op.Wasm when node.Name == "i8x16.swizzle" && node.Args[1] is { Op: Op.Vector, Data: UInt128 indices }:
                bool clears = (indices & new UInt128(0xF0F0F0F0F0F0F0F0, 0xF0F0F0F0F0F0F0F0)) != 0;
                return b.Shuffle(Scalar.U8, x, clears ? b.Vector(0) : x, i =>
                    (byte)(indices >> (8 * i)) is < 16 and var from ? from : 16 + i
                );
            default:
                return null;
        }
    }

    private static UInt128 With(UInt128 bits, Scalar lane, int index, long value)
    {
        int width = lane.Size() * 8;
        UInt128 mask = ((UInt128.One << width) - 1) << (width * index);
        return (bits & ~mask) | (((UInt128)(ulong)value << (width * index)) & mask);
    }

    // A vector rebuilt from all the lanes of another is that other.
    private static Node? Reassembled(Node node)
    {
        int size = node.Lane.Size(),
            missing = (1 << (16 / size)) - 1;
        Node? whole = null;
        for (Node at = node; at.Op is Op.Replace or Op.Splat && at.Lane.Size() == size; at = at.Args[0].Resolved)
        {
            Node lane = at.Args[^1].Resolved;
            if (
                lane.Op != Op.Extract
                || lane.Lane.Size() != size
                || lane.Value != at.Value
                || (whole ??= lane.Args[0].Resolved) != lane.Args[0].Resolved
            )
            {
                return null;
            }

            missing &= ~(1 << (int)at.Value);
            if (missing == 0 || at.Args[0].Resolved == whole)
            {
                return whole;
            }
        }

        return null;
    }

    // Vector128 has no shuffle of two vectors, so C# spells one as Create(a[0], b[0], a[1], b[1]).
    private static Node? Shuffled(Node node, Builder b)
    {
        int size = node.Lane.Size(),
            count = 16 / size;
        var picks = new Node?[count];
        for (Node at = node; at.Op is Op.Replace or Op.Splat && at.Lane.Size() == size; at = at.Args[0].Resolved)
        {
            picks[at.Value] ??= at.Args[^1].Resolved;
        }

        if (!Array.TrueForAll(picks, pick => pick is { Op: Op.Extract } && pick.Lane.Size() == size))
        {
            return null;
        }

        List<Node> sources = [.. picks.Select(pick => pick!.Args[0].Resolved).Distinct()];
        return sources.Count > 2
            ? null
            : b.Shuffle(node.Lane, sources[0], sources[^1], i =>
                (int)picks[i]!.Value + (count * sources.IndexOf(picks[i]!.Args[0].Resolved))
            );
    }

    // Whether a lane can be computed from scalars without any vector, as in Vector3's operators.
    private static bool IsScalarInDisguise(Node vector, Scalar lane, int index, int depth)
    {
        vector = vector.Resolved;
        return vector.Op switch
        {
            Op.Vector => true,
            Op.Splat => vector.Lane.Size() == lane.Size(),
            Op.Replace => vector.Lane.Size() == lane.Size()
                && (vector.Value == index || IsScalarInDisguise(vector.Args[0], lane, index, depth)),
            Op.Shuffle => depth > 0
                && ShuffledLane(vector, lane, index) is var (source, from)
                && IsScalarInDisguise(source, lane, from, depth - 1),
            Op.Wasm => depth > 0
                && ScalarForm(vector, lane) is not null
                && Array.TrueForAll(vector.Args, arg => IsScalarInDisguise(arg, lane, index, depth - 1)),
            _ => false,
        };
    }

    private static Node? LaneOf(Node vector, Scalar lane, int index, Builder b)
    {
        switch (vector.Op)
        {
            case Op.Vector:
                return Evaluator.FromBits(lane, (UInt128)vector.Data! >> (index * lane.Size() * 8), b);
            case Op.Replace when vector.Lane.Size() != lane.Size():
                return null;
            case Op.Replace when vector.Value != index:
                return b.Extract(lane, vector.Args[0].Resolved, index);
            case Op.Splat or Op.Replace:
                return b.Narrow(lane, b.Reinterpret(lane.ToType(), vector.Args[^1].Resolved));
            case Op.Shuffle:
                (Node source, int from) = ShuffledLane(vector, lane, index)!.Value;
                return b.Extract(lane, source, from);
            default:
                Node[] args = [.. vector.Args.Select(arg => b.Extract(lane, arg.Resolved, index))];
                string name = ScalarForm(vector, lane)!;
                return Enum.TryParse(name, ignoreCase: true, out Op op)
                    ? b.Binary(op, args[0], args[1])
                    : b.Wasm($"{lane.ToType().Name()}.{name}", args);
        }
    }

    private static string? ScalarForm(Node vector, Scalar lane) =>
        lane is Scalar.F32 or Scalar.F64
        && vector.Name!.StartsWith(lane.Shape(), StringComparison.Ordinal)
        && vector.Name[6..] is "add" or "sub" or "mul" or "div" or "neg" or "abs" or "sqrt" or "min" or "max"
            ? vector.Name[6..]
            : null;

    private static (Node Source, int Lane)? ShuffledLane(Node shuffle, Scalar lane, int index)
    {
        int size = lane.Size();
        UInt128 bytes = (UInt128)shuffle.Data! >> (8 * size * index);
        int first = (byte)bytes;
        bool whole = first % size == 0 && Enumerable.Range(0, size).All(i => (byte)(bytes >> (8 * i)) == first + i);
        return whole ? (shuffle.Args[first / 16].Resolved, first % 16 / size) : null;
    }
}
