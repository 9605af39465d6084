using System.Numerics;
using Treadle.Compiler.Ir;

namespace Treadle.Compiler.Passes;

/// <summary>
/// One round of a loop, done <see cref="Width"/> times at once. A value becomes as many vectors as its lanes need. A
/// 32-bit integer keeps only <c>intBytes</c> bytes, which is exact as long as no operation looks at bits that were
/// lost.
/// </summary>
internal sealed class VectorBody(Function function, Loop loop, CountedLoop counted, int intBytes)
{
    private readonly Dictionary<Node, Node[]> vectors = [];
    private readonly Dictionary<Node, Interval> ranges = [];
    private readonly Builder b = new(function, new());
    private bool failed;

    /// <summary>Not yet part of the function.</summary>
    public Block Block => b.Block;

    /// <summary>
    /// The number of the first round that this pass does, times <see cref="Unit"/>: a phi without arguments.
    /// </summary>
    public Node Progress { get; } = new(Op.Phi, WasmType.I32, []);

    /// <summary>The size of the smallest element. Counting in bytes saves scaling each address.</summary>
    public int Unit { get; private set; }

    public int Width { get; private set; }

    public bool TryEmit(List<Reduction> reductions, int leastWidth)
    {
        List<Node> accesses = [.. loop.Nodes.Where(node => node.Op is Op.Load or Op.Store && !IsUniform(node.Args[0]))];
        Unit = accesses.Min(access => access.Access.Scalar.Size());
        Width = Math.Max(leastWidth, 16 / Unit);
        if (
            accesses.Exists(access =>
                access.Access.Scalar == Scalar.V128
                || (access.Access.Scalar <= Scalar.I32 && access.Access.Scalar.Size() > intBytes)
            ) || (intBytes < 4 && reductions.Count > 0)
        )
        {
            return false;
        }

        Block.Append(Progress);
        reductions.ForEach(reduction =>
            vectors[reduction.Phi] = Parts(reduction.Phi, _ => Block.Append(new(Op.Phi, WasmType.V128, [])))
        );

        // Memory is touched in the program's order; arithmetic is made when something needs it.
        foreach (Node access in loop.Nodes.Where(node => node.Op is Op.Load or Op.Store))
        {
            Access(access);
        }

        reductions.ForEach(reduction => Of(loop.Next(reduction.Phi)));
        return !failed;
    }

    public Node[] Of(Node node) => vectors.TryGetValue(node, out Node[]? known) ? known : vectors[node] = Compute(node);

    private bool IsUniform(Node node) => counted.Affine(node) is { } affine && affine.Stride.Is(0);

    private Scalar LaneOf(WasmType type) => type == WasmType.I32 ? TypeFacts.Covering(intBytes) : type.ToScalar();

    private Node[] Parts(Node value, Func<int, Node> make)
    {
        int count = Width * LaneOf(value.Type).Size() / 16;
        failed |= count == 0 || value.Type == WasmType.V128;
        return [.. Enumerable.Range(0, Math.Max(count, 1)).Select(i => failed ? b.Vector(0) : make(i))];
    }

    private Node[] Fail(Node value)
    {
        failed = true;
        return Parts(value, _ => value);
    }

    private Node[] Map(Node value, string name, bool signed, params Node[][] args) =>
        Instruction.Find(name, signed) is { } found
            ? Parts(value, i => b.Wasm(found, [.. args.Select(arg => arg[i])]))
            : Fail(value);

    private Interval Range(Node node) =>
        ranges.TryGetValue(node, out Interval known)
            ? known
            : ranges[node] = loop.IsInvariant(node) ? Interval.Of(node) : Interval.Of(node, Range);

    /// <summary>
    /// Whether the lanes hold these values whole when read as signed, or else as unsigned; null if neither.
    /// </summary>
    private bool? Signedness(bool signed, params Node[] values)
    {
        long half = 1L << ((8 * intBytes) - 1);
        return values[0].Type != WasmType.I32 || intBytes == 4 ? signed
            : values.All(value => Range(value).IsWithin(signed ? -half : 0, half - 1)) ? true
            : values.All(value => Range(value).IsWithin(0, (2 * half) - 1)) ? false
            : null;
    }

