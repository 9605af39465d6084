using Treadle.Compiler.Ir;

namespace Treadle.Compiler.Passes;

/// <summary>
/// The collector cannot see WebAssembly's locals. So before each call that may collect, the references that are still
/// needed are stored in the frame, unless they are there already. Those that have died are cleared before a loop and
/// before a call outside loops, where they could hold on to much. Inside a loop the next round overwrites them.
/// </summary>
internal sealed class Rooting
{
    private readonly Function function;
    private readonly Func<Node, bool> mayCollect;
    private readonly References references;
    private readonly Dictionary<Node, List<Node>> keptAcross = [];
    private readonly Dictionary<Node, int> places = [];
    private readonly HashSet<Node> clearing = [];
    private int count;

    private Rooting(Function function, Func<Node, bool> mayCollect)
    {
        this.function = function;
        this.mayCollect = mayCollect;
        references = new(function);
    }

    /// <summary>Later passes may move addresses, but not the stores that this adds.</summary>
    public static void Run(Function function, IReadOnlySet<Function> collecting, Func<Function, bool> isAllocation)
    {
        bool MayCollect(Node node) => node.Op == Op.Call && collecting.Contains(node.Call.Callee);

        if (!function.Nodes.Any(MayCollect))
        {
            function.Blocks.ForEach(block => block.Nodes.RemoveAll(node => node.Op == Op.Keep));
            return;
        }

        KeepSlots(function);
        List<Loop> loops = Loop.FindCanonical(function).FindAll(loop => loop.Nodes.Any(MayCollect));
        var rooting = new Rooting(function, MayCollect);
        HashSet<Node>[] liveIn = rooting.FindLiveness();
        rooting.GivePlaces();
        rooting.ChooseWhereToClear(loops, liveIn, isAllocation);
        if (rooting.count > 0)
        {
            rooting.AddStores();
        }
    }

    // What a slot holds gets no place of its own, so no later pass may turn the slot into variables.
    private static void KeepSlots(Function function)
    {
        Node[] slots =
        [
            .. function
                .Nodes.SelectMany(node => node.Args)
                .Select(arg => arg.Resolved)
                .Where(arg => arg.Op == Op.Slot)
                .Distinct(),
        ];
        var b = new Builder(function, function.Blocks[0]);
        Array.ForEach(slots, slot => b.Emit(Op.Keep, WasmType.Void, [slot]));
    }

    private HashSet<Node>[] FindLiveness()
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

        return liveIn;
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

        void Use(Node[] values)
        {
            foreach (Node value in values)
            {
                _ = references.RootOf(value) is { } root && live.Add(root);
            }
        }
    }

    // Values that are never needed across the same call share a place.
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

    // A loop's entry counts as a call, which also stores what the loop needs once and not in each round.
    private void ChooseWhereToClear(List<Loop> loops, HashSet<Node>[] liveIn, Func<Function, bool> isAllocation)
    {
        clearing.UnionWith(
            keptAcross.Keys.Where(call =>
                call.Block!.Exit.Op is not (Op.Throw or Op.Abort)
                && !isAllocation(call.Call.Callee)
                && !loops.Exists(loop => loop.Contains(call.Block))
            )
        );
        foreach (Loop loop in loops)
        {
            HashSet<Node> needed = [.. loop.Nodes.Where(mayCollect).SelectMany(call => keptAcross[call])];
            keptAcross[loop.Preheader.Exit] = [.. liveIn[loop.Header.Index].Where(needed.Contains)];
            clearing.Add(loop.Preheader.Exit);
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
            foreach (Node node in nodes.Append(block.Exit))
            {
                Node?[] wanted = After(node, contents);
                for (int place = 0; place < count && wanted != contents; place++)
                {
                    if (wanted[place] != contents[place])
                    {
                        b.Store(new(Scalar.I32), frame, sizeof(int) * place, wanted[place]!);
                    }
                }

                contents = wanted;
                block.Nodes.AddRange(node == block.Exit ? [] : [node]);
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
                Node?[] contents = block
                    .Nodes.Append(block.Exit)
                    .Aggregate(ContentsAtStart(block, atEnd), (before, node) => After(node, before));
                changed |= atEnd[block.Index]?.SequenceEqual(contents) != true;
                atEnd[block.Index] = contents;
            }
        }

        return atEnd;
    }

    // What an earlier call left on the stack counts as clear: it is no likelier to be a reference than any other word
    // there.
    private Node?[] ContentsAtStart(Block block, Node?[][] atEnd)
    {
        Node?[]? common = null;
        foreach (
            Node?[] contents in block
                .Predecessors.Select(from => atEnd[from.Index])
                .Where(contents => contents is not null)
        )
        {
            common =
                common is null || common == contents
                    ? contents
                    : [.. common.Zip(contents, (one, other) => one == other ? one : null)];
        }

        return common ?? Cleared();
    }

    private Node?[] Cleared() => [.. Enumerable.Repeat(function.Leaf(Op.Const, WasmType.I32), count)];

    private Node?[] After(Node node, Node?[] before)
    {
        if (!keptAcross.TryGetValue(node, out List<Node>? kept))
        {
            return before;
        }

        Node?[] after = clearing.Contains(node) ? Cleared() : [.. before];
        kept.ForEach(value => after[places[value]] = value);
        return after;
    }
}
