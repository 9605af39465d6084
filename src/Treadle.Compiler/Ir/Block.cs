namespace Treadle.Compiler.Ir;

/// <summary>A basic block. A phi's arguments are in the order of <see cref="Predecessors"/>.</summary>
internal sealed class Block
{
    public List<Node> Phis { get; } = [];

    public List<Node> Nodes { get; set; } = [];

    public Node Exit { get; private set; } = null!;

    public List<Block> Predecessors { get; } = [];

    public List<Block> Successors { get; } = [];

    /// <summary>
    /// The place in reverse postorder. This and the dominator facts are current after <see cref="FlowGraph.Order"/>.
    /// </summary>
    public int Index { get; set; }

    public Block? Dominator { get; set; }

    public List<Block> Dominated { get; } = [];

    /// <summary>When a walk of the dominator tree enters and leaves this block.</summary>
    public (int Enter, int Leave) Span { get; set; }

    public IEnumerable<Node> All => Phis.Concat(Nodes).Append(Exit);

    public bool IsLoopHeader => Predecessors.Exists(from => from.Index >= Index);

    public bool Dominates(Block other) => Span.Enter <= other.Span.Enter && other.Span.Leave <= Span.Leave;

    public Node Append(Node node)
    {
        node.Block = this;
        (node.Op == Op.Phi ? Phis : Nodes).Add(node);
        return node;
    }

    /// <summary>Sets the exit. The phis of new successors are the caller's to extend.</summary>
    public void End(Op op, Node[] args, IEnumerable<Block> targets, object? data = null)
    {
        Block[] next = [.. targets];
        Successors.ForEach(old => old.RemovePredecessor(this));
        Successors.Clear();
        SetExit(op, args, data);
        foreach (Block target in next)
        {
            Successors.Add(target);
            target.Predecessors.Add(this);
        }
    }

    public void SetExit(Op op, Node[] args, object? data = null) =>
        Exit = new(op, WasmType.Void, args, 0, data) { Block = this };

    public void Jump(Block target) => End(Op.Jump, [], [target]);

    public void Branch(Node condition, Block whenTrue, Block whenFalse) =>
        End(Op.Branch, [condition], [whenTrue, whenFalse]);

    /// <summary>Turns the exit into a jump to one of its successors.</summary>
    public void KeepSuccessor(int index)
    {
        Block kept = Successors[index];
        Successors.RemoveAt(index);
        Successors.ForEach(old => old.RemovePredecessor(this));
        Successors.Clear();
        Successors.Add(kept);
        SetExit(Op.Jump, []);
    }

    /// <summary>Points one edge at another block, whose phis receive <paramref name="phiArguments"/>.</summary>
    public void Redirect(Block from, Block to, IReadOnlyList<Node>? phiArguments = null)
    {
        Successors[Successors.IndexOf(from)] = to;
        from.RemovePredecessor(this);
        to.Predecessors.Add(this);
        for (int i = 0; i < to.Phis.Count; i++)
        {
            to.Phis[i].Args = [.. to.Phis[i].Args, phiArguments![i]];
        }
    }

    /// <summary>
    /// The index among the predecessors, or -1. A join can have thousands, and <c>IndexOf</c> calls <c>Equals</c> on
    /// each.
    /// </summary>
    public int EdgeFrom(Block predecessor, int start = 0)
    {
        while (start < Predecessors.Count && Predecessors[start] != predecessor)
        {
            start++;
        }

        return start < Predecessors.Count ? start : -1;
    }

    public Node[] PhiArgumentsFrom(Block predecessor)
    {
        int index = EdgeFrom(predecessor);
        return [.. Phis.Select(phi => phi.Args[index].Resolved)];
    }

    public void RemovePredecessor(Block predecessor)
    {
        int index = EdgeFrom(predecessor);
        Predecessors.RemoveAt(index);
        foreach (Node phi in Phis)
        {
            phi.Args = [.. phi.Args.AsSpan(0, index), .. phi.Args.AsSpan(index + 1)];
        }
    }

    /// <summary>Takes over another block's exit and edges, leaving it with none.</summary>
    public void TakeExit(Block other)
    {
        Exit = other.Exit;
        Exit.Block = this;
        Successors.Clear();
        Successors.AddRange(other.Successors);
        other.Successors.Clear();
        Successors.ForEach(next => next.Predecessors[next.EdgeFrom(other)] = this);
    }
}
