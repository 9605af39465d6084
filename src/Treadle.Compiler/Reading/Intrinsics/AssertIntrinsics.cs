using Treadle.Compiler.Ir;

namespace Treadle.Compiler.Reading;

/// <summary>
/// <c>Debug.Assert</c>, and the throw that C# adds to a switch expression. Neither gets to format its message.
/// </summary>
internal static class AssertIntrinsics
{
    public static Operand? TryEmit(Values values, ClrMethod method, Operand[] args)
    {
        Builder b = values.B;
        switch (method.Name)
        {
            case "Assert" or "Fail":
                b.Check(method.Name == "Fail" ? b.Bool(true) : b.Not(args[0].Node), FaultCode.InvalidOperation);
                return Operand.Nothing;
            case ".ctor":
                // An interpolated message asks its handler whether to go on.
                b.Store(new(Scalar.U8), args[^1].Node, 0, b.Bool(false));
                return Operand.Nothing;
            default:
                return null;
        }
    }

    public static bool IsUnmatchedSwitch(ClrMethod method) =>
        method is { Name: "ThrowSwitchExpressionException", Owner.FullName: "<PrivateImplementationDetails>" };

    public static Operand ThrowUnmatched(Values values)
    {
        ClrType type = values.Types.Framework("System.Runtime.CompilerServices.SwitchExpressionException");
        ClrMethod constructor = values.Types.Method(
            type,
            type.Definition!.Methods.First(found => found is { IsConstructor: true, HasParameters: false }),
            []
        );
        values.B.Block.End(
            Op.Throw,
            [values.B.Emit(Op.Fault, WasmType.I32, [], 0, new Fault(constructor, values.Origin!))],
            []
        );
        return Operand.Nothing;
    }
}
