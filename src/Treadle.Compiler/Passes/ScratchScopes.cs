using Treadle.Compiler.Ir;

namespace Treadle.Compiler.Passes;

/// <summary>
/// Releases the arrays that a function, or one round of a loop, has created, when nothing can refer to them any more.
/// Without this a small temporary array in a hot loop would use up the memory.
/// </summary>
internal static class ScratchScopes
{
    public static void Run(Function function)
    {
        function.KeepsScratch = function.Nodes.Any(Allocates);
        if (!function.KeepsScratch)
        {
            return;
        }

        foreach (
            Loop loop in Loop.FindCanonical(function).Where(loop => loop.Nodes.Any(Allocates) && !CarriesArrays(loop))
        )
        {
            // On entry to each round: the latch may also lead out of the loop, to code that uses the last round's
            // arrays.
            Release(function, loop.Header, 0, Mark(function, loop.Preheader, loop.Preheader.Nodes.Count));
        }

        if (!function.StoresReferences && !function.ReturnsReferences)
        {
            Node[] mark = Mark(function, function.Blocks[0], 0);
            function
                .Blocks.FindAll(block => block.Exit.Op == Op.Return)
                .ForEach(block => Release(function, block, block.Nodes.Count, mark));
            function.KeepsScratch = false;
        }
    }

    // A function that is still being compiled, as in recursion, may turn out to create the arrays that it hands back.
    private static bool Allocates(Node node) =>
        node.Op == Op.HostScratch
        || (
            node is { Op: Op.Call, Call.Callee: var callee }
            && (callee.IsFinished ? callee.KeepsScratch : callee.StoresReferences || callee.ReturnsReferences)
        );

    // Whether an array made in one round can reach the next: in a variable, or by way of memory older than the round.
    private static bool CarriesArrays(Loop loop)
    {
        var fresh = new HashSet<Node>(loop.Nodes.Where(Allocates));
        for (int count = -1; count != fresh.Count; )
        {
            count = fresh.Count;
            fresh.UnionWith([
                .. loop
                    .Blocks.SelectMany(block => block.All)
                    .Where(node =>
                        !node.IsComparison
                        && Array.Exists(node.Args, fresh.Contains)
                        && (node.Op == Op.Call || node.Type == WasmType.I32)
                        && (node.Op != Op.Load || node.Access.Holds != Holds.Number)
                        && (node.Op != Op.Result || node.Args[0].Call.Callee.ReturnsReferences)
                    ),
            ]);
        }

        return loop.Header.Phis.Exists(fresh.Contains)
            || loop.Nodes.Any(node =>
                node.Op switch
                {
                    Op.Store
                    or Op.Copy
                        when Aliasing.Allocation(node.Args[0]) is { Op: Op.Sized } array
                            && loop.Contains(array.Block) => false,
                    Op.Store => fresh.Contains(node.Args[1]),
                    Op.Copy => node.Access.Holds != Holds.Number,
                    Op.Call => fresh.Contains(node) && node.Call.Callee.StoresReferences,
                    _ => false,
                }
            );
    }

    private static Node[] Mark(Function function, Block block, int index) =>
        Insert(function, block, index, b => [b.GetGlobal(Global.ScratchNext), b.GetGlobal(Global.ScratchEnd)]);

    private static void Release(Function function, Block block, int index, Node[] mark) =>
        Insert(function, block, index, b =>
        {
            b.SetGlobal(Global.ScratchNext, mark[0]);
            b.SetGlobal(Global.ScratchEnd, mark[1]);
            return mark;
        });

    private static Node[] Insert(Function function, Block block, int index, Func<Builder, Node[]> emit)
    {
        List<Node> rest = block.Nodes[index..];
        block.Nodes.RemoveRange(index, rest.Count);
        Node[] result = emit(new(function, block));
        block.Nodes.AddRange(rest);
        return result;
    }
}
