using Mono.Cecil;
using Mono.Cecil.Cil;
using Treadle.Compiler.Diagnostics;
using Treadle.Compiler.Ir;
using Treadle.Compiler.Objects;
using Instruction = Mono.Cecil.Cil.Instruction;

namespace Treadle.Compiler.Reading;

// The instructions on objects, in a kernel that has a heap.
internal sealed partial class MethodImporter
{
    private bool ReadHeap(Code code, Instruction at)
    {
        if (code == Code.Calli)
        {
            CallPointer((CallSite)at.Operand);
            return true;
        }

        Operand? result = code switch
        {
            Code.Newobj => NewOnHeap((MethodReference)at.Operand),
            Code.Box when TypeOf(at).IsNullable && IsOnlyTested(at.Next) => HasValue(TypeOf(at), stack.Pop()),
            Code.Box => values.Box(TypeOf(at), stack.Pop()),
            Code.Isinst => values.As(TypeOf(at).WithoutNullable, stack.Pop()),
            Code.Castclass => values.Cast(TypeOf(at), stack.Pop()),
            Code.Unbox_Any => values.Unbox(TypeOf(at), stack.Pop()),
            Code.Unbox => new(TypeOf(at).ByRef(), values.AddressInBox(TypeOf(at), stack.Pop())),
            Code.Ldftn or Code.Ldvirtftn => AddressOf(at),
            Code.Ldtoken when at.Operand is TypeReference type => values.TypeOf(
                IsOpen(type) ? values.Types.Open(type) : TypeOf(at)
            ),
            _ => null,
        };
        if (result is null)
        {
            return ReadObject(code, at);
        }

        stack.Push(result);
        return true;

        static bool IsOpen(TypeReference type) =>
            type is not (TypeSpecification or GenericParameter) && type.Name.Contains('`');
    }

    /// <summary>The value as a plain reference, if it is a box or a token that has not been made yet.</summary>
    private Operand Settled(Operand value) => value is Boxed or Token ? new(values.Types.Object, value.Node) : value;

    // Another path may bring an object of another class, so what is known of this one's does not hold past a join.
    private Operand Joinable(Operand value) =>
        value is Boxed or Token || value.Type?.Kind == TypeKind.Object ? new(values.Types.Object, value.Node) : value;

    private Operand NewOnHeap(MethodReference reference)
    {
        ClrType type = method.Resolve(reference.DeclaringType);
        if (type.IsArray || type.IsValueType)
        {
            return type.IsArray && reference.Parameters.Count != type.Rank
                ? throw Refusals.Construct("create an array with lower bounds")
                : New(reference);
        }

        Operand[] given = Pop(reference.Parameters.Count);
        return type.IsDelegate
            ? Delegates.Create(values, type, given[0], given[1])
            : values.Construct(method.Resolve(reference), given);
    }

    private MethodAddress AddressOf(Instruction at)
    {
        ClrMethod target = method.Resolve((MethodReference)at.Operand);
        if (at.Previous?.OpCode.Code == Code.Constrained)
        {
            target = Dispatch.Find(TypeOf(at.Previous), target);
        }

        bool isVirtual = at.OpCode.Code == Code.Ldvirtftn;
        if (isVirtual)
        {
            values.NotNull(stack.Pop().Node);
        }

        return new(target, isVirtual, () => Delegates.PointerTo(values, target));
    }

    private void CallPointer(CallSite signature)
    {
        if (signature.CallingConvention != MethodCallingConvention.Default || signature.HasThis)
        {
            throw Refusals.Construct("call an unmanaged function pointer");
        }

        Node pointer = stack.Pop().Node;
        ClrType[] parameters = [.. signature.Parameters.Select(parameter => method.Resolve(parameter.ParameterType))];
        Operand result = Delegates.CallPointer(
            values,
            pointer,
            parameters,
            method.Resolve(signature.ReturnType),
            Pop(parameters.Length)
        );
        if (HasResult(signature))
        {
            stack.Push(result);
        }
    }

    // An array may really be one of a derived class.
    private void CheckCovariance(Instruction at, Operand array, ClrType element, Operand? stored)
    {
        if (stored is not null)
        {
            values.CheckStore(array.Type is { IsArray: true } known ? known : element.ArrayOf(), array.Node, stored);
        }
        else if (at.OpCode.Code == Code.Ldelema && at.Previous?.OpCode.Code != Code.Readonly)
        {
            values.CheckExact(element.ArrayOf(), array.Node);
        }
    }
}
