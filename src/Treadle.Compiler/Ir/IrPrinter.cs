using System.Globalization;
using System.Text;

namespace Treadle.Compiler.Ir;

/// <summary>Prints a function, at any stage.</summary>
internal static class IrPrinter
{
    public static string Print(Function function)
    {
        var numbers = new Dictionary<object, int>();
        var text = new StringBuilder();
        text.AppendLine(
            CultureInfo.InvariantCulture,
            $"function {function.Name}({Types(function.Parameters)}) -> ({Types(function.Results)})"
        );
        foreach (Block block in function.Blocks)
        {
            text.AppendLine($"{Label(block)}: {List(block.Predecessors.Select(Label), "from ")}".TrimEnd());
            foreach (Node node in block.All)
            {
                string target = node.Type != WasmType.Void || node.Op == Op.Call ? $"{Operand(node)} = " : "";
                string targets = node == block.Exit ? List(block.Successors.Select(Label), "-> ") : "";
                string operands = List(node.Args.Select(Operand), " ");
                text.AppendLine($"  {target}{Describe(node)}{operands} {targets}".TrimEnd());
            }
        }

        return text.ToString();

        int Number(object item) => numbers.TryGetValue(item, out int number) ? number : numbers[item] = numbers.Count;

        string Label(Block block) => $"block{function.Blocks.IndexOf(block)}";

        string Operand(Node node) =>
            (node = node.Resolved).Op switch
            {
                Op.Const => node.Type.IsFloat()
                    ? Evaluator.Real(node).ToString("0.0###########", CultureInfo.InvariantCulture)
                    : node.Value.ToString(CultureInfo.InvariantCulture),
                Op.Param => $"p{node.Value}",
                Op.Slot => $"slot{Number(node)}",
                Op.Blob => $"data{Number(node)}",
                _ => $"v{Number(node)}",
            };
    }

    private static string Types(IEnumerable<WasmType> types) => string.Join(", ", types.Select(type => type.Name()));

    private static string List(IEnumerable<string> items, string prefix) =>
        string.Join(", ", items) is { Length: > 0 } joined ? prefix + joined : "";

    private static string Describe(Node node)
    {
        string name = node.Op.ToString().ToLowerInvariant();
        return node.Op switch
        {
            Op.Wasm or Op.Atomic => node.Name!,
            Op.Load or Op.Store => $"{name}.{node.Access.Scalar}+{node.Value}",
            Op.Call => $"call {node.Call.Callee.Name}",
            Op.Check => $"check {(FaultCode)node.Value} if",
            Op.Vector or Op.Shuffle => $"{name} {node.Data:x32}",
            Op.Extract or Op.Replace => $"{name}.{node.Lane}[{node.Value}]",
            Op.Result => $"result[{node.Value}]",
            Op.Copy or Op.Fill => name,
            _ => node.Data is not null ? $"{name} {node.Data}"
            : node.Type == WasmType.Void ? name
            : $"{name}.{node.Type.Name()}",
        };
    }
}
