using Treadle.Compiler.Diagnostics;
using Treadle.Compiler.Ir;

namespace Treadle.Compiler.Passes;

/// <summary>Replaces calls by the bodies of their callees, which are finished first.</summary>
internal static class Inliner
{
    /// <param name="finish">Compiles a callee, unless it is finished or being compiled.</param>
    /// <param name="rule">One of the <see cref="InliningRules"/>.</param>
    /// <returns>Whether anything was inlined.</returns>
    public static bool Run(Function function, Action<Function> finish, Func<CallPlace, int> rule)
    {
        bool changed = false;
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
                    finish(node.Call.Callee);
                    bool isCold = end.Exit.Op is Op.Throw or Op.Abort or Op.Refuse;
                    if (ShouldInline(new(node, function, size, loops.ContainsKey(block), isCold), rule))
                    {
                        changed = true;
                        size += node.Call.Callee.Size;
                        inlined = (node, Inline(b, node));
                        continue;
                    }
                }

                b.Block.Append(node);
            }

            b.Block.TakeExit(end);
        }

        return changed;
    }

    private static bool ShouldInline(CallPlace place, Func<CallPlace, int> rule) =>
        place.Callee.IsFinished
        && place.Callee.Size <= rule(place)
        && !place.Callee.Nodes.Any(node => node.Op == Op.StackAlloc);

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
