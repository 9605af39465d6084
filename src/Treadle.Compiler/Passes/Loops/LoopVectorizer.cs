using Treadle.Compiler.Ir;

namespace Treadle.Compiler.Passes;

/// <summary>
/// Puts a SIMD copy in front of a loop that works on consecutive elements. The original finishes the rounds that do not
/// fill a vector, and runs alone if the arrays overlap. Results never change: floating-point sums are not reordered.
/// </summary>
internal sealed class LoopVectorizer
{
    private const int LargestLoop = 200;
    private const int MostOverlapTests = 40;

    // The narrowest lanes that the integers fit in do the most at once. A loop over doubles needs the last if it also
    // has floats or integers.
    private static readonly (int IntBytes, int LeastWidth)[] Layouts = [(1, 2), (2, 2), (4, 2), (4, 4)];

    private readonly Function function;
    private readonly Loop loop;
    private readonly CountedLoop counted;
    private readonly List<Node> accesses;
    private readonly List<Reduction> reductions = [];

    private LoopVectorizer(Function function, Loop loop, CountedLoop counted)
    {
        (this.function, this.loop, this.counted) = (function, loop, counted);
        accesses = [.. loop.Nodes.Where(node => node.Op is Op.Load or Op.Store)];
    }

    public static void Run(Function function)
    {
        foreach (Loop loop in Loop.FindCanonical(function).Where(IsStraight))
        {
            if (CountedLoop.Analyze(function, loop) is { } counted)
            {
                new LoopVectorizer(function, loop, counted).Try();
            }
        }
    }

    private static bool IsStraight(Loop loop) =>
        loop.Blocks is [var header, { Exit.Op: Op.Jump } body]
        && loop.Size <= LargestLoop
        && !header.Nodes.Exists(node => node.HasEffect)
        && body.Nodes.TrueForAll(node => !node.HasEffect || node.Op == Op.Store);

    private void Try()
    {
        foreach (Node phi in loop.Header.Phis.Where(phi => counted.Affine(phi) is null))
        {
            if (Reduction.Find(loop, phi) is not { } reduction)
            {
                return;
            }

            reductions.Add(reduction);
        }

        bool consecutive = accesses.TrueForAll(access =>
            Stride(access) == access.Access.Scalar.Size() || (access.Op == Op.Load && Stride(access) == 0)
        );
        if (
            !consecutive
            || accesses.TrueForAll(access => Stride(access) == 0)
            || (reductions.Count == 0 && !accesses.Exists(access => access.Op == Op.Store))
            || Pairs().Count() > MostOverlapTests
        )
        {
            return;
        }

        foreach ((int intBytes, int leastWidth) in Layouts)
        {
            var body = new VectorBody(function, loop, counted, intBytes);
            if (body.TryEmit(reductions, leastWidth))
            {
                Connect(body);
                return;
            }
        }
    }

    private long? Stride(Node access) =>
        counted.Affine(access.Args[0]) is { Stride: { IsConst: true } stride } ? stride.Value : null;

    private Node Start(Node access) => counted.Before.Add(counted.Affine(access.Args[0])!.Value.Start, access.Value);

    private IEnumerable<(Node Store, Node Other)> Pairs() =>
        from store in accesses.Index()
        from other in accesses.Index()
        where
            store.Item.Op == Op.Store
            && (other.Item.Op == Op.Load || other.Index < store.Index)
            && Aliasing.MayShareObject(store.Item, other.Item)
        select (store.Item, other.Item);

    /// <summary>Holds if doing several rounds at once cannot change what either access sees.</summary>
    private Node AreIndependent(Node store, Node other, int width, Node rounds)
    {
        Builder b = counted.Before;
        Node distance = b.Binary(Op.Sub, Start(other), Start(store));
        Node Extent(Node access) =>
            Stride(access) == 0 ? b.Int(access.Access.Scalar.Size())
            : Stride(store) == Stride(other) ? b.Int(width * access.Access.Scalar.Size())
            : b.Binary(Op.Mul, rounds, Stride(access)!.Value);
        Node apart = b.Binary(
            Op.And,
            b.Binary(Op.LeU, Extent(store), distance),
            b.Binary(Op.LeU, Extent(other), b.Binary(Op.Sub, b.Int(0), distance))
        );
        return Stride(store) == Stride(other) ? b.Binary(Op.Or, apart, b.Not(distance)) : apart;
    }

    private void Connect(VectorBody body)
    {
        Builder b = counted.Before;
        Block preheader = loop.Preheader,
            header = loop.Header;
        Node rounds = b.Binary(Op.And, b.Add(b.Resize(WasmType.I32, counted.LastRound, false), 1), -body.Width);
        Node worthIt = b.Binary(
            Op.And,
            counted.IsRegular,
            b.Binary(Op.LtU, b.Add(counted.LastRound, 1 - body.Width), 1 << 27)
        );
        Node safe = Pairs()
            .Aggregate(worthIt, (all, pair) =>
                b.Binary(Op.And, all, AreIndependent(pair.Store, pair.Other, body.Width, rounds))
            );

        function.Blocks.Add(body.Block);
        var inside = new Builder(function, body.Block);
        var after = new Builder(function, function.NewBlock());
        Node next = inside.Add(body.Progress, body.Width * body.Unit),
            end = b.Binary(Op.Mul, rounds, body.Unit);
        body.Progress.Args = [b.Int(0), next];
        Node[] initial = header.PhiArgumentsFrom(preheader);
        Node[] resumed =
        [
            .. header.Phis.Select(phi =>
                reductions.Find(reduction => reduction.Phi == phi) is { } reduction
                    ? reduction.Close(b, after, body.Of(phi), body.Of(loop.Next(phi)))
                    : after.Add(loop.Initial(phi), after.Binary(Op.Mul, rounds, counted.Affine(phi)!.Value.Stride))
            ),
        ];

        preheader.Branch(safe, body.Block, header);
        body.Block.Branch(inside.Binary(Op.Ne, next, end), body.Block, after.Block);
        after.Block.Jump(header);
        for (int i = 0; i < initial.Length; i++)
        {
            header.Phis[i].Args = [.. header.Phis[i].Args, initial[i], resumed[i]];
        }
    }
}
