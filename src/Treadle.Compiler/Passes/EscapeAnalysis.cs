using Treadle.Compiler.Ir;

namespace Treadle.Compiler.Passes;

/// <summary>
/// Turns a new object that is only ever read and written in place into a slot, which then becomes variables.
/// </summary>
internal static class EscapeAnalysis
{
    /// <param name="allocator">The function that takes an object's size and type, and gives the object.</param>
    /// <returns>Whether any object went away, which may free one that only it referred to.</returns>
    public static bool Run(Function function, Function allocator)
    {
        function.CountUses();
        var accesses = new Dictionary<Node, List<Node>>();
        foreach (Node made in function.Nodes.Where(node => IsNew(node, allocator)))
        {
            accesses[made] = [];
        }

        foreach (Node access in function.Nodes.Where(node => node.Op is Op.Load or Op.Store))
        {
            accesses.GetValueOrDefault(access.Args[0])?.Add(access);
        }

        List<Node> local =
        [
            .. accesses.Keys.Where(made =>
                made.Uses == accesses[made].Count && SlotPiece.Partition(accesses[made]) is not null
            ),
        ];
        local.ForEach(made => MoveToSlot(function, made));
        return local.Count > 0;
    }

    private static bool IsNew(Node node, Function allocator) =>
        node is { Op: Op.Sized, Args: [{ Op: Op.Result, Uses: 1, Args: [var call] }, ..] }
        && call.Call.Callee == allocator
        && call.Args[0].IsConst;

    private static void MoveToSlot(Function function, Node made)
    {
        Node call = made.Args[0].Args[0];
        List<Node> nodes = call.Block!.Nodes;
        foreach (Node result in nodes.FindAll(node => node.Op == Op.Result && node.Args[0] == call))
        {
            result.Replacement = function.Leaf(Op.Const, WasmType.I32);
            nodes.Remove(result);
        }

        // Loads of its type's number have been folded, so clearing it is all that is left of making it.
        Node size = call.Args[0];
        Node slot = made.Replacement = function.NewSlot((int)size.Value);
        made.Block!.Nodes.Remove(made);
        (call.Op, call.Args, call.Data) = (
            Op.Fill,
            [slot, function.Leaf(Op.Const, WasmType.I32), size],
            new Access(Scalar.U8)
        );
    }
}
