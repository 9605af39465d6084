using Treadle.Compiler.Ir;

namespace Treadle.Compiler.Passes;

/// <summary>
/// Breaks slots into variables and puts those in SSA form (Cytron et al., 1991). A slot qualifies if it is only ever
/// loaded and stored at constant offsets, which after inlining covers most structs and small buffers.
/// </summary>
internal sealed class Promoter
{
    private readonly Function function;
    private readonly Builder b;
    private readonly Dictionary<Node, List<SlotPiece>> slots;
    private readonly Dictionary<Node, SlotPiece> phis = [];

    private Promoter(Function function, Dictionary<Node, List<SlotPiece>> slots)
    {
        this.function = function;
        this.slots = slots;
        b = new(function, function.Blocks[0]);
    }

    /// <summary>The function must be ordered.</summary>
    /// <returns>Whether any slot went away.</returns>
    public static bool Run(Function function)
    {
        var promoter = new Promoter(function, FindSlots(function));
        if (promoter.slots.Count > 0)
        {
            promoter.PlacePhis();
            promoter.Rename(function.Blocks[0]);
        }

        return promoter.slots.Count > 0;
    }

    private static bool ClearsSlot(Node node) =>
        node is { Op: Op.Fill, Args: [{ Data: Slot slot }, var value, var size] } && value.Is(0) && size.Is(slot.Size);

    private static Dictionary<Node, List<SlotPiece>> FindSlots(Function function)
    {
        var accesses = new Dictionary<Node, List<Node>>();
        var escaped = new HashSet<Node>();
        function.ForEachNode(node =>
        {
            node.ResolveArgs();
            for (int i = 0; i < node.Args.Length; i++)
            {
                if (node.Args[i] is { Op: Op.Slot, Data: Slot slot } address)
                {
                    List<Node> list = accesses.TryGetValue(address, out List<Node>? found)
                        ? found
                        : accesses[address] = [];
                    if (i == 0 && node.Op is Op.Load or Op.Store && node.Value + node.Access.Scalar.Size() <= slot.Size)
                    {
                        list.Add(node);
                    }
                    else if (!ClearsSlot(node))
                    {
                        escaped.Add(address);
                    }
                }
            }
        });

        var slots = new Dictionary<Node, List<SlotPiece>>();
        foreach ((Node slot, List<Node> list) in accesses)
        {
            if (!escaped.Contains(slot) && SlotPiece.Partition(list) is { } pieces)
            {
                slots[slot] = pieces;
            }
        }

        return slots;
    }

    private List<SlotPiece>? PiecesOf(Node node) =>
        node.Args is [{ Op: Op.Slot } slot, ..] ? slots.GetValueOrDefault(slot) : null;

    private void PlacePhis()
    {
        var frontiers = new List<Block>?[function.Blocks.Count];
        foreach (Block block in function.Blocks)
        {
            foreach (Block from in block.Predecessors)
            {
                for (Block at = from; at != block.Dominator && frontiers[at.Index]?[^1] != block; at = at.Dominator!)
                {
                    (frontiers[at.Index] ??= []).Add(block);
                }
            }

            foreach (Node node in block.Nodes)
            {
                if (PiecesOf(node) is { } pieces)
                {
                    (node.Op == Op.Fill ? pieces : [SlotPiece.At(pieces, node)]).ForEach(piece => piece.Note(node));
                }
            }
        }

        foreach (SlotPiece piece in slots.Values.SelectMany(pieces => pieces).Where(piece => piece.CrossesBlocks))
        {
            var placed = new HashSet<Block>();
            var pending = new Stack<Block>(piece.Writers);
            while (pending.TryPop(out Block? block))
            {
                foreach (Block join in frontiers[block.Index] ?? [])
                {
                    if (placed.Add(join))
                    {
                        phis[join.Append(new(Op.Phi, piece.Type, new Node[join.Predecessors.Count]))] = piece;
                        pending.Push(join);
                    }
                }
            }
        }
    }

    private void Rename(Block block)
    {
        var undo = new Stack<(SlotPiece, Node?)>();
        void Set(SlotPiece piece, Node? value)
        {
            undo.Push((piece, piece.Current));
            piece.Current = value;
        }

        b.Block = block;
        block.Phis.FindAll(phis.ContainsKey).ForEach(phi => Set(phis[phi], phi));
        List<Node> nodes = block.Nodes;
        block.Nodes = new(nodes.Count);
        foreach (Node node in nodes)
        {
            if (PiecesOf(node) is not { } pieces)
            {
                block.Nodes.Add(node);
            }
            else if (node.Op == Op.Fill)
            {
                pieces.ForEach(piece => Set(piece, null));
            }
            else if (node.Op == Op.Load)
            {
                node.Replacement = SlotPiece.At(pieces, node).Read(b, node);
            }
            else
            {
                SlotPiece piece = SlotPiece.At(pieces, node);
                Set(piece, piece.Write(b, node));
            }
        }

        foreach (Block next in block.Successors)
        {
            for (
                int i = next.Phis.Exists(phis.ContainsKey) ? next.EdgeFrom(block) : -1;
                i >= 0;
                i = next.EdgeFrom(block, i + 1)
            )
            {
                foreach (Node phi in next.Phis.Where(phis.ContainsKey))
                {
                    phi.Args[i] = phis[phi].Value(b);
                }
            }
        }

        block.Dominated.ForEach(Rename);
        foreach ((SlotPiece piece, Node? value) in undo)
        {
            piece.Current = value;
        }
    }
}
