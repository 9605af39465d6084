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
            Block block = first;
            while (block.Nodes.FindIndex(MayFault) is >= 0 and int index)
            {
                Node node = block.Nodes[index];
                int after = block.Nodes.FindIndex(index + 1, next => next.Op != Op.Result);
                Block rest = function.Split(block, after < 0 ? block.Nodes.Count : after);
                Node fails;
                if (node.Op == Op.Check)
                {
                    block.Nodes.RemoveAt(index);
                    fails = node.Args[0];
                    codes.Add(function.Leaf(Op.Const, WasmType.I32, node.Value));
                }
                else
                {
                    node.Data = node.Call with { IsGuarded = true };
                    codes.Add(fails = block.Append(new(Op.Result, WasmType.I32, [node], -1)));
                }

                block.Branch(fails, landing, rest);
                block = rest;
            }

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
