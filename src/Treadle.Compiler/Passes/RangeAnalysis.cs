using Treadle.Compiler.Ir;

namespace Treadle.Compiler.Passes;

/// <summary>
/// Settles comparisons, and with them bounds checks, from what the branches and checks on the way there have shown.
/// Also makes a division unsigned, and so cheaper, where neither operand can be negative.
/// </summary>
internal sealed class RangeAnalysis
{
    private const int Depth = 5;
    private const int MostFactsRead = 12;
    private const int MostSearched = 100;

    private readonly Dictionary<Node, List<Fact>> facts = [];
    private readonly Dictionary<(Node, Block), List<Fact>> factsByBlock = [];
    private readonly Dictionary<Node, Interval> phis = [];

    public static void Run(Function function)
    {
        var analysis = new RangeAnalysis();
        foreach (Block block in function.Blocks)
        {
            if (block.Predecessors is [{ Exit.Op: Op.Branch } from])
            {
                analysis.Learn(from.Exit.Args[0], from.Successors[0] == block, block);
            }
        }

        function.Blocks.ForEach(block => analysis.Visit(new(function, block)));
    }

    private void Visit(Builder b)
    {
        Block block = b.Block;
        block.Phis.FindAll(phi => phi.Type == WasmType.I32).ForEach(phi => phis[phi] = OfPhi(phi));
        foreach (Node node in block.Nodes.Append(block.Exit))
        {
            if (node.Op is Op.Check or Op.Branch or Op.Select)
            {
                Node condition = node.Args[^1];
                node.Args[^1] = Decide(condition, block) is bool known ? b.Bool(known) : condition;
                if (node.Op == Op.Check)
                {
                    Learn(condition, holds: false, block);
                }
            }
            else if (
                node is { Op: Op.Div or Op.Rem, Type: WasmType.I32 }
                && node.Args[1].IsConst
                && Array.TrueForAll(node.Args, arg => Of(arg, block, Depth).Low >= 0)
            )
            {
                // The result keeps its meaning wherever the node is later moved, as all its uses stay under the same
                // facts.
                node.Op++;
            }
        }
    }

    private void Learn(Node condition, bool holds, Block block)
    {
        if (condition.Op == (holds ? Op.And : Op.Or) && Array.TrueForAll(condition.Args, arg => arg.IsComparison))
        {
            Array.ForEach(condition.Args, part => Learn(part, holds, block));
        }

        Add(condition, new(holds ? Op.Ne : Op.Eq, condition, null, block));
        if (condition is { IsComparison: true, Args: [{ Type: WasmType.I32 } x, var y] })
        {
            (Op op, bool swaps) = holds ? (condition.Op, false) : IntegerFolder.Opposite(condition.Op);
            Fact fact = swaps ? new(op, y, x, block) : new(op, x, y, block);
            Add(x, fact);
            Add(y, fact);
        }
    }

    private void Add(Node about, Fact fact)
    {
        if (!about.IsConst)
        {
            (facts.TryGetValue(about, out List<Fact>? list) ? list : facts[about] = []).Add(fact);
            (
                factsByBlock.TryGetValue((about, fact.Block), out list) ? list : factsByBlock[(about, fact.Block)] = []
            ).Add(fact);
        }
    }

    // A check's fact is learnt only once the walk has passed it, so it is never used above its place in its own block.
    private IEnumerable<Fact> FactsAbout(Node node, Block at) =>
        !facts.TryGetValue(node, out List<Fact>? list)
            ? []
            : (list.Count <= MostSearched ? list.Where(fact => fact.Block.Dominates(at)) : NearestFacts(node, at)).Take(
                MostFactsRead
            );

    // Of a value that is tested all over a long method, most facts hold somewhere else.
    private IEnumerable<Fact> NearestFacts(Node node, Block? at)
    {
        for (int searched = 0; at is not null && searched < MostSearched; at = at.Dominator, searched++)
        {
            for (int i = 0; factsByBlock.TryGetValue((node, at), out List<Fact>? list) && i < list.Count; i++)
            {
                yield return list[i];
            }
        }
    }

    private bool? Decide(Node condition, Block at)
    {
        if (FactsAbout(condition, at).FirstOrDefault(fact => fact.Y is null) is { } same)
        {
            return same.Op == Op.Ne;
        }

        if (condition is { Op: Op.And, Args: [{ IsComparison: true } first, { IsComparison: true } second] })
        {
            return Decide(first, at) == false || Decide(second, at) == false ? false : null;
        }

        if (condition is not { IsComparison: true, Args: [{ Type: WasmType.I32 } x, var y] })
        {
            return null;
        }

        Op op = condition.Op;
        return Interval.Decide(op, Of(x, at, Depth), Of(y, at, Depth))
            ?? (
                op is Op.Eq or Op.Ne ? null
                : Proves(op, x, y, at) ? true
                : Proves(IntegerFolder.Opposite(op).Op, y, x, at) ? false
                : null
            );
    }

