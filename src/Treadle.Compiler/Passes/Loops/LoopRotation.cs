using Treadle.Compiler.Ir;

namespace Treadle.Compiler.Passes;

/// <summary>
/// Turns "while (test) body" into "if (test) do body while (test)", which takes one branch a round and not two.
/// </summary>
internal static class LoopRotation
{
    private const int LargestHeader = 12;

    public static void Run(Function function)
    {
        List<(Block Header, Block Preheader)> chosen =
        [
            .. Loop.FindCanonical(function).Where(ShouldRotate).Select(loop => (loop.Header, loop.Preheader)),
        ];
        Demoter.Isolate(function, chosen.Select(choice => (Block[])[choice.Header]));
        chosen.ForEach(choice =>
            choice.Preheader.Redirect(choice.Header, new Cloner(function).Clone([choice.Header])[0])
        );
    }

    private static bool ShouldRotate(Loop loop) =>
        loop.Header is { Exit.Op: Op.Branch, Nodes.Count: <= LargestHeader } header
        && !header.Successors.TrueForAll(loop.Contains)
        && loop.Latch != header
        && loop.Latch.Exit.Op == Op.Jump;
}
