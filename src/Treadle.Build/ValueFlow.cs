using Mono.Cecil;
using Mono.Cecil.Cil;
using Treadle.Compiler.Reading;

namespace Treadle.Build;

/// <summary>
/// An instruction that takes a value from the stack, as its operand number <paramref name="Operand"/>.
/// </summary>
internal readonly record struct Use(Instruction Instruction, int Operand);

/// <summary>Follows a value through the stack and the local variables of one method.</summary>
internal static class ValueFlow
{
    public static IEnumerable<Use> UsesOf(MethodDefinition method, Instruction producer)
    {
        // Depth counts the values that lie above ours.
        Stack<(Instruction At, int Depth)> todo = new([(producer.Next, 0)]);
        HashSet<(Instruction, int)> seen = [];
        while (todo.TryPop(out var state))
        {
            (Instruction at, int depth) = state;
            if (at is null || !seen.Add(state))
            {
                continue;
            }

            int pops = Pops(at);
            if (depth >= pops)
            {
                foreach (
                    Instruction next in at.OpCode.StackBehaviourPop == StackBehaviour.PopAll
                        ? []
                        : IlBody.Successors(at)
                )
                {
                    todo.Push((next, depth - pops + Pushes(at)));
                }
            }
            else if (at.OpCode.Code == Code.Dup)
            {
                todo.Push((at.Next, 0));
                todo.Push((at.Next, 1));
            }
            else if (depth == 0 && Variable(method, at, store: true) is { } variable)
            {
                foreach (Instruction load in Loads(method, at, variable))
                {
                    todo.Push((load.Next, 0));
                }
            }
            else
            {
                yield return new(at, pops - 1 - depth);
            }
        }
    }

    /// <summary>
    /// The loads that a store can reach. The compiler reuses temporaries, so not every load of the variable counts.
    /// </summary>
    private static IEnumerable<Instruction> Loads(MethodDefinition method, Instruction store, object variable)
    {
        Stack<Instruction> todo = new([store.Next]);
        HashSet<Instruction> seen = [];
        while (todo.TryPop(out Instruction? at))
        {
            if (at is null || !seen.Add(at) || variable.Equals(Variable(method, at, store: true)))
            {
                continue;
            }

            if (variable.Equals(Variable(method, at, store: false)))
            {
                yield return at;
            }

            // A state machine's field is still there when MoveNext is called again, and a handler sees what its try
            // block stored.
            IEnumerable<Instruction> handlers = method
                .Body.ExceptionHandlers.Where(handler =>
                    at.Offset >= handler.TryStart.Offset && at.Offset < handler.TryEnd.Offset
                )
                .Select(handler => handler.HandlerStart);
            foreach (
                Instruction next in (
                    variable is string && at.OpCode.Code == Code.Ret
                        ? [method.Body.Instructions[0]]
                        : IlBody.Successors(at)
                ).Concat(handlers)
            )
            {
                todo.Push(next);
            }
        }
    }

    /// <summary>
    /// The local that an instruction stores or loads. The locals of an async method are fields of its state machine.
    /// </summary>
    private static object? Variable(MethodDefinition method, Instruction at, bool store) =>
        (IlBody.CodeOf(at), store) switch
        {
            (Code.Stloc, true) or (Code.Ldloc, false) => IlBody.NumberOf(at),
            (Code.Stfld, true)
            or (Code.Ldfld, false)
                when method.Name == "MoveNext"
                    && at.Operand is FieldReference field
                    && field.DeclaringType.Name == method.DeclaringType.Name
                    && field.DeclaringType.Name.StartsWith('<') => field.Name,
            _ => null,
        };

    private static int Pops(Instruction at) =>
        at.OpCode.StackBehaviourPop switch
        {
            StackBehaviour.Pop0 or StackBehaviour.PopAll => 0,
            StackBehaviour.Varpop when at.Operand is IMethodSignature callee => callee.Parameters.Count
                + (callee.HasThis && at.OpCode.Code != Code.Newobj ? 1 : 0)
                + (at.OpCode.Code == Code.Calli ? 1 : 0),

            // The others are named after what they pop, as in Popref_popi_popi.
            var behaviour => behaviour.ToString().Split('_').Length,
        };

    private static int Pushes(Instruction at) =>
        at.OpCode.StackBehaviourPush switch
        {
            StackBehaviour.Push0 => 0,
            StackBehaviour.Push1_push1 => 2,
            StackBehaviour.Varpush => ((IMethodSignature)at.Operand).ReturnType is var type
            && (type is IModifierType modified ? modified.ElementType : type).MetadataType == MetadataType.Void
                ? 0
                : 1,
            _ => 1,
        };
}
