using Treadle.Compiler.Ir;

namespace Treadle.Compiler.Passes;

/// <summary>
/// An integer that a loop only accumulates, by an operation whose order does not matter. Each lane can then keep its
/// own.
/// </summary>
/// <param name="Op">Add, And, Or or Xor; or Select, for a minimum or a maximum.</param>
internal sealed record Reduction(Loop Loop, Node Phi, Op Op)
{
    public static Reduction? Find(Loop loop, Node phi)
    {
        var chain = new HashSet<Node> { phi };
        List<Node> steps = [.. loop.Nodes.Where(node => Array.Exists(node.Args, chain.Contains) && chain.Add(node))];
        Node next = loop.Next(phi);
        if (
            !phi.Type.IsInteger()
            || !chain.Contains(next)
            || loop.Header.Exit.Args.Any(chain.Contains)
            || loop.Header.Phis.Exists(other => other != phi && chain.Contains(loop.Next(other)))
        )
        {
            return null;
        }

        if (
            steps
                is [
                    { Op: Op.Lt or Op.Le or Op.LtU or Op.LeU } test,
                    { Op: Op.Select, Args: [var x, var y, var condition] } choice,
                ]
            && choice == next
            && condition == test
            && x != y
            && test.Args.Contains(x)
            && test.Args.Contains(y)
        )
        {
            return new(loop, phi, Op.Select);
        }

        Op op = steps.Select(step => step.Op).FirstOrDefault(found => found is Op.And or Op.Or or Op.Xor, Op.Add);
        return steps.TrueForAll(step =>
            step.Op == Op.Select
                ? chain.Contains(step.Args[0]) && chain.Contains(step.Args[1]) && !chain.Contains(step.Args[2])
                : (step.Op == op && step.Args.Count(chain.Contains) == 1)
                    || (op == Op.Add && step.Op == Op.Sub && !chain.Contains(step.Args[1]))
        )
            ? new(loop, phi, op)
            : null;
    }

    /// <summary>Gives the vector phis their arguments, and combines their lanes after the loop.</summary>
    public Node Close(Builder before, Builder after, Node[] phis, Node[] last)
    {
        Scalar lane = Phi.Type.ToScalar();
        Node total = Loop.Initial(Phi);
        Node start = before.Splat(lane, Op is Op.Add or Op.Xor ? before.Zero(Phi.Type) : total);
        for (int part = 0; part < phis.Length; part++)
        {
            phis[part].Args = [start, last[part]];
            for (int i = 0; i < 16 / lane.Size(); i++)
            {
                total = Combine(after, total, after.Extract(lane, last[part], i));
            }
        }

        return total;
    }

    private Node Combine(Builder b, Node total, Node value)
    {
        if (Op != Op.Select)
        {
            return b.Binary(Op, total, value);
        }

        Node choice = Loop.Next(Phi),
            test = choice.Args[2];
        Node For(Node original) => original == Phi ? total : value;
        return b.Select(
            b.Binary(test.Op, For(test.Args[0]), For(test.Args[1])),
            For(choice.Args[0]),
            For(choice.Args[1])
        );
    }
}
