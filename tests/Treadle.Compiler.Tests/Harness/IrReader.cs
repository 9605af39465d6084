using System.Globalization;
using System.Text.RegularExpressions;
using Treadle.Compiler.Ir;

namespace Treadle.Compiler.Tests.Harness;

/// <summary>Reads what <see cref="IrPrinter"/> writes, as far as tests of passes need: 32-bit arithmetic, memory, checks and branches.</summary>
internal sealed partial class IrReader
{
    private readonly Function function;
    private readonly Dictionary<string, Node> values = [];
    private readonly List<(Node Node, string[] Operands)> unlinked = [];

    private IrReader(string[] lines)
    {
        GroupCollection head = Head().Match(lines[0]).Groups;
        function = new(head["name"].Value, Types(head["parameters"].Value), Types(head["results"].Value));
        Array.ForEach(Array.FindAll(lines, IsLabel), _ => function.NewBlock());
        Block block = null!;
        foreach (string line in lines[1..])
        {
            if (IsLabel(line))
            {
                Block[] named = BlocksIn(line);
                block = named[0];
                block.Predecessors.AddRange(named[1..]);
            }
            else
            {
                Add(block, line);
            }
        }

        unlinked.ForEach(each => each.Node.Args = Array.ConvertAll(each.Operands, ValueOf));
        FlowGraph.Order(function);
    }

    public static Function Read(string text) => new IrReader(text.Split('\n', StringSplitOptions.TrimEntries)).function;

    private static bool IsLabel(string line) => line.StartsWith("block", StringComparison.Ordinal);

    private static string[] Items(string list) =>
        list.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    private static WasmType[] Types(string list) =>
        Array.ConvertAll(Items(list), name => Enum.Parse<WasmType>(name, ignoreCase: true));

    private static int Number(string text) => int.Parse(text, CultureInfo.InvariantCulture);

    [GeneratedRegex(@"^function (?<name>\w+)\((?<parameters>.*)\) -> \((?<results>.*)\)$")]
    private static partial Regex Head();

    [GeneratedRegex(
        @"^((?<name>v\d+) = )?(?<op>[a-z]+)(\.(?<type>\w+)(\+(?<offset>\d+))?| (?<fault>\w+) if)?(?<operands>.*?)(->.*)?$"
    )]
    private static partial Regex Operation();

    [GeneratedRegex(@"(?<=block)\d+")]
    private static partial Regex BlockNumber();

    private Block[] BlocksIn(string line) =>
        [.. BlockNumber().Matches(line).Select(found => function.Blocks[Number(found.Value)])];

    private void Add(Block block, string line)
    {
        GroupCollection parts = Operation().Match(line).Groups;
        Op op = Enum.Parse<Op>(parts["op"].Value, ignoreCase: true);
        WasmType type = parts["name"].Success ? Types(parts["type"].Value)[0] : WasmType.Void;
        Node node = op switch
        {
            Op.Load or Op.Store => new(
                op,
                type,
                [],
                Number(parts["offset"].Value),
                new Access(Enum.Parse<Scalar>(parts["type"].Value))
            ),
            Op.Check => new(op, type, [], (int)Enum.Parse<FaultCode>(parts["fault"].Value)),
            _ => new(op, type, []),
        };

        if (op >= Op.Jump)
        {
            block.SetExit(op, []);
            block.Successors.AddRange(BlocksIn(line));
            node = block.Exit;
        }
        else
        {
            values[parts["name"].Value] = block.Append(node);
        }

        unlinked.Add((node, Items(parts["operands"].Value)));
    }

    private Node ValueOf(string operand) =>
        operand[0] switch
        {
            'v' => values[operand],
            'p' => function.Parameter(Number(operand[1..])),
            _ => function.Leaf(Op.Const, WasmType.I32, Number(operand)),
        };
}
