using Treadle.Compiler.Ir;

namespace Treadle.Compiler.Passes;

/// <summary>
/// Which values of a function may point into an object on the kernel's heap. Loads and results say so themselves, and
/// the rest follows from them. Parameters do not count: a caller keeps its arguments alive.
/// </summary>
internal sealed class References
{
    private readonly HashSet<Node> pointers = [];

    public References(Function function)
    {
        for (int known = -1; known != pointers.Count; )
        {
            known = pointers.Count;
            function.ForEachNode(node =>
            {
                node.ResolveArgs();
                if (node.Type == WasmType.I32 && !pointers.Contains(node) && Points(node))
                {
                    pointers.Add(node);
                }
            });
        }
    }

    /// <summary>
    /// The value that must be kept for this one to stay valid, if any. An address keeps its object's start.
    /// </summary>
    public Node? RootOf(Node node)
    {
        if (!pointers.Contains(node))
        {
            return null;
        }

        return node.Op switch
        {
            Op.Sized => RootOf(node.Args[0]),
            Op.Add or Op.Sub or Op.And or Op.Or when !Array.TrueForAll(node.Args, pointers.Contains) => RootOf(
                node.Args[0]
            ) ?? RootOf(node.Args[1]),
            _ => node,
        };
    }

    private bool Points(Node node) =>
        node.Op switch
        {
            Op.Load => node.Access.Holds != Holds.Number,

            // A fault may be an exception object.
            Op.Result => node.Value < 0 || node.Args[0].Call.Callee.ResultKinds[(int)node.Value] != Holds.Number,
            Op.Sized or Op.Sub => pointers.Contains(node.Args[0]),
            Op.Add or Op.And or Op.Or or Op.Phi => Array.Exists(node.Args, pointers.Contains),
            Op.Select => pointers.Contains(node.Args[0]) || pointers.Contains(node.Args[1]),
            _ => false,
        };
}
