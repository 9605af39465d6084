namespace Treadle.Compiler.Ir;

/// <summary>A natural loop.</summary>
internal sealed class Loop(Block header)
{
    private readonly HashSet<Block> members = [header];

    public Block Header { get; } = header;

    /// <summary>In reverse postorder, with the blocks of inner loops.</summary>
    public List<Block> Blocks { get; } = [header];

    public Loop? Parent { get; private set; }

    public bool IsInnermost { get; private set; } = true;

    /// <summary>The one block that enters the loop, after <see cref="FindCanonical"/>.</summary>
    public Block Preheader => Header.Predecessors.Find(from => !Contains(from))!;

    /// <summary>The one block that repeats the loop, after <see cref="FindCanonical"/>.</summary>
    public Block Latch => Header.Predecessors.Find(Contains)!;

    public IEnumerable<Node> Nodes => Blocks.SelectMany(block => block.Nodes);

    public int Size => Blocks.Sum(block => block.Nodes.Count + 1);

    /// <summary>The loops of an ordered function, outer before inner.</summary>
    public static List<Loop> Find(Function function) => Find(function, []);

    /// <summary>For each block of an ordered function that lies in a loop, the innermost one.</summary>
    public static Dictionary<Block, Loop> FindInnermost(Function function)
    {
        var innermost = new Dictionary<Block, Loop>();
        Find(function, innermost);
        return innermost;
    }

    /// <summary>
    /// Like <see cref="Find"/>, after giving each loop one latch, and one preheader that leads nowhere else.
    /// </summary>
    public static List<Loop> FindCanonical(Function function)
    {
        FlowGraph.Order(function);
        foreach (Block header in function.Blocks.FindAll(block => block.IsLoopHeader))
        {
            List<Block> entering = header.Predecessors.FindAll(from => from.Index < header.Index);
            List<Block> repeating = header.Predecessors.FindAll(from => from.Index >= header.Index);
            if (entering is not [{ Successors.Count: 1 }])
            {
                Funnel(function, entering, header);
            }

            if (repeating.Count > 1)
            {
                Funnel(function, repeating, header);
            }
        }

        FlowGraph.Order(function);
        return Find(function);
    }

    public bool Contains(Block? block) => block is not null && members.Contains(block);

    public bool IsInvariant(Node node) => !Contains(node.Block);

    public Node Initial(Node phi) => phi.Args[Header.Predecessors.IndexOf(Preheader)].Resolved;

    public Node Next(Node phi) => phi.Args[Header.Predecessors.IndexOf(Latch)].Resolved;

    private static List<Loop> Find(Function function, Dictionary<Block, Loop> innermost)
    {
        var loops = new List<Loop>();
        foreach (Block header in function.Blocks.Where(block => block.IsLoopHeader))
        {
            var loop = new Loop(header) { Parent = innermost.GetValueOrDefault(header) };
            loop.Parent?.IsInnermost = false;
            var pending = new Stack<Block>(header.Predecessors.Where(header.Dominates));
            while (pending.TryPop(out Block? block))
            {
                if (loop.members.Add(block))
                {
                    loop.Blocks.Add(block);
                    block.Predecessors.ForEach(pending.Push);
                }
            }

            loop.Blocks.Sort((a, b) => a.Index - b.Index);
            loop.Blocks.ForEach(block => innermost[block] = loop);
            loops.Add(loop);
        }

        return loops;
    }

    private static void Funnel(Function function, List<Block> sources, Block header)
    {
        Block funnel = function.NewBlock();
        Node[] phis = [.. header.Phis.Select(phi => funnel.Append(new(Op.Phi, phi.Type, [])))];
        sources.ForEach(from => from.Redirect(header, funnel, header.PhiArgumentsFrom(from)));
        funnel.Jump(header);
        for (int i = 0; i < phis.Length; i++)
        {
            header.Phis[i].Args = [.. header.Phis[i].Args, sources.Count == 1 ? phis[i].Args[0] : phis[i]];
        }
    }
}
