using Treadle.Compiler.Diagnostics;
using Treadle.Compiler.Ir;

namespace Treadle.Compiler.Passes;

/// <summary>
/// Ends a block at a call that cannot return. If the callee is another's code that is bound to be refused, the call
/// itself is refused: in the user's code that is a build error, and elsewhere it keeps the callee out of the module.
/// </summary>
internal static class DeadEnds
{
    /// <param name="finish">Compiles a callee. It is not asked for those that prove unreachable.</param>
    public static void Run(Function function, Action<Function> finish, Func<Origin?, bool> isOwn)
    {
        var live = new HashSet<Block> { function.Blocks[0] };
        foreach (Block block in function.Blocks.Where(live.Contains))
        {
            foreach ((int index, Node node) in block.Nodes.Index().Where(found => found.Item.Op == Op.Call))
            {
                (Function callee, Origin? origin, bool isGuarded) = node.Call;
                finish(callee);
                if (callee.BoundRefusal is { } refusal)
                {
                    block.Nodes = block.Nodes[..index];
                    block.End(Op.Refuse, [], [], refusal.At(origin) with { IsOwn = isOwn(origin) });
                    break;
                }

                if (callee.NeverReturns && !isGuarded)
                {
                    block.Nodes = block.Nodes[..(index + 1)];
                    block.End(Op.Abort, [function.Leaf(Op.Const, WasmType.I32, (int)FaultCode.Trap)], []);
                    break;
                }
            }

            live.UnionWith(block.Successors);
        }
    }

    /// <summary>Records what callers need to know of a finished function.</summary>
    public static void Note(Function function)
    {
        function.NeverReturns = !function.Blocks.Exists(block => block.Exit.Op == Op.Return);
        List<Refusal> refusals = [.. function.Blocks.Select(block => block.Exit.Data).OfType<Refusal>()];
        bool isBound = function.NeverReturns && refusals.Count > 0 && !refusals.Exists(refusal => refusal.IsOwn);

        // A helper that is there to throw does its job on the other paths.
        bool isThrowHelper = function.Results.Count == 0 && function.Blocks.Exists(block => block.Exit.Op == Op.Throw);
        function.BoundRefusal = isBound && !isThrowHelper && !function.IsOwn ? refusals[0] : null;
    }
}
