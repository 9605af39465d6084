namespace Treadle.Compiler.Ir;

/// <summary>Makes the faults of some blocks jump to a handler instead of ending the function.</summary>
internal static class FaultRouting
{
    /// <param name="landing">An empty block without predecessors.</param>
    /// <returns>The fault's code, as a phi of <paramref name="landing"/>.</returns>
    public static Node Route(Function function, IEnumerable<Block> blocks, Block landing)
    {
        var codes = new List<Node>();
        foreach (Block first in blocks)
        {
            (Block block, Block end, List<Node> nodes) = (first, new(), first.Nodes);
            end.TakeExit(first);
            first.Nodes = [];
            for (int i = 0; i < nodes.Count; i++)
            {
                if (!MayFault(nodes[i]))
                {
                    block.Append(nodes[i]);
                    continue;
                }

                Node node = nodes[i],
                    fails;
                if (node.Op == Op.Check)
                {
                    fails = node.Args[0];
                    codes.Add(function.Leaf(Op.Const, WasmType.I32, node.Value));
                }
                else
                {
                    block.Append(node).Data = node.Call with { IsGuarded = true };
                    while (i + 1 < nodes.Count && nodes[i + 1].Op == Op.Result)
                    {
                        block.Append(nodes[++i]);
                    }

                    codes.Add(fails = block.Append(new(Op.Result, WasmType.I32, [node], -1)));
                }

                Block rest = function.NewBlock();
                block.Branch(fails, landing, rest);
                block = rest;
            }

            block.TakeExit(end);
            if (block.Exit.Op == Op.Throw)
            {
                codes.Add(block.Exit.Args[0]);
                block.Jump(landing);
            }
        }

        return landing.Append(new(Op.Phi, WasmType.I32, [.. codes]));
    }

    private static bool MayFault(Node node) => node.Op == Op.Check || (node.Op == Op.Call && !node.Call.IsGuarded);
}