    private Node Current(Node affine)
    {
        (Node start, Node stride) = counted.Affine(affine)!.Value;
        return b.Add(
            start,
            stride.IsConst && stride.Value % Unit == 0
                ? b.Binary(Op.Mul, Progress, stride.Value / Unit)
                : b.Binary(Op.Mul, b.Binary(Op.DivU, Progress, Unit), stride)
        );
    }

    private void Access(Node node)
    {
        Scalar scalar = node.Access.Scalar;
        Node address = Current(node.Args[0]);
        var whole = new Access(Scalar.V128);
        if (node.Op == Op.Store)
        {
            Node[] parts = Resize(Of(node.Args[1]), LaneOf(node.Args[1].Type).Size(), scalar.Size(), false);
            parts.Index().ToList().ForEach(part => b.Store(whole, address, node.Value + (16 * part.Index), part.Item));
        }
        else if (IsUniform(node.Args[0]))
        {
            vectors[node] = Parts(node, _ => b.Splat(LaneOf(node.Type), b.Load(node.Access, address, node.Value)));
        }
        else
        {
            Node[] parts =
            [
                .. Enumerable
                    .Range(0, Width * scalar.Size() / 16)
                    .Select(i => b.Load(whole, address, node.Value + (16 * i))),
            ];
            vectors[node] = Resize(parts, scalar.Size(), LaneOf(node.Type).Size(), scalar is Scalar.I8 or Scalar.I16);
        }
    }

    private Node[] Resize(Node[] parts, int from, int to, bool signed)
    {
        if (from == to || failed)
        {
            return parts;
        }

        int next = from < to ? from * 2 : from / 2;
        Scalar lane = TypeFacts.Covering(next);
        string Extend(string half) =>
            $"{lane.Shape()}.extend_{half}_{TypeFacts.Covering(from).Shape()}_{(signed ? 's' : 'u')}";
        return Resize(
            from < to
                ? [.. parts.SelectMany(part => (Node[])[b.Wasm(Extend("low"), part), b.Wasm(Extend("high"), part)])]
                : [.. parts.Chunk(2).Select(pair => b.Shuffle(lane, pair[0], pair[^1], i => 2 * i))],
            next,
            to,
            signed
        );
    }

    private Node[] Compute(Node node)
    {
        Scalar lane = LaneOf(node.Type);
        if (loop.IsInvariant(node))
        {
            return Parts(node, _ => b.Splat(lane, node));
        }

        if (node.Op == Op.Phi)
        {
            int lanes = 16 / lane.Size();
            Node stride = counted.Affine(node)!.Value.Stride;
            Node Steps(int part) =>
                Enumerable
                    .Range(0, lanes)
                    .Aggregate(b.Vector(0), (steps, i) =>
                        b.Replace(lane, steps, i, b.Binary(Op.Mul, stride, (part * lanes) + i))
                    );
            return Parts(node, part => b.Wasm($"{lane.Shape()}.add", b.Splat(lane, Current(node)), Steps(part)));
        }

        Node[] args = node.Args;
        return node.Op switch
        {
            Op.Add or Op.Sub or Op.Mul => Map(
                node,
                $"{lane.Shape()}.{Instruction.Stem(node.Op)}",
                true,
                Of(args[0]),
                Of(args[1])
            ),
            Op.Div when node.Type.IsFloat() => Map(node, $"{lane.Shape()}.div", true, Of(args[0]), Of(args[1])),
            Op.And or Op.Or or Op.Xor => Map(node, $"v128.{Instruction.Stem(node.Op)}", true, Of(args[0]), Of(args[1])),
            Op.Shl or Op.Shr or Op.ShrU when loop.IsInvariant(args[1]) => Shift(node),
            Op.Rotl when args[1].IsConst && lane.Size() >= 4 => Map(
                node,
                "v128.or",
                true,
                Shifted(node, "shl", Of(args[0]), args[1].Value),
                Shifted(node, "shr_u", Of(args[0]), node.Type.Bits() - args[1].Value)
            ),
            Op.Div or Op.DivU when args[1] is { IsConst: true, Type: WasmType.I32, Value: > 1 } => Divide(node),
            >= Op.Eq and <= Op.LeU => Map(node, $"{lane.Shape()}.neg", true, Mask(node, node)),
            Op.Select => Select(node),
            Op.Wasm => Convert(node),
            _ => Fail(node),
        };
    }

