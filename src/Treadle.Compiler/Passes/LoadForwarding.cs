using Treadle.Compiler.Ir;

namespace Treadle.Compiler.Passes;

/// <summary>Drops a load whose value is known from an earlier load or store on the only path to it.</summary>
internal static class LoadForwarding
{
    private const int MostRemembered = 48;

    public static void Run(Function function)
    {
        var atEnd = new List<Node>[function.Blocks.Count];
        foreach (Block block in function.Blocks)
        {
            List<Node> known = atEnd[block.Index] = block.Predecessors is [var only] ? [.. atEnd[only.Index]] : [];
            foreach (Node node in block.Nodes)
            {
                node.ResolveArgs();
                if (node.Op == Op.Load && known.Find(earlier => Provides(earlier, node)) is { } source)
                {
                    node.Replacement = source.Op == Op.Load ? source : source.Args[1];
                    continue;
                }

                if (node.WritesMemory)
                {
                    known.RemoveAll(earlier => Aliasing.MayClobber(node, earlier));
                }

                if (node.Op is Op.Load or Op.Store)
                {
                    known.Add(node);
                    known.RemoveRange(0, Math.Max(0, known.Count - MostRemembered));
                }
            }

            block.Nodes.RemoveAll(node => node.Replacement is not null);
        }
    }

    private static bool Provides(Node earlier, Node load) =>
        earlier.Args[0] == load.Args[0]
        && earlier.Value == load.Value
        && earlier.Access.Scalar == load.Access.Scalar
        && (earlier.Op == Op.Load || load.Access.Scalar.Size() >= 4);
}
