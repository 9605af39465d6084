using Mono.Cecil;
using Mono.Cecil.Cil;

namespace Treadle.Build.Kernels;

internal static class IlWriting
{
    public static ILProcessor Add(this ILProcessor il, OpCode code, object? operand = null)
    {
        var instruction = Instruction.Create(OpCodes.Nop);
        (instruction.OpCode, instruction.Operand) = (code, operand);
        il.Append(instruction);
        return il;
    }

    /// <summary>
    /// Puts code before a method's first instruction, which <paramref name="write"/> gets to branch to.
    /// </summary>
    public static void Prepend(this MethodBody body, Action<ILProcessor, Instruction> write)
    {
        var draft = new MethodDefinition("", default, body.Method.ReturnType);
        ILProcessor scratch = draft.Body.GetILProcessor(),
            il = body.GetILProcessor();
        Instruction first = body.Instructions[0];
        write(scratch, first);
        foreach (Instruction instruction in draft.Body.Instructions)
        {
            il.InsertBefore(first, instruction);
        }
    }
}
