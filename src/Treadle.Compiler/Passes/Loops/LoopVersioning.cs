using Treadle.Compiler.Ir;

namespace Treadle.Compiler.Passes;

/// <summary>
/// Takes bounds checks out of inner loops. One test before the loop covers the first and the last index; if it passes,
/// a copy without those checks runs. If not, the original runs, and fails exactly where .NET would.
/// </summary>
internal static class LoopVersioning
{
    private const int LargestLoop = 1500;

    public static void Run(Function function)
    {
        var chosen = new List<(Loop Loop, Block Preheader, Node Safe, List<Node> Checks)>();
        foreach (Loop loop in Loop.FindCanonical(function).Where(loop => loop.IsInnermost && loop.Size <= LargestLoop))
        {
            CountedLoop? counted = CountedLoop.Analyze(function, loop);
            var b = new Builder(function, loop.Preheader);
            Node safe = b.Bool(true);
            var checks = new List<Node>();
            foreach (Node check in loop.Nodes.Where(node => node.Op == Op.Check))
            {
                // An index that is used in only some rounds may well be out of range in the others.
                Node? passes =
                    loop.IsInvariant(check.Args[0]) ? b.Not(check.Args[0])
                    : FitsTable(b, loop, check.Args[0]) is { } fits ? fits
                    : counted is not null && check.Block != loop.Header && check.Block!.Dominates(loop.Latch)
                        ? StaysInRange(counted, loop, check.Args[0])
                    : null;
                if (passes is not null && !passes.Is(0))
                {
                    safe = b.Binary(Op.And, safe, passes);
                    checks.Add(check);
                }
            }

            if (checks.Count > 0)
            {
                chosen.Add((loop, loop.Preheader, safe, checks));
            }
        }

        Demoter.Isolate(function, chosen.Select(choice => choice.Loop.Blocks));
        foreach ((Loop loop, Block preheader, Node safe, List<Node> checks) in chosen)
        {
            var cloner = new Cloner(function);
            cloner.Clone(loop.Blocks);
            preheader.Branch(safe, cloner[loop.Header], loop.Header);
            checks.ForEach(check => cloner[check.Block!].Nodes.Remove(cloner[check]));
        }
    }

    // An index that is masked is meant for a table of that size.
    private static Node? FitsTable(Builder b, Loop loop, Node fails) =>
        fails is { Op: Op.LeU, Args: [var length, { Op: Op.And, Args: [_, { IsConst: true, Value: >= 0 } mask] }] }
        && loop.IsInvariant(length)
            ? b.Binary(Op.LtU, mask, length)
            : null;

    private static Node? StaysInRange(CountedLoop counted, Loop loop, Node fails)
    {
        if (
            fails is not { Op: Op.LeU or Op.LtU, Args: [{ Type: WasmType.I32 } limit, var index] }
            || !loop.IsInvariant(limit)
            || counted.Affine(index) is not var (start, stride)
        )
        {
            return null;
        }

        // In 64 bits nothing wraps, so all indices lie between these two.
        Builder b = counted.Before;
        Node first = counted.Wide(start, signed: false);
        Node last = b.Add(first, b.Binary(Op.Mul, counted.LastRound, counted.Wide(stride)));
        Op within = fails.Op == Op.LeU ? Op.LtU : Op.LeU;
        Node lastFits = b.Binary(within, last, counted.Wide(limit, signed: false));
        bool rises = stride is { IsConst: true, Value: >= 0 };
        return b.Binary(
            Op.And,
            counted.IsRegular,
            rises ? lastFits : b.Binary(Op.And, lastFits, b.Binary(within, start, limit))
        );
    }
}
