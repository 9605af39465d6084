namespace Treadle.Compiler.Ir;

/// <summary>Block order and dominators (Cooper, Harvey and Kennedy, "A Simple, Fast Dominance Algorithm").</summary>
internal static class FlowGraph
{
    /// <summary>Drops unreachable blocks, sorts the rest in reverse postorder and finds their dominators.</summary>
    public static void Order(Function function)
    {
        Sort(function);
        List<Block> blocks = function.Blocks;
        blocks[0].Dominator = blocks[0];
        (int[] passed, int search) = (new int[blocks.Count], 0);
        for (bool changed = true; changed; )
        {
            changed = false;
            for (int i = 1; i < blocks.Count; i++)
            {
                Block? common = CommonDominator(blocks[i].Predecessors, passed, ++search);
                changed |= blocks[i].Dominator != common;
                blocks[i].Dominator = common;
            }
        }

        blocks[0].Dominator = null;
        blocks.ForEach(block => block.Dominator?.Dominated.Add(block));
        Number(blocks[0], 0);
    }

    /// <summary>
    /// The blocks of an ordered function, each followed by all that it dominates. Only a loop's repeat leads backward.
    /// </summary>
    public static IEnumerable<Block> ByDominance(Function function)
    {
        var pending = new Stack<Block>([function.Blocks[0]]);
        while (pending.TryPop(out Block? block))
        {
            yield return block;
            for (int i = block.Dominated.Count - 1; i >= 0; i--)
            {
                pending.Push(block.Dominated[i]);
            }
        }
    }

    private static void Sort(Function function)
    {
        const int Unseen = -1;
        foreach (Block block in function.Blocks)
        {
            block.Index = Unseen;
            block.Dominator = null;
            block.Dominated.Clear();
        }

        var order = new List<Block>(function.Blocks.Count);
        Visit(function.Blocks[0]);
        foreach (Block dead in function.Blocks)
        {
            if (dead.Index == Unseen)
            {
                dead.Successors.FindAll(next => next.Index != Unseen).ForEach(next => next.RemovePredecessor(dead));
            }
        }

        order.Reverse();
        for (int i = 0; i < order.Count; i++)
        {
            order[i].Index = i;
        }

        function.Blocks = order;

        void Visit(Block block)
        {
            block.Index = 0;
            for (int i = block.Successors.Count - 1; i >= 0; i--)
            {
                if (block.Successors[i].Index == Unseen)
                {
                    Visit(block.Successors[i]);
                }
            }

            order.Add(block);
        }
    }

    // A climb ends where an earlier one of this search passed, or a join of many paths would take quadratic time.
    private static Block? CommonDominator(List<Block> blocks, int[] passed, int search)
    {
        Block? common = null;
        foreach (Block start in blocks)
        {
            for (Block at = start; start.Dominator is not null && at != (common ??= at) && passed[at.Index] != search; )
            {
                passed[Math.Max(at.Index, common.Index)] = search;
                (at, common) = at.Index > common.Index ? (at.Dominator!, common) : (at, common.Dominator!);
            }
        }

        return common;
    }

    private static int Number(Block block, int enter)
    {
        int next = enter + 1;
        foreach (Block child in block.Dominated)
        {
            next = Number(child, next);
        }

        block.Span = (enter, next);
        return next + 1;
    }
}
