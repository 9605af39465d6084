using Treadle.Compiler.Ir;

namespace Treadle.Compiler.Passes;

/// <summary>
/// A loop whose header leaves it once a counter passes a fixed limit. What is worked out about it is computed by code
/// added to its preheader, which goes away again if nothing uses it.
/// </summary>
internal sealed class CountedLoop
{
    private readonly Loop loop;
    private readonly Dictionary<Node, (Node Start, Node Stride)?> affine = [];

    private CountedLoop(Function function, Loop loop)
    {
        this.loop = loop;
        Before = new(function, loop.Preheader);
    }

    /// <summary>Adds to the preheader.</summary>
    public Builder Before { get; }

    /// <summary>The number of the last round, from 0, as an i64, unless the loop is left early.</summary>
    public Node LastRound { get; private set; } = null!;

    /// <summary>
    /// Holds if the loop runs at least once, and its counter reaches the limit without wrapping around.
    /// </summary>
    public Node IsRegular { get; private set; } = null!;

    /// <param name="loop">A canonical loop.</param>
    public static CountedLoop? Analyze(Function function, Loop loop)
    {
        var counted = new CountedLoop(function, loop);
        return counted.ReadExit() ? counted : null;
    }

    public Node Wide(Node value, bool signed = true) => Before.Resize(WasmType.I64, value, signed);

    /// <summary>For a 32-bit value that is start + round * stride, in wrapping arithmetic.</summary>
    public (Node Start, Node Stride)? Affine(Node node) =>
        node.Type != WasmType.I32 ? null
        : loop.IsInvariant(node) ? (node, Before.Int(0))
        : affine.TryGetValue(node, out var known) ? known
        : affine[node] = Derive(node);

    private (Node Start, Node Stride)? Derive(Node node)
    {
        Builder b = Before;
        if (node.Op == Op.Phi && node.Block == loop.Header)
        {
            return Step(node, loop.Next(node)) is { } step ? (loop.Initial(node), step) : null;
        }

        if (
            node.Op is not (Op.Add or Op.Sub or Op.Mul or Op.Shl)
            || Affine(node.Args[0]) is not { } x
            || Affine(node.Args[1]) is not { } y
        )
        {
            return null;
        }

        Node? stride =
            node.Op is Op.Add or Op.Sub ? b.Binary(node.Op, x.Stride, y.Stride)
            : y.Stride.Is(0) ? b.Binary(node.Op, x.Stride, y.Start)
            : node.Op == Op.Mul && x.Stride.Is(0) ? b.Binary(Op.Mul, y.Stride, x.Start)
            : null;
        return stride is null ? null : (b.Binary(node.Op, x.Start, y.Start), stride);
    }

    private Node? Step(Node phi, Node next) =>
        next == phi ? Before.Int(0)
        : next.Op is not (Op.Add or Op.Sub) || loop.IsInvariant(next) ? null
        : loop.IsInvariant(next.Args[1])
            ? (Step(phi, next.Args[0]) is { } before ? Before.Binary(next.Op, before, next.Args[1]) : null)
        : next.Op == Op.Add && loop.IsInvariant(next.Args[0]) && Step(phi, next.Args[1]) is { } earlier
            ? Before.Add(earlier, next.Args[0])
        : null;

    private bool ReadExit()
    {
        Block header = loop.Header;
        if (
            header.Exit
                is not { Op: Op.Branch, Args: [{ IsComparison: true, Args: [{ Type: WasmType.I32 } x, var y] } test] }
            || loop.Contains(header.Successors[0]) == loop.Contains(header.Successors[1])
        )
        {
            return false;
        }

        // Make it "repeat while x op y".
        (Op op, bool swaps) = loop.Contains(header.Successors[0]) ? (test.Op, false) : IntegerFolder.Opposite(test.Op);
        (x, y) = swaps ? (y, x) : (x, y);
        bool rising = loop.IsInvariant(y);
        if (
            op is Op.Eq or Op.Ne
            || !loop.IsInvariant(rising ? y : x)
            || Affine(rising ? x : y) is not var (start, stride)
        )
        {
            return false;
        }

        Builder b = Before;
        bool signed = op is Op.Lt or Op.Le;
        Node step = rising ? Wide(stride) : b.Binary(Op.Sub, b.Long(0), Wide(stride));
        Node low = Wide(rising ? start : x, signed),
            high = Wide(rising ? y : start, signed);
        int strict = op is Op.Lt or Op.LtU ? 1 : 0;
        Node distance = b.Add(b.Binary(Op.Sub, high, low), -strict);
        Node noWrap =
            step.Is(1) && strict == 1 ? b.Bool(true)
            : rising ? b.Binary(Op.Le, b.Add(b.Add(high, -strict), step), signed ? int.MaxValue : uint.MaxValue)
            : b.Binary(Op.Le, b.Long(signed ? int.MinValue : 0), b.Binary(Op.Sub, b.Add(low, strict), step));
        Node advances = b.Binary(Op.Lt, b.Long(0), step);
        IsRegular = b.Binary(Op.And, b.Binary(Op.And, advances, noWrap), b.Binary(Op.Le, b.Long(0), distance));
        LastRound = step.Is(1)
            ? distance
            : Wide(
                b.Binary(
                    Op.DivU,
                    b.Resize(WasmType.I32, distance, false),
                    b.Select(advances, b.Resize(WasmType.I32, step, false), b.Int(1))
                ),
                false
            );
        return !IsRegular.Is(0);
    }
}
