namespace Treadle.Compiler.Ir;

/// <summary>Copies blocks, within a function or into another.</summary>
internal sealed class Cloner(Function into)
{
    private readonly Dictionary<Node, Node> nodes = [];
    private readonly Dictionary<Block, Block> blocks = [];

    public Block this[Block original] => blocks[original];

    public Node this[Node original] =>
        nodes.TryGetValue(original.Resolved, out Node? copy) ? copy
        : original.Resolved is { IsLeaf: true } leaf ? into.Leaf(leaf.Op, leaf.Type, leaf.Value, leaf.Data)
        : original.Resolved;

    public static Function Copy(Function function)
    {
        var copy = new Function(function.Name, function.Parameters, function.Results)
        {
            Inlining = function.Inlining,
            IsFinished = function.IsFinished,
            MayFault = function.MayFault,
            WritesMemory = function.WritesMemory,
            KeepsScratch = function.KeepsScratch,
            StoresReferences = function.StoresReferences,
            ReturnsReferences = function.ReturnsReferences,
        };
        new Cloner(copy).Clone(function.Blocks);
        return copy;
    }

    public void Substitute(Node original, Node replacement) => nodes[original] = replacement;

    /// <summary>
    /// Edges among the blocks are copied, and edges that leave them lead where they did. Edges that enter them are not
    /// copied. The blocks at either end of a crossing edge must have no phis.
    /// </summary>
    public List<Block> Clone(IReadOnlyList<Block> region)
    {
        foreach (Block block in region)
        {
            Block copy = blocks[block] = into.NewBlock();
            foreach (Node node in block.Phis.Concat(block.Nodes))
            {
                nodes[node] = copy.Append(new(node.Op, node.Type, node.Args, node.Value, node.Data));
            }

            copy.SetExit(block.Exit.Op, block.Exit.Args, block.Exit.Data);
        }

        foreach (Block block in region)
        {
            Block copy = blocks[block];
            foreach (Node node in copy.All)
            {
                node.Args = Array.ConvertAll(node.Args, arg => this[arg]);
            }

            copy.Predecessors.AddRange(block.Predecessors.Where(blocks.ContainsKey).Select(from => blocks[from]));
            foreach (Block next in block.Successors)
            {
                copy.Successors.Add(blocks.GetValueOrDefault(next, next));
                if (!blocks.ContainsKey(next))
                {
                    next.Predecessors.Add(copy);
                }
            }
        }

        return [.. region.Select(block => blocks[block])];
    }
}
