using Treadle.Compiler.Ir;

namespace Treadle.Compiler.Passes;

/// <summary>Unrolls a short loop with a constant count completely, so that its indices become constants.</summary>
internal static class LoopUnrolling
{
    private const int MostRounds = 32;
    private const int LargestResult = 400;
    private const int LargestFunction = 12_000;

    public static bool Run(Function function)
    {
        var chosen = new List<(Loop Loop, Block Preheader, Block Latch, int Rounds)>();
        int room = LargestFunction - function.Size;
        foreach (Loop loop in Loop.FindCanonical(function).Where(loop => loop.IsInnermost))
        {
            if (
                CountedLoop.Analyze(function, loop)
                    is { IsRegular.IsConst: true, LastRound: { IsConst: true, Value: < MostRounds } last }
                && (last.Value + 1) * loop.Size is var size and <= LargestResult
                && (room -= (int)size) > 0
            )
            {
                chosen.Add((loop, loop.Preheader, loop.Latch, (int)last.Value + 1));
            }
        }

        Demoter.Isolate(function, chosen.Select(choice => choice.Loop.Blocks));
        foreach ((Loop loop, Block preheader, Block latch, int rounds) in chosen)
        {
            // The copies go in front of the loop, of which only the last test is left.
            (Block from, Block to) = (preheader, loop.Header);
            for (int i = 0; i < rounds; i++)
            {
                var cloner = new Cloner(function);
                cloner.Clone(loop.Blocks);
                from.Redirect(to, cloner[loop.Header]);
                (from, to) = (cloner[latch], cloner[loop.Header]);
            }

            from.Redirect(to, loop.Header);
            loop.Header.KeepSuccessor(loop.Contains(loop.Header.Successors[0]) ? 1 : 0);
        }

        return chosen.Count > 0;
    }
}