    private Node[] Shifted(Node value, string name, Node[] parts, long count) =>
        Parts(value, i => b.Wasm($"{LaneOf(value.Type).Shape()}.{name}", parts[i], b.Int((int)count)));

    private Node[] Shift(Node node)
    {
        Scalar lane = LaneOf(node.Type);
        Node count = b.Resize(WasmType.I32, node.Args[1], false);
        bool? signed = node.Op == Op.Shl ? true : Signedness(node.Op == Op.Shr, node.Args[0]);
        return signed is null || (lane.Size() < 4 && !(count.IsConst && count.Value < 8 * lane.Size()))
            ? Fail(node)
            : Map(
                node,
                $"{lane.Shape()}.{Instruction.Stem(node.Op)}",
                signed.Value,
                Of(node.Args[0]),
                Parts(node, _ => count)
            );
    }

    // By a multiplication and a shift that are exact for every dividend in range.
    private Node[] Divide(Node node)
    {
        (Interval range, long divisor) = (Range(node.Args[0]), node.Args[1].Value);
        Node[] x = Of(node.Args[0]);
        if (intBytes == 4 && node.Op == Op.Div && BitOperations.IsPow2(divisor))
        {
            int bits = BitOperations.Log2((ulong)divisor);
            return Shifted(
                node,
                "shr_s",
                Map(node, "i32x4.add", true, x, Shifted(node, "shr_u", Shifted(node, "shr_s", x, 31), 32 - bits)),
                bits
            );
        }

        for (int shift = 1; shift < 32 && intBytes > 1 && range.IsWithin(0, ushort.MaxValue); shift++)
        {
            long factor = ((1L << shift) + divisor - 1) / divisor;
            if (factor <= ushort.MaxValue && ((factor * divisor) - (1L << shift)) * range.High < 1L << shift)
            {
                Node by = b.Splat(LaneOf(node.Type), b.Int((int)factor));
                Node[] products =
                    intBytes == 4
                        ? Parts(node, i => b.Wasm("i32x4.mul", x[i], by))
                        :
                        [
                            .. x.SelectMany(part =>
                                (Node[])
                                    [
                                        b.Wasm("i32x4.extmul_low_i16x8_u", part, by),
                                        b.Wasm("i32x4.extmul_high_i16x8_u", part, by),
                                    ]
                            ),
                        ];
                return Resize(
                    [.. products.Select(product => b.Wasm("i32x4.shr_u", product, b.Int(shift)))],
                    4,
                    intBytes,
                    false
                );
            }
        }

        return Fail(node);
    }

    /// <summary>A condition as lanes of all ones or all zeros, as wide as those of <paramref name="user"/>.</summary>
    private Node[] Mask(Node condition, Node user)
    {
        int size = LaneOf(user.Type).Size();
        if (loop.IsInvariant(condition))
        {
            return Parts(user, _ => b.Splat(Scalar.I32, b.Select(condition, b.Int(-1), b.Int(0))));
        }

        if (condition.Op is Op.And or Op.Or && Array.TrueForAll(condition.Args, arg => arg.IsComparison))
        {
            return Map(
                user,
                $"v128.{Instruction.Stem(condition.Op)}",
                true,
                Mask(condition.Args[0], user),
                Mask(condition.Args[1], user)
            );
        }

        (Op op, Node x, Node y) = condition.IsComparison
            ? (condition.Op, condition.Args[0], condition.Args[1])
            : (Op.Ne, condition, b.Int(0));
        return Signedness(!Instruction.IsUnsigned(op), x, y) is bool signed
            ? Resize(
                Map(x, $"{LaneOf(x.Type).Shape()}.{Instruction.Stem(op)}", signed, Of(x), Of(y)),
                LaneOf(x.Type).Size(),
                size,
                signed: true
            )
            : Fail(user);
    }

