using Treadle.Compiler.Ir;

namespace Treadle.Compiler.Wasm;

/// <summary>Decides which values are computed right where they are used, and gives the others their locals.</summary>
internal sealed class Locals
{
    private readonly int parameters;
    private readonly List<WasmType> declared = [];
    private readonly Dictionary<Node, int> indices = [];
    private readonly HashSet<Node> deferred = [];
    private readonly HashSet<Node> longLived = [];
    private readonly Dictionary<WasmType, Stack<int>> free = [];

    public Locals(Function function)
    {
        parameters = function.Parameters.Count;
        function.CountUses();
        function.ForEachNode(user =>
        {
            for (int i = 0; i < user.Args.Length; i++)
            {
                if (
                    user.Args[i].Op == Op.Phi
                    || user.Args[i].Block != (user.Op == Op.Phi ? user.Block!.Predecessors[i] : user.Block)
                )
                {
                    longLived.Add(user.Args[i]);
                }
            }
        });
        function.Blocks.ForEach(Defer);
    }

    public int Count => parameters + declared.Count;

    public bool IsDeferred(Node node) => deferred.Contains(node);

    public int New(WasmType type)
    {
        declared.Add(type);
        return Count - 1;
    }

    /// <summary>
    /// The local that holds a value. One that is needed only within its block takes a used local if it can.
    /// </summary>
    public int Of(Node node)
    {
        if (!indices.TryGetValue(node, out int index))
        {
            bool reuses =
                node.Op != Op.Phi
                && !longLived.Contains(node)
                && free.TryGetValue(node.Type, out Stack<int>? spare)
                && spare.TryPop(out index);
            indices[node] = index = reuses ? index : New(node.Type);
        }

        return index;
    }

    /// <summary>Like <see cref="Of"/>, for each use of the value as it is written.</summary>
    public int Read(Node node)
    {
        int index = Of(node);
        if (--node.Uses == 0 && !longLived.Contains(node))
        {
            (free.TryGetValue(node.Type, out Stack<int>? spare) ? spare : free[node.Type] = []).Push(index);
        }

        return index;
    }

    public ByteWriter Declarations()
    {
        var runs = new List<(WasmType Type, int Count)>();
        foreach (WasmType type in declared)
        {
            bool continues = runs.Count > 0 && runs[^1].Type == type;
            runs.Add((type, continues ? runs[^1].Count + 1 : 1));
            runs.RemoveRange(runs.Count - (continues ? 2 : 0), continues ? 1 : 0);
        }

        return new ByteWriter().List(runs, (writer, run) => writer.Unsigned(run.Count).Type(run.Type));
    }

    // Backwards, so that each value knows where its one user ends up being computed.
    private void Defer(Block block)
    {
        List<Node> nodes = block.Nodes;
        var usedAt = new Dictionary<Node, int>();
        foreach (Node arg in block.Exit.Op == Op.Jump ? block.Successors[0].PhiArgumentsFrom(block) : block.Exit.Args)
        {
            usedAt[arg] = nodes.Count;
        }

        int nextWrite = nodes.Count;
        for (int i = nodes.Count - 1; i >= 0; i--)
        {
            Node node = nodes[i];
            int place = i;
            if (
                node.Uses == 1
                && usedAt.TryGetValue(node, out int use)
                && (node.Op == Op.Load ? use <= nextWrite : node.IsPure && node.Op != Op.Result)
            )
            {
                deferred.Add(node);
                place = use;
            }

            Array.ForEach(node.Args, arg => usedAt[arg] = place);
            nextWrite = node.WritesMemory ? i : nextWrite;
        }
    }
}
