using Treadle.Compiler.Diagnostics;
using Treadle.Compiler.Ir;

namespace Treadle.Compiler.Passes;

/// <summary>Replaces calls by the bodies of their callees, which are finished first.</summary>
internal static class Inliner
{
    // Sizes are in nodes.
    private const int Tiny = 24;
    private const int Small = 60;
    private const int WorthIt = 500;
    private const int Asked = 3000;
    private const int LargestCaller = 12_000;

    /// <param name="finish">Compiles a callee, unless it is finished or being compiled.</param>
    /// <param name="eager">False to inline only what is needed to tell which code is reachable.</param>
    public static void Run(Function function, Action<Invocation> finish, bool eager)
    {
        Dictionary<Block, Loop> loops = Loop.FindInnermost(function);
        int size = function.Size;
        foreach (Block block in function.Blocks.ToList())
        {
            var end = new Block();
            end.TakeExit(block);
            List<Node> nodes = block.Nodes;
            block.Nodes = [];
            var b = new Builder(function, block);
            (Node Call, Node[] Results)? inlined = null;
            foreach (Node node in nodes)
            {
                if (node.Op == Op.Result && node.Args[0] == inlined?.Call)
                {
                    node.Replacement = inlined.Value.Results[node.Value < 0 ? ^1 : (int)node.Value];
                    continue;
                }

                node.ResolveArgs();
                if (node.Op == Op.Call)
                {
                    finish(node.Call);
                    if (ShouldInline(node, loops.ContainsKey(block), size, eager))
                    {
                        size += node.Call.Callee.Size;
                        inlined = (node, Inline(b, node));
                        continue;
                    }
                }

                b.Block.Append(node);
            }

            b.Block.TakeExit(end);
        }
    }

    private static bool ShouldInline(Node call, bool inLoop, int callerSize, bool eager)
    {
        Function callee = call.Call.Callee;
        if (!callee.IsFinished || callee.Nodes.Any(node => node.Op == Op.StackAlloc))
        {
            return false;
        }

        // A helper that throws with the message that it is given: only the caller knows the constant.
        int size = callee.Size;
        if (
            size <= WorthIt
            && callee.Nodes.Any(node =>
                node.Op == Op.Fault && !Array.TrueForAll(node.Args, arg => arg.Op is Op.Const or Op.Blob)
            )
        )
        {
            return true;
        }

        int limit =
            callee.Inlining == Inlining.Never ? 0
            : callee.Inlining == Inlining.Always ? int.MaxValue
            : !eager ? 2
            : callerSize > LargestCaller ? Tiny
            : callee.Inlining == Inlining.Eager ? Asked
            : inLoop || call.Call.Origin is null || Array.Exists(call.Args, arg => arg.Op == Op.Slot) ? WorthIt
            : Small;
        return size <= limit;
    }

    /// <returns>The results, and then the fault code.</returns>
    private static Node[] Inline(Builder b, Node call)
    {
        (Function callee, Origin? origin, bool guarded) = call.Call;
        Function function = b.Function;
        var cloner = new Cloner(function);
        for (int i = 0; i < call.Args.Length; i++)
        {
            cloner.Substitute(callee.Parameter(i), call.Args[i]);
        }

        foreach (Node slot in callee.Nodes.SelectMany(node => node.Args).Where(arg => arg.Op == Op.Slot).Distinct())
        {
            cloner.Substitute(slot, function.NewSlot(((Slot)slot.Data!).Size));
        }

        int firstNew = function.Blocks.Count;
        List<Block> body = cloner.Clone(callee.Blocks);
        foreach (Node node in body.SelectMany(block => block.All))
        {
            node.Data = node.Data switch
            {
                Invocation site => site with { Origin = site.Origin?.Under(origin) },
                Fault fault => fault with { Origin = fault.Origin.Under(origin) },
                Access { Origin: { } store } access => access with { Origin = store.Under(origin) },
                Refusal refusal => refusal.At(origin),
                var other => other,
            };
        }

        b.Block.Jump(body[0]);
        if (guarded)
        {
            b.Block = function.NewBlock();
            Node fault = FaultRouting.Route(function, body, b.Block);
            b.Block.End(Op.Return, [.. callee.Results.Select(b.Zero), fault], []);
        }

        List<Block> returning = function.Blocks[firstNew..].FindAll(block => block.Exit.Op == Op.Return);
        b.Block = function.NewBlock();
        Node[] results = [.. callee.Results.Append(WasmType.I32).Select(Result)];
        returning.ForEach(block => block.Jump(b.Block));
        return results;

        Node Result(WasmType type, int index)
        {
            Node[] values = [.. returning.Select(block => block.Exit.Args.ElementAtOrDefault(index) ?? b.Int(0))];
            return values is [var only] ? only : b.Block.Append(new(Op.Phi, type, values));
        }
    }
}
