using Treadle.Compiler.Ir;

namespace Treadle.Compiler.Passes;

/// <summary>Folds constants, reuses values that are already computed, and tidies the flow of control.</summary>
internal static class Simplifier
{
    private const int MostRounds = 12;

    public static void Run(Function function)
    {
        for (int round = 0; round < MostRounds; round++)
        {
            FlowGraph.Order(function);
            bool changed = FoldNodes(function);
            FlowGraph.Order(function);
            DeadCode.Run(function);
            if (!(TidyBlocks(function) | changed))
            {
                return;
            }
        }

        FlowGraph.Order(function);
        function.ResolveArgs();
    }

    /// <returns>Whether a phi or an edge went away, which may let more fold.</returns>
    private static bool FoldNodes(Function function)
    {
        bool changed = false;
        var known = new Dictionary<Node, Node>(SameValue.Instance);
        var live = new bool[function.Blocks.Count];
        var b = new Builder(function, function.Blocks[0]);
        b.FindEqual = node =>
        {
            if (!node.IsPure && node.Op != Op.Check)
            {
                return null;
            }

            // The walk never comes back under a block that it has left, so only the latest of equal nodes can be of
            // use.
            if (known.TryGetValue(node, out Node? earlier) && earlier.Block!.Dominates(b.Block))
            {
                return earlier;
            }

            known[node] = node;
            return null;
        };

        foreach (Block block in FlowGraph.ByDominance(function))
        {
            // In a cycle that has just been cut off, a value could end up defined by itself.
            live[block.Index] = block.Index == 0 || block.Predecessors.Exists(from => live[from.Index]);
            if (live[block.Index])
            {
                b.Block = block;
                changed |= block.Phis.RemoveAll(IsRedundant) > 0;
                changed |= FoldBody(b) || FoldExit(b);
            }
        }

        return changed;
    }

    private static bool IsRedundant(Node phi)
    {
        phi.ResolveArgs();
        Node? only = Array.Find(phi.Args, arg => arg != phi);
        phi.Replacement = Array.TrueForAll(phi.Args, arg => arg == only || arg == phi) ? only : null;
        return phi.Replacement is not null;
    }

    /// <returns>Whether the block turned out always to fault.</returns>
    private static bool FoldBody(Builder b)
    {
        List<Node> nodes = b.Block.Nodes;
        b.Block.Nodes = new(nodes.Count);
        foreach (Node node in nodes)
        {
            node.ResolveArgs();
            if (node is { Op: Op.Check, Args: [{ IsConst: true, Value: not 0 }] })
            {
                b.Block.End(Op.Throw, [b.Int((int)node.Value)], []);
                return true;
            }

            Node result = b.Emit(node);
            node.Replacement = result == node ? null : result;
        }

        return false;
    }

    private static bool FoldExit(Builder b)
    {
        Block block = b.Block;
        Node exit = block.Exit;
        exit.ResolveArgs();
        if (exit.Op is not (Op.Branch or Op.Switch))
        {
            return false;
        }

        List<Block> next = block.Successors;
        if (exit.Op == Op.Branch)
        {
            exit.Args[0] = Folder.StripCondition(exit.Args[0], out bool negated);
            if (negated)
            {
                next.Reverse();
            }
        }

        Node value = exit.Args[0];
        if (value.IsConst || next.TrueForAll(target => target == next[0]))
        {
            block.KeepSuccessor(
                !value.IsConst ? 0
                : exit.Op == Op.Branch ? (value.Value != 0 ? 0 : 1)
                : (int)Math.Min((uint)value.Value, (uint)next.Count - 1)
            );
            return true;
        }

        int throwing =
            exit.Op == Op.Branch
                ? next.FindIndex(target => target is { Nodes: [], Exit: { Op: Op.Throw, Args: [{ IsConst: true }] } })
                : -1;
        if (throwing >= 0)
        {
            b.Check(throwing == 0 ? value : b.Not(value), (FaultCode)next[throwing].Exit.Args[0].Value);
            block.KeepSuccessor(1 - throwing);
        }

        return throwing >= 0;
    }

    private static bool TidyBlocks(Function function)
    {
        var gone = new HashSet<Block>();
        foreach (Block block in function.Blocks)
        {
            if (gone.Contains(block))
            {
                continue;
            }

            while (block.Exit.Op == Op.Jump && block.Successors[0] is { Predecessors.Count: 1 } next)
            {
                next.Phis.ForEach(phi => phi.Replacement = phi.Args[0]);
                next.Nodes.ForEach(node => block.Append(node));
                block.TakeExit(next);
                gone.Add(next);
            }

            // A block that only jumps. It must stay if it is what tells two edges from one block apart.
            if (
                block is { Index: > 0, Phis: [], Nodes: [], Exit.Op: Op.Jump, Successors: [var target] }
                && target != block
                && (target.Phis.Count == 0 || !block.Predecessors.Exists(target.Predecessors.Contains))
            )
            {
                Node[] passed = target.PhiArgumentsFrom(block);
                block.Predecessors.ToList().ForEach(from => from.Redirect(block, target, passed));
                target.RemovePredecessor(block);
                gone.Add(block);
            }
        }

        function.Blocks.RemoveAll(gone.Contains);
        return gone.Count > 0;
    }

    private sealed class SameValue : IEqualityComparer<Node>
    {
        public static readonly SameValue Instance = new();

        // A check that has passed makes any later one of that condition idle, whatever it would throw.
        public bool Equals(Node? x, Node? y) =>
            x!.Op == y!.Op
            && x.Type == y.Type
            && (x.Op == Op.Check || x.Value == y.Value)
            && Equals(x.Data, y.Data)
            && x.Args.AsSpan().SequenceEqual(y.Args);

        public int GetHashCode(Node node) =>
            HashCode.Combine(
                node.Op,
                node.Op == Op.Check ? 0 : node.Value,
                node.Args.Length > 0 ? node.Args[0] : node.Data,
                node.Args.Length > 1 ? node.Args[1] : null
            );
    }
}
