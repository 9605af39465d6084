using Treadle.Compiler.Ir;

namespace Treadle.Compiler.Passes;

/// <summary>
/// Where a block tests a value that some of its predecessors have just made constant, each of those gets a copy of the
/// block, in which the test folds. Inlined predicates and enumerators leave this shape behind.
/// </summary>
internal static class JumpThreading
{
    private const int LargestCopy = 6;

    public static bool Run(Function function)
    {
        List<(Block Block, List<Block> Decided)> found =
        [
            .. function
                .Blocks.Where(block =>
                    block.Exit.Op is Op.Branch or Op.Switch && block.Nodes.Count <= LargestCopy && !block.IsLoopHeader
                )
                .Select(block => (Block: block, Decided: DecidedPredecessors(block)))
                .Where(candidate => candidate.Decided.Count > 0),
        ];
        Demoter.Isolate(function, found.Select(candidate => (Block[])[candidate.Block]));
        foreach ((Block block, List<Block> decided) in found)
        {
            decided.ForEach(from => from.Redirect(block, new Cloner(function).Clone([block])[0]));
        }

        return found.Count > 0;
    }

    private static List<Block> DecidedPredecessors(Block block)
    {
        Node tested = block.Exit.Args[0];
        if (tested.IsComparison && Array.Exists(tested.Args, arg => arg.IsConst))
        {
            tested = tested.Args[0].IsConst ? tested.Args[1] : tested.Args[0];
        }

        return tested.Op == Op.Phi && tested.Block == block
            ? [.. block.Predecessors.Where((_, i) => tested.Args[i].IsConst)]
            : [];
    }
}
