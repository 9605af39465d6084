using Treadle.Compiler.Ir;

namespace Treadle.Compiler.Passes;

/// <summary>
/// The collector cannot see WebAssembly's locals. So before each call that may collect, the references that are still
/// needed are stored in the frame, unless they are there already, and those that have died are cleared from it.
/// </summary>
internal sealed class Rooting
{
    private readonly Function function;
    private readonly Func<Node, bool> mayCollect;
    private readonly References references;
    private readonly Dictionary<Node, List<Node>> keptAcross = [];
    private readonly Dictionary<Node, int> places = [];
    private int count;

    private Rooting(Function function, Func<Node, bool> mayCollect)
    {
        this.function = function;
        this.mayCollect = mayCollect;
        references = new(function);
    }

    /// <summary>The function must be ordered. Later passes may move addresses, but not the stores that this adds.</summary>
    public static void Run(Function function, IReadOnlySet<Function> collecting)
    {
        bool MayCollect(Node node) => node.Op == Op.Call && collecting.Contains(node.Call.Callee);

        if (!function.Nodes.Any(MayCollect))
        {
            function.Blocks.ForEach(block => block.Nodes.RemoveAll(node => node.Op == Op.Keep));
            return;
        }

        var rooting = new Rooting(function, MayCollect);
        rooting.FindLiveness();
        rooting.GivePlaces();
        if (rooting.count > 0)
        {
            rooting.AddStores();
        }
    }

    private void FindLiveness()
    {
        HashSet<Node>[] liveIn = [.. function.Blocks.Select(_ => new HashSet<Node>())];
        for (bool changed = true; changed; )
        {
            changed = false;
            foreach (Block block in Enumerable.Reverse(function.Blocks))
            {
                HashSet<Node> live = WalkBack(block, liveIn);
                changed |= live.Count != liveIn[block.Index].Count;
                liveIn[block.Index] = live;
            }
        }
    }

    private HashSet<Node> WalkBack(Block block, HashSet<Node>[] liveIn)
    {
        var live = new HashSet<Node>();
        foreach (Block next in block.Successors)
        {
            live.UnionWith(liveIn[next.Index]);
            Use(next.Phis.Count > 0 ? next.PhiArgumentsFrom(block) : []);
        }

        Use(block.Exit.Args);
        for (int i = block.Nodes.Count - 1; i >= 0; i--)
        {
            Node node = block.Nodes[i];
            live.Remove(node);
            Use(node.Args);
            if (mayCollect(node))
            {
                keptAcross[node] = [.. live];
            }
        }

        live.ExceptWith(block.Phis);
        return live;

        void Use(Node[] values) => live.UnionWith(values.Select(references.RootOf).OfType<Node>());
    }

    // In reverse postorder a value is first met at a call where all that overlap it and are older are alive too.
    private void GivePlaces()
    {
        var together = new Dictionary<Node, HashSet<Node>>();
        List<List<Node>> sets = [.. function.Nodes.Where(keptAcross.ContainsKey).Select(call => keptAcross[call])];
        foreach (List<Node> set in sets)
        {
            set.ForEach(value =>
                (together.TryGetValue(value, out HashSet<Node>? others) ? others : together[value] = []).UnionWith(set)
            );
        }

        foreach (Node value in function.Nodes.Where(together.ContainsKey))
        {
            HashSet<int> taken = [.. together[value].Select(other => places.GetValueOrDefault(other, -1))];
            places[value] = Enumerable.Range(0, int.MaxValue).First(place => !taken.Contains(place));
            count = Math.Max(count, places[value] + 1);
        }
    }

    private void AddStores()
    {
        Node frame = function.NewSlot(sizeof(int) * count);
        Node?[][] atEnd = FindContents();
        foreach (Block block in function.Blocks)
        {
            Node?[] contents = ContentsAtStart(block, atEnd);
            List<Node> nodes = block.Nodes;
            block.Nodes = new(nodes.Count);
            var b = new Builder(function, block);
            foreach (Node node in nodes)
            {
                if (keptAcross.ContainsKey(node))
                {
                    Node?[] wanted = Wanted(node);
                    foreach (int place in Enumerable.Range(0, count).Where(place => contents[place] != wanted[place]))
                    {
                        b.Store(new(Scalar.I32), frame, sizeof(int) * place, wanted[place]!);
                    }

                    contents = wanted;
                }

                block.Nodes.Add(node);
            }
        }

        new Builder(function, function.Blocks[0]).Emit(Op.Keep, WasmType.Void, [frame]);
    }

    /// <summary>What each place certainly holds at the end of each block. Null is unknown.</summary>
    private Node?[][] FindContents()
    {
        var atEnd = new Node?[function.Blocks.Count][];
        for (bool changed = true; changed; )
        {
            changed = false;
            foreach (Block block in function.Blocks)
            {
                Node?[] contents = block.Nodes.FindLast(keptAcross.ContainsKey) is { } call
                    ? Wanted(call)
                    : ContentsAtStart(block, atEnd);
                changed |= atEnd[block.Index]?.SequenceEqual(contents) != true;
                atEnd[block.Index] = contents;
            }
        }

        return atEnd;
    }

    private Node?[] ContentsAtStart(Block block, Node?[][] atEnd)
    {
        List<Node?[]> known =
        [
            .. block.Predecessors.Select(from => atEnd[from.Index]).Where(contents => contents is not null),
        ];
        var common = new Node?[count];
        for (int place = 0; place < count && known.Count > 0; place++)
        {
            common[place] = known.TrueForAll(contents => contents[place] == known[0][place]) ? known[0][place] : null;
        }

        return common;
    }

    private Node?[] Wanted(Node call)
    {
        var wanted = new Node?[count];
        Array.Fill(wanted, function.Leaf(Op.Const, WasmType.I32));
        keptAcross[call].ForEach(value => wanted[places[value]] = value);
        return wanted;
    }
}
