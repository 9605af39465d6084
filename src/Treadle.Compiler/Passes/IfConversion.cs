using Treadle.Compiler.Ir;

namespace Treadle.Compiler.Passes;

/// <summary>
/// Turns a branch that only chooses between cheap values into a select, which cannot be mispredicted.
/// </summary>
internal static class IfConversion
{
    private const int LargestArm = 2;
    private const int MostSelects = 3;

    public static bool Run(Function function)
    {
        bool changed = false;
        foreach (Block block in function.Blocks.Where(block => block.Exit.Op == Op.Branch))
        {
            (Block yes, Block no) = (block.Successors[0], block.Successors[1]);
            Block join = IsArm(yes) ? yes.Successors[0] : yes;
            if (yes == no || join != (IsArm(no) ? no.Successors[0] : no) || join.Index <= block.Index)
            {
                continue;
            }

            Node[] whenTrue = join.PhiArgumentsFrom(yes == join ? block : yes),
                whenFalse = join.PhiArgumentsFrom(no == join ? block : no);
            if (whenTrue.Where((value, i) => value != whenFalse[i]).Count() > MostSelects)
            {
                continue;
            }

            foreach (Block arm in new[] { yes, no }.Where(arm => arm != join))
            {
                arm.Nodes.ForEach(node => block.Append(node));
                arm.Nodes.Clear();
            }

            var b = new Builder(function, block);
            Node[] chosen = [.. whenTrue.Zip(whenFalse, (x, y) => b.Select(block.Exit.Args[0], x, y))];
            block.KeepSuccessor(0);
            block.Redirect(yes, join, chosen);
            changed = true;
        }

        return changed;
    }

    private static bool IsArm(Block block) =>
        block is { Predecessors.Count: 1, Phis: [], Exit.Op: Op.Jump, Nodes.Count: <= LargestArm }
        && block.Nodes.TrueForAll(node =>
            node.CanSpeculate
            && node.Op is not (Op.Div or Op.DivU or Op.Rem or Op.RemU or Op.HostMath or Op.Load)
            && node.Name?.EndsWith("sqrt", StringComparison.Ordinal) != true
        );
}
