using Treadle.Compiler.Diagnostics;
using Treadle.Compiler.Ir;
using Treadle.Compiler.Reading;

namespace Treadle.Compiler.Linking;

/// <summary>
/// The function that the host calls. Its frame holds the address of each argument, and then that of the result.
/// </summary>
internal static class EntryPoint
{
    public static Function Build(Compilation compilation, KernelEntry entry)
    {
        ClrMethod method = entry.Method;
        ClrType result = method.Return;
        bool isArray = result is { Rank: 1, Element: { IsValueType: true, Layout.Holds: Holds.Number } };
        if (result.Layout.Holds == Holds.Object && !isArray)
        {
            throw Refusals.Signature(
                $"return {result}",
                "Return numbers, a struct of numbers or a one-dimensional array of those, or fill an array that the caller passes in."
            );
        }

        var root = new Function((entry.Delegates?.Values.FirstOrDefault() ?? method).ToString(), [WasmType.I32], [])
        {
            StoresReferences = true,
        };
        var b = new Builder(root, root.NewBlock());
        var values = new Values(compilation, b);
        Node AddressOf(int index) => b.Load(new Access(Scalar.I32, Holds.Pointer), root.Parameter(0), 4 * index);
        Operand returned = values.Call(
            method,
            [.. method.Parameters.Select((type, i) => values.Load(type, AddressOf(i)))]
        );
        if (result.Kind != TypeKind.Void)
        {
            // An array goes back as a number: the host makes a real one of it if the kernel created it.
            values.Store(isArray ? compilation.Types.Int32 : result, AddressOf(method.Parameters.Length), returned);
        }

        b.Block.End(Op.Return, [], []);
        return root;
    }
}