    private bool Proves(Op op, Node x, Node y, Block at)
    {
        bool strict = op is Op.Lt or Op.LtU;
        return FactsAbout(x, at)
                .Any(fact => fact.X == x && fact.Y == y && (fact.Op == op || (!strict && fact.Op == op - 1)))
            || ((op is Op.Lt or Op.Le || Of(x, at, Depth).Low >= 0) && Below(x, y, strict ? 1 : 0, at, 3));
    }

    /// <summary>Whether x + gap &lt;= y in exact arithmetic.</summary>
    private bool Below(Node x, Node y, long gap, Block at, int depth)
    {
        if (x == y || depth == 0)
        {
            return x == y && gap <= 0;
        }

        if (x is { Op: Op.Add, Args: [var start, { IsConst: true, Value: var step }] })
        {
            // Going up, x can only wrap to something lower. Going down, it must not wrap at all.
            if (
                (step > 0 || Of(start, at, depth).Low + step >= int.MinValue)
                && Below(start, y, gap + step, at, depth - 1)
            )
            {
                return true;
            }
        }

        if (x.Op == Op.Phi && Induction(x) is { Step: < 0 } down && Below(down.Start, y, gap, at, depth - 1))
        {
            return true;
        }

        return FactsAbout(x, at)
            .Any(fact =>
                fact.X == x
                && fact.Y is not null
                && fact.Op >= Op.Lt
                && (fact.Op is Op.Lt or Op.Le || Of(fact.Y, at, 2).Low >= 0)
                && Below(fact.Y, y, fact.Op is Op.Lt or Op.LtU ? gap - 1 : gap, at, depth - 1)
            );
    }

    private Interval Of(Node node, Block at, int depth)
    {
        Interval range =
            node.Op == Op.Phi
                ? phis.GetValueOrDefault(node, Interval.Any)
                : Interval.Of(node, arg => depth > 0 || arg.IsConst ? Of(arg, at, depth - 1) : Interval.Any);
        foreach (Fact fact in depth <= 0 ? [] : FactsAbout(node, at).Where(fact => fact.Y is not null))
        {
            bool isLower = fact.X == node;
            Interval other = Of(isLower ? fact.Y! : fact.X, at, Math.Min(depth - 2, 1));
            int gap = fact.Op is Op.Lt or Op.LtU ? 1 : 0;
            range = fact.Op switch
            {
                Op.Eq => new(Math.Max(range.Low, other.Low), Math.Min(range.High, other.High)),
                Op.Ne when other.Low == other.High && other.Low == range.Low => range with { Low = range.Low + 1 },
                Op.Lt or Op.Le when isLower => range with { High = Math.Min(range.High, other.High - gap) },
                Op.Lt or Op.Le => range with { Low = Math.Max(range.Low, other.Low + gap) },
                Op.LtU or Op.LeU when isLower && other.Low >= 0 => new(
                    Math.Max(range.Low, 0),
                    Math.Min(range.High, other.High - gap)
                ),
                _ => range,
            };
        }

        // Contradicting facts mean dead code. Claiming nothing there keeps the arithmetic on intervals meaningful.
        return range.Low <= range.High || node.Type != WasmType.I32 ? range : Interval.Any;
    }

    private Interval OfPhi(Node phi)
    {
        Block block = phi.Block!;
        if (!block.IsLoopHeader)
        {
            return phi.Args.Select((arg, i) => Of(arg, block.Predecessors[i], 3)).Aggregate((a, b) => a.Union(b));
        }

        if (Induction(phi) is not var (start, step))
        {
            return Interval.Any;
        }

        Interval first = Of(start, block.Dominator!, 3);
        Interval[] beforeStep = [.. block.Predecessors.Where(block.Dominates).Select(latch => Of(phi, latch, 3))];
        return step > 0
            ? new(first.Low, Math.Max(first.High, beforeStep.Max(range => range.High) + step))
            : new(Math.Min(first.Low, beforeStep.Min(range => range.Low) + step), first.High);
    }

    /// <summary>A phi that moves by a constant on every repeat and never wraps around.</summary>
    private (Node Start, long Step)? Induction(Node phi)
    {
        Block header = phi.Block!;
        var edges = header.Predecessors.Zip(phi.Args).ToLookup(edge => header.Dominates(edge.First));
        if (
            edges[false].Select(edge => edge.Second).Distinct().ToList() is not [var start]
            || edges[true].Select(edge => edge.Second).Distinct().ToList()
                is not [{ Op: Op.Add, Args: [var from, { IsConst: true, Value: var step }] }]
            || from != phi
        )
        {
            return null;
        }

        bool safe = edges[true]
            .All(edge =>
                Of(phi, edge.First, 3) is var range
                && range.Low + step >= int.MinValue
                && range.High + step <= int.MaxValue
            );
        return safe ? (start, step) : null;
    }

    /// <summary>
    /// X op Y holds in every block that Block dominates. A null Y stands for zero, in a fact about a condition itself.
    /// </summary>
    private sealed record Fact(Op Op, Node X, Node? Y, Block Block);
}
