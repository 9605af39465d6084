using Treadle.Compiler.Ir;

namespace Treadle.Compiler.Passes;

/// <summary>
/// Gives every loop one entry, as WebAssembly demands. A <c>goto</c> into a loop makes more: all then go through
/// a new header that switches to the right one. It runs on freshly read code, whose variables are all still in slots.
/// </summary>
internal static class Reducer
{
    public static void Run(Function function)
    {
        FlowGraph.Order(function);
        if (
            function.Blocks.Exists(block =>
                block.Successors.Exists(next => next.Index <= block.Index && !next.Dominates(block))
            )
        )
        {
            function.Blocks.ForEach(block => Demoter.DemotePhis(function, block));
            Reduce(function, [.. function.Blocks]);
        }
    }

    private static void Reduce(Function function, List<Block> region)
    {
        HashSet<Block> left = [.. region];
        foreach (Block start in region)
        {
            if (!left.Contains(start))
            {
                continue;
            }

            HashSet<Block> cycle = Reach(start, block => block.Successors, left);
            cycle.IntersectWith(Reach(start, block => block.Predecessors, left));
            left.ExceptWith(cycle);
            List<Block> entries = region.FindAll(block =>
                cycle.Contains(block) && !block.Predecessors.TrueForAll(cycle.Contains)
            );
            if (entries.Count > 1)
            {
                AddHeader(function, entries);
            }

            if (entries.Count > 0)
            {
                Reduce(function, region.FindAll(block => cycle.Contains(block) && !entries.Contains(block)));
            }
        }
    }

    private static HashSet<Block> Reach(Block start, Func<Block, List<Block>> neighbours, HashSet<Block> within)
    {
        var reached = new HashSet<Block>();
        var pending = new Stack<Block>([start]);
        while (pending.TryPop(out Block? block))
        {
            neighbours(block).FindAll(next => within.Contains(next) && reached.Add(next)).ForEach(pending.Push);
        }

        return reached;
    }

    private static void AddHeader(Function function, List<Block> entries)
    {
        Node choice = function.NewSlot(4);
        Block header = function.NewBlock();
        for (int i = 0; i < entries.Count; i++)
        {
            foreach (Block from in entries[i].Predecessors.ToList())
            {
                var edge = new Builder(function, function.NewBlock());
                edge.Store(choice, edge.Int(i));
                edge.Block.Jump(header);
                from.Redirect(entries[i], edge.Block);
            }
        }

        header.End(Op.Switch, [new Builder(function, header).Load(Scalar.I32, choice)], entries);
    }
}
