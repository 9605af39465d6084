using Treadle.Compiler.Ir;

namespace Treadle.Compiler.Passes;

/// <summary>Removes values that no effect depends on.</summary>
internal static class DeadCode
{
    public static void Run(Function function)
    {
        var pending = new Stack<Node>();
        function.ForEachNode(node =>
        {
            node.Uses = 0;
            if (node.HasEffect)
            {
                pending.Push(node);
            }
        });
        while (pending.TryPop(out Node? node))
        {
            node.ResolveArgs();
            foreach (Node arg in node.Args)
            {
                if (!arg.IsLeaf && arg.Uses++ == 0 && !arg.HasEffect)
                {
                    pending.Push(arg);
                }
            }
        }

        foreach (Block block in function.Blocks)
        {
            block.Phis.RemoveAll(static phi => phi.Uses == 0);
            block.Nodes.RemoveAll(static node => node.Uses == 0 && !node.HasEffect);
        }
    }
}
