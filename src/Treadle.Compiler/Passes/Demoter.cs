using Treadle.Compiler.Ir;

namespace Treadle.Compiler.Passes;

/// <summary>
/// Puts values back into slots, so that a pass can copy blocks and move edges with no regard for SSA form.
/// <see cref="Promoter"/> restores the form afterwards.
/// </summary>
internal static class Demoter
{
    /// <summary>Afterwards no value and no phi crosses the edge of any region. The regions must not overlap.</summary>
    public static void Isolate(Function function, IEnumerable<IReadOnlyList<Block>> regions)
    {
        var regionOf = new Dictionary<Block, object>();
        foreach (IReadOnlyList<Block> region in regions)
        {
            foreach (Block block in region)
            {
                regionOf[block] = region;
            }
        }

        foreach (Block block in function.Blocks)
        {
            if (
                block.Predecessors.Exists(from => regionOf.GetValueOrDefault(from) != regionOf.GetValueOrDefault(block))
            )
            {
                DemotePhis(function, block);
            }
        }

        var slots = new Dictionary<Node, Node>();
        foreach (Block block in function.Blocks)
        {
            List<Node> nodes = block.Nodes;
            block.Nodes = new(nodes.Count);
            foreach (Node node in nodes)
            {
                Reload(node, _ => block);
                block.Nodes.Add(node);
            }

            Reload(block.Exit, _ => block);
        }

        function.Blocks.ForEach(block => block.Phis.ForEach(phi => Reload(phi, i => block.Predecessors[i])));
        foreach ((Node value, Node slot) in slots)
        {
            List<Node> nodes = value.Block!.Nodes;
            int after = nodes.FindIndex(nodes.IndexOf(value) + 1, node => node.Op != Op.Result);
            nodes.Insert(after < 0 ? nodes.Count : after, Store(slot, value, value.Block));
        }

        void Reload(Node user, Func<int, Block> where)
        {
            user.ResolveArgs();
            for (int i = 0; i < user.Args.Length; i++)
            {
                Node value = user.Args[i];
                if (
                    value.Block is not null
                    && regionOf.TryGetValue(value.Block, out object? region)
                    && region != regionOf.GetValueOrDefault(where(i))
                )
                {
                    Node slot = slots.TryGetValue(value, out Node? found)
                        ? found
                        : slots[value] = function.NewSlot(value.Type.Bits() / 8);
                    user.Args[i] = where(i)
                        .Append(new(Op.Load, value.Type, [slot], 0, new Access(value.Type.ToScalar())));
                }
            }
        }
    }

    public static void DemotePhis(Function function, Block block)
    {
        foreach (Node phi in block.Phis)
        {
            Node slot = function.NewSlot(phi.Type.Bits() / 8);
            foreach ((Block from, Node value) in block.Predecessors.Zip(phi.Args))
            {
                from.Nodes.Add(Store(slot, value.Resolved, from));
            }

            (phi.Op, phi.Args, phi.Data) = (Op.Load, [slot], new Access(phi.Type.ToScalar()));
        }

        block.Nodes.InsertRange(0, block.Phis);
        block.Phis.Clear();
    }

    private static Node Store(Node slot, Node value, Block block) =>
        new(Op.Store, WasmType.Void, [slot, value], 0, new Access(value.Type.ToScalar())) { Block = block };
}
