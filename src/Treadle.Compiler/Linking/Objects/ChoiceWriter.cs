using Treadle.Compiler.Ir;
using Treadle.Compiler.Objects;
using Treadle.Compiler.Reading;

namespace Treadle.Compiler.Linking;

/// <summary>
/// Writes the body of a <see cref="Choice"/>: tests of a number, which lead to direct calls that can be inlined.
/// </summary>
internal sealed class ChoiceWriter(Function function, Numbering numbering)
{
    private const int MostRangesCompared = 3;

    // A table takes a byte for each number in its span, and a comparison about ten.
    private const int NumbersPerRange = 12;

    private readonly Builder b = new(function, function.NewBlock());

    public void Write(Choice choice, IReadOnlyDictionary<object, Function?> cases)
    {
        Node first = function.Parameter(0);
        List<(int Number, Function? Target)> numbered =
        [
            .. cases.Select(each => (NumberOf(each.Key), each.Value)).OrderBy(each => each.Item1),
        ];
        if (choice is TypeTest)
        {
            WriteTest(first, numbered.ConvertAll(each => each.Number));
        }
        else if (numbered.Count == 0)
        {
            b.Block.End(Op.Abort, [b.Int((int)FaultCode.Trap)], []);
        }
        else
        {
            // No other number can come, so each run of cases with one target is a range that reaches to the next.
            Node[] arguments =
            [
                .. Enumerable
                    .Range(0, function.Parameters.Count)
                    .Skip(choice is ChoiceByType ? 0 : 1)
                    .Select(function.Parameter),
            ];
            Dictionary<Function, Block> calls = numbered
                .Select(each => each.Target!)
                .Distinct()
                .ToDictionary(target => target, target => CallOf(target, arguments));
            (int, Block)[] ranges =
            [
                .. numbered
                    .Where((each, i) => i == 0 || each.Target != numbered[i - 1].Target)
                    .Select(each => (each.Number, calls[each.Target!])),
            ];
            Choose(b.Block, choice is ChoiceByType ? b.TypeIdOf(first) : first, ranges);
        }
    }

    private int NumberOf(object key) =>
        key switch
        {
            ClrType type => numbering.Ids[type],
            Function target => numbering.CodeOf(target),
            _ => (int)key,
        };

    private Block CallOf(Function target, Node[] arguments)
    {
        var call = new Builder(function, function.NewBlock());
        call.Block.End(Op.Return, call.Call(new(target, null), [.. arguments]), []);
        return call.Block;
    }

    private void Choose(Block block, Node number, (int Start, Block Call)[] ranges)
    {
        b.Block = block;
        (int first, int last) = (ranges[0].Start, ranges[^1].Start);
        if (ranges.Length == 1)
        {
            block.Jump(ranges[0].Call);
        }
        else if (ranges.Length > MostRangesCompared && last - first <= ranges.Length * NumbersPerRange)
        {
            IEnumerable<Block> table = Enumerable
                .Range(first, last - first + 1)
                .Select(each => Array.FindLast(ranges, range => range.Start <= each).Call);
            block.End(Op.Switch, [b.Add(number, -first)], table);
        }
        else
        {
            int middle = ranges.Length / 2;
            (Block below, Block above) = (function.NewBlock(), function.NewBlock());
            block.Branch(b.Binary(Op.Lt, number, ranges[middle].Start), below, above);
            Choose(below, number, ranges[..middle]);
            Choose(above, number, ranges[middle..]);
        }
    }

    private void WriteTest(Node instance, List<int> passing)
    {
        List<(int First, int Last)> ranges = [];
        foreach (int id in passing)
        {
            bool continues = ranges.Count > 0 && ranges[^1].Last == id - 1;
            ranges.Add((continues ? ranges[^1].First : id, id));
            ranges.RemoveRange(ranges.Count - (continues ? 2 : 0), continues ? 1 : 0);
        }

        // Reading through null is harmless here, and saves a branch.
        Node exists = b.Binary(Op.Ne, instance, 0);
        Node number = b.TypeIdOf(instance);
        Node passes =
            ranges.Count <= MostRangesCompared
                ? ranges.Aggregate(b.Bool(false), (any, range) => b.Binary(Op.Or, any, IsWithin(number, range)))
                : LookUp(b.Select(exists, number, b.Int(0)), passing);
        b.Block.End(Op.Return, [b.Binary(Op.And, exists, passes)], []);
    }

    private Node IsWithin(Node number, (int First, int Last) range) =>
        range.First == range.Last
            ? b.Binary(Op.Eq, number, range.First)
            : b.Binary(Op.LeU, b.Add(number, -range.First), range.Last - range.First);

    private Node LookUp(Node number, List<int> passing)
    {
        byte[] table = new byte[numbering.LastConstructed + 1];
        passing.ForEach(id => table[id] = 1);
        return b.Load(Scalar.U8, b.Add(b.Address(new(table)), number));
    }
}
