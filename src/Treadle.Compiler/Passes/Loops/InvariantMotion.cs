using Treadle.Compiler.Ir;

namespace Treadle.Compiler.Passes;

/// <summary>Moves what is the same in every round out of its loop.</summary>
internal static class InvariantMotion
{
    private const int MostWritersCompared = 64;

    public static void Run(Function function)
    {
        foreach (Loop loop in Enumerable.Reverse(Loop.FindCanonical(function)))
        {
            Block preheader = loop.Preheader,
                latch = loop.Latch;
            List<Node> writers = [.. loop.Nodes.Where(node => node.WritesMemory)];
            foreach (Block block in loop.Blocks)
            {
                // Until its first effect, the header does only what was going to happen right after the preheader
                // anyway.
                bool runsAtOnce = block == loop.Header,
                    runsAlways = block.Dominates(latch);
                List<Node> nodes = block.Nodes;
                block.Nodes = new(nodes.Count);
                foreach (Node node in nodes)
                {
                    bool moves =
                        Array.TrueForAll(node.Args, loop.IsInvariant)
                        && node.Op switch
                        {
                            Op.Check => runsAtOnce,
                            Op.Load when !node.IsPure => (runsAtOnce || node.Args[0].Op == Op.Slot)
                                && writers.Count <= MostWritersCompared
                                && !writers.Exists(writer => Aliasing.MayClobber(writer, node)),
                            Op.HostMath => runsAlways,
                            _ => node.CanSpeculate,
                        };
                    (moves ? preheader : block).Append(node);
                    runsAtOnce &= moves || !node.HasEffect;
                }
            }
        }
    }
}
