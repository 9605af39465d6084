using Treadle.Compiler.Ir;

namespace Treadle.Compiler.Passes;

/// <summary>
/// Regroups an address into what is fixed in its loop, what varies, and a constant. The first part is then hoisted,
/// the second is shared between neighbouring accesses, and the third rides in the instruction.
/// </summary>
internal static class AddressSplitting
{
    private const int Depth = 6;

    public static void Run(Function function)
    {
        Dictionary<Block, Loop> innermost = Loop.FindInnermost(function);
        foreach (Block block in function.Blocks)
        {
            var b = new Builder(function, block);
            Loop? loop = innermost.GetValueOrDefault(block);
            List<Node> nodes = block.Nodes;
            block.Nodes = new(nodes.Count);
            foreach (Node node in nodes)
            {
                if (node.Op is Op.Load or Op.Store && !node.IsPure)
                {
                    node.Args[0] = Regroup(b, node.Args[0], loop);
                }

                block.Nodes.Add(node);
            }
        }
    }

    private static Node Regroup(Builder b, Node address, Loop? loop)
    {
        for (int depth = Depth; depth > 1; depth--)
        {
            var terms = new List<(Node Value, int Factor)>();
            int constant = Collect(address, 1, depth, terms);
            var varying = terms.ToLookup(term => loop?.IsInvariant(term.Value) != true);

            // More varying terms would mean redoing, for each access, sums that the program computed once.
            if (varying[true].Count() <= (loop is null ? 2 : 1))
            {
                Node Sum(Node start, IEnumerable<(Node Value, int Factor)> more) =>
                    more.Aggregate(start, (sum, term) => b.Add(sum, b.Binary(Op.Mul, term.Value, term.Factor)));
                int inInstruction = constant is > 0 and <= Folder.LowestAddress || loop is null ? constant : 0;
                Node fixedPart = b.Add(
                    Sum(b.Int(0), varying[false].OrderBy(term => term.Value.Block?.Index ?? -1)),
                    constant - inInstruction
                );
                return b.Add(Sum(fixedPart, varying[true]), inInstruction);
            }
        }

        return address;
    }

    /// <returns>The constant term.</returns>
    private static int Collect(Node node, int factor, int depth, List<(Node, int)> terms)
    {
        switch (depth == 0 && !node.IsConst ? Op.Param : node.Op)
        {
            case Op.Const:
                return factor * (int)node.Value;
            case Op.Add or Op.Sub:
                return Collect(node.Args[0], factor, depth - 1, terms)
                    + Collect(node.Args[1], node.Op == Op.Add ? factor : -factor, depth - 1, terms);
            case Op.Mul or Op.Shl when node.Args[1].IsConst:
                return Collect(
                    node.Args[0],
                    node.Op == Op.Mul ? factor * (int)node.Args[1].Value : factor << (int)node.Args[1].Value,
                    depth - 1,
                    terms
                );
            default:
                terms.Add((node, factor));
                return 0;
        }
    }
}
