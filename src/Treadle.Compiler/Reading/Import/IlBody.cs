using Mono.Cecil;
using Mono.Cecil.Cil;

namespace Treadle.Compiler.Reading;

/// <summary>
/// A method's IL as basic blocks, with short and long forms of an instruction made alike. The IL is not changed.
/// </summary>
internal sealed class IlBody
{
    private readonly HashSet<Instruction> starts = [];
    private readonly List<(int Start, int End)> loops = [];

    public IlBody(MethodDefinition method)
    {
        foreach (Instruction at in method.Body.Instructions)
        {
            if (EndsBlock(at) || CallsGuard(at))
            {
                starts.UnionWith(Successors(at));
                starts.Add(at.Next);
                loops.AddRange(
                    Successors(at).Where(to => to?.Offset <= at.Offset).Select(to => (to.Offset, at.Offset))
                );
            }
        }

        foreach (ExceptionHandler handler in method.Body.ExceptionHandlers)
        {
            starts.UnionWith([handler.TryStart, handler.HandlerStart]);
        }
    }

    public static Code CodeOf(Instruction at) =>
        at.OpCode.Code switch
        {
            >= Code.Ldarg_0 and <= Code.Ldarg_3 or Code.Ldarg_S => Code.Ldarg,
            >= Code.Ldloc_0 and <= Code.Ldloc_3 or Code.Ldloc_S => Code.Ldloc,
            >= Code.Stloc_0 and <= Code.Stloc_3 or Code.Stloc_S => Code.Stloc,
            >= Code.Ldc_I4_M1 and <= Code.Ldc_I4_S => Code.Ldc_I4,
            >= Code.Br_S and <= Code.Blt_Un_S and var code => code + (Code.Br - Code.Br_S),
            Code.Ldarga_S => Code.Ldarga,
            Code.Starg_S => Code.Starg,
            Code.Ldloca_S => Code.Ldloca,
            Code.Leave_S => Code.Leave,
            var code => code,
        };

    /// <summary>
    /// The number in an <c>ldc.i4</c>, or the index of an instruction's local or argument, counting <c>this</c>.
    /// </summary>
    public static int NumberOf(Instruction at) =>
        at.Operand switch
        {
            ParameterDefinition parameter => parameter.Index + (parameter.Method.HasThis ? 1 : 0),
            VariableDefinition variable => variable.Index,
            sbyte small => small,
            int number => number,
            _ => at.OpCode.Code >= Code.Ldc_I4_M1
                ? at.OpCode.Code - Code.Ldc_I4_0
                : (at.OpCode.Code - Code.Ldarg_0) % 4,
        };

    /// <summary>Where control can go next, exceptions aside.</summary>
    public static Instruction[] Successors(Instruction at) =>
        at.OpCode.FlowControl switch
        {
            FlowControl.Branch => [(Instruction)at.Operand],
            FlowControl.Cond_Branch => at.Operand is Instruction[] cases
                ? [.. cases, at.Next]
                : [(Instruction)at.Operand, at.Next],
            FlowControl.Return or FlowControl.Throw => [],
            _ => [at.Next],
        };

    /// <summary>
    /// A guard ends its block, so that what it may throw is not taken for what the code after it is bound to.
    /// </summary>
    public static bool CallsGuard(Instruction at) =>
        at
            is {
                OpCode.Code: Code.Call,
                Operand: MethodReference { Name: "ThrowIfNull", DeclaringType.FullName: "System.ArgumentNullException" }
            };

    public bool MayRepeat(Instruction at) => loops.Exists(loop => loop.Start <= at.Offset && at.Offset < loop.End);

    public bool StartsBlock(Instruction at) => starts.Contains(at);

    public IEnumerable<Instruction> BlockFrom(Instruction start)
    {
        for (Instruction at = start; at is not null && (at == start || !StartsBlock(at)); at = at.Next)
        {
            yield return at;
        }
    }

    private static bool EndsBlock(Instruction at) =>
        at.OpCode.FlowControl
            is FlowControl.Branch
                or FlowControl.Cond_Branch
                or FlowControl.Return
                or FlowControl.Throw;
}
