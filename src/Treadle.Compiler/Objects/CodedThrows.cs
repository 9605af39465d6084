using Treadle.Compiler.Ir;
using Treadle.Compiler.Reading;

namespace Treadle.Compiler.Objects;

/// <summary>
/// A call of one of the framework's throw helpers with constant arguments becomes a fault code. So the test before it
/// is a check like any other, which passes can prove or move. The helper runs only if the fault is caught or ends the
/// call.
/// </summary>
internal sealed class CodedThrows
{
    /// <summary>Unusual enough that the linker can tell which codes are used from the program's constants.</summary>
    private const int FirstCode = 0x1B00;

    private readonly Dictionary<(ClrMethod, string), int> codes = [];

    /// <summary>For each code, the function that throws its exception.</summary>
    public Dictionary<int, Function> Throwers { get; } = [];

    /// <summary>
    /// Such a method looks its words up in a long table, of which its caller's constant leaves one line.
    /// </summary>
    public static bool ChoosesMessage(ClrMethod method) =>
        method.IsFramework
        && method.Definition.Parameters.Any(parameter =>
            parameter.ParameterType.Name is "ExceptionArgument" or "ExceptionResource"
        );

    public Operand? TryEmit(Values outer, ClrMethod method, Operand[] args)
    {
        bool mayBeHelper =
            method.Name.StartsWith("Throw", StringComparison.Ordinal)
            && method.Definition is { HasThis: false, HasBody: true };
        if (
            !mayBeHelper
            || outer.Origin is not { } origin
            || origin.Method.Owner.Name == "ThrowHelper"
            || !Array.TrueForAll(args, IsConstant)
            || !FrameworkThrows.AlwaysThrows(outer.Compilation, method)
        )
        {
            return null;
        }

        Node[] constants = outer.Arguments(method, args);
        (ClrMethod, string) key = (
            method,
            string.Join('\0', constants.Select(node => (node.Data as Blob)?.Text ?? $"#{node.Value}"))
        );
        if (!codes.TryGetValue(key, out int code))
        {
            codes[key] = code = FirstCode + codes.Count;
            Throwers[code] = outer.Compilation.Generate(key, method.ToString(), [], outer.Types.Void, (values, _) =>
            {
                Function function = values.B.Function;
                values.CallDirectly(
                    method,
                    [.. constants.Select(node => (Operand)function.Leaf(node.Op, node.Type, node.Value, node.Data))]
                );
                return Operand.Nothing;
            });
        }

        outer.B.Block.End(Op.Throw, [outer.B.Int(code)], []);
        return Operand.Nothing;
    }

    private static bool IsConstant(Operand value) =>
        value is not (Boxed or Token or MethodAddress)
        && value.Parts is [{ IsConst: true } or { Data: Blob { Text: not null } }];
}