    private Node[] Select(Node node)
    {
        (Node yes, Node no, Node test) = (node.Args[0], node.Args[1], node.Args[2]);
        bool isExtreme =
            node.Type == WasmType.I32
            && test.Op is >= Op.Lt and <= Op.LeU
            && yes != no
            && test.Args.Contains(yes)
            && test.Args.Contains(no);
        return isExtreme && Signedness(!Instruction.IsUnsigned(test.Op), yes, no) is bool signed
            ? Map(node, $"{LaneOf(node.Type).Shape()}.{(test.Args[0] == yes ? "min" : "max")}", signed, Of(yes), Of(no))
            : Map(node, "v128.bitselect", true, Of(yes), Of(no), Mask(test, node));
    }

    private Node[] Convert(Node node)
    {
        string name = node.Name!,
            operation = name[4..];
        Node x = node.Args[0];
        Node[] Halves(string instruction) =>
            Parts(node, i =>
                b.Wasm(
                    instruction,
                    i % 2 == 0 ? Of(x)[i / 2] : b.Shuffle(Scalar.I64, Of(x)[i / 2], Of(x)[i / 2], _ => 1)
                )
            );
        Node[] Joined(string instruction) =>
            Parts(node, i =>
                b.Shuffle(
                    Scalar.I64,
                    b.Wasm(instruction, Of(x)[2 * i]),
                    b.Wasm(instruction, Of(x)[(2 * i) + 1]),
                    lane => 2 * lane
                )
            );
        Array.ForEach(node.Args, arg => Of(arg));
        return name switch
        {
            "i32.extend8_s"
            or "i32.extend16_s" when (8 * intBytes) - (name == "i32.extend8_s" ? 8 : 16) is var unused => unused <= 0
                ? Of(x)
                : Shifted(node, "shr_s", Shifted(node, "shl", Of(x), unused), unused),
            _ when intBytes < 4 && (node.Type == WasmType.I32 || x.Type == WasmType.I32) => Fail(node),
            "i64.extend_i32_s" or "i64.extend_i32_u" => Resize(Of(x), 4, 8, name[^1] == 's'),
            "i32.wrap_i64" => Resize(Of(x), 8, 4, false),
            "f32.convert_i32_s" or "f32.convert_i32_u" => Map(node, "f32x4.convert_i32x4", name[^1] == 's', Of(x)),
            "i32.trunc_sat_f32_s" or "i32.trunc_sat_f32_u" => Map(
                node,
                "i32x4.trunc_sat_f32x4",
                name[^1] == 's',
                Of(x)
            ),
            "f64.convert_i32_s" or "f64.convert_i32_u" => Halves($"f64x2.convert_low_i32x4_{name[^1]}"),
            "f64.promote_f32" => Halves("f64x2.promote_low_f32x4"),
            "f32.demote_f64" => Joined("f32x4.demote_f64x2_zero"),
            "i32.trunc_sat_f64_s" or "i32.trunc_sat_f64_u" => Joined($"i32x4.trunc_sat_f64x2_{name[^1]}_zero"),
            _ when operation.StartsWith("reinterpret", StringComparison.Ordinal) => Of(x),
            _ when node.Type.IsFloat() && x.Type == node.Type => Map(
                node,
                $"{LaneOf(node.Type).Shape()}.{operation}",
                true,
                [.. node.Args.Select(Of)]
            ),
            _ => Fail(node),
        };
    }
}
