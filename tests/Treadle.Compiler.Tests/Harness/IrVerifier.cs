using Treadle.Compiler.Ir;

namespace Treadle.Compiler.Tests.Harness;

/// <summary>Checks the rules of SSA form and the types of operands after each pass, so that a broken one is named before its damage shows.</summary>
internal static class IrVerifier
{
    /// <summary>Set TREADLE_TRACE to a part of a function's name to see it after each stage.</summary>
    private static readonly string? Traced = Environment.GetEnvironmentVariable("TREADLE_TRACE");

    public static void Check(string stage, Function function)
    {
        if (Traced is not null && function.Name.Contains(Traced, StringComparison.Ordinal))
        {
            Console.WriteLine($"-- {stage}\n{IrPrinter.Print(function)}");
        }

        // Freshly read code is not ordered yet.
        if (stage != "read" && Problem(function) is { } problem)
        {
            throw new InvalidOperationException($"After the stage \"{stage}\" of {function.Name}, {problem}.");
        }
    }

    private static string? Problem(Function function)
    {
        var defined = new HashSet<Node>();
        foreach (Block block in function.Blocks)
        {
            if (
                !block.Successors.TrueForAll(next =>
                    next.Predecessors.Contains(block) && (next.Index > block.Index || next.Dominates(block))
                )
            )
            {
                return $"an edge of block {block.Index} is one-sided or enters a loop from the side";
            }

            foreach (Node node in block.All)
            {
                if (
                    node.Block != block
                    || (node.Op != Op.Phi && !Array.TrueForAll(node.Args, arg => IsAvailable(arg, block)))
                )
                {
                    return $"a {node.Op} of block {block.Index} is misplaced or uses a value that does not dominate it";
                }

                if (!OperandTypes.AreRight(function, node))
                {
                    string types = string.Join(", ", node.Args.Select(arg => arg.Resolved.Type));
                    return $"a {node.Op} {node.Name} of block {block.Index} gives {node.Type} from ({types})";
                }

                defined.Add(node);
            }
        }

        return
            function
                .Blocks.SelectMany(block => block.Phis)
                .FirstOrDefault(phi =>
                    phi.Args.Length != phi.Block!.Predecessors.Count
                    || !phi
                        .Args.Zip(phi.Block.Predecessors)
                        .All(edge => edge.First.Type == phi.Type && IsAvailable(edge.First, edge.Second))
                )
                is { } broken
            ? $"a phi of block {broken.Block!.Index} does not match its predecessors"
            : null;

        bool IsAvailable(Node value, Block at) =>
            value.Resolved.IsLeaf || (defined.Contains(value.Resolved) && value.Resolved.Block!.Dominates(at));
    }
}
