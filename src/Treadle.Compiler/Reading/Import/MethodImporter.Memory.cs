using Mono.Cecil;
using Mono.Cecil.Cil;
using Treadle.Compiler.Ir;
using Instruction = Mono.Cecil.Cil.Instruction;

namespace Treadle.Compiler.Reading;

// Variables, fields, elements and pointers.
internal sealed partial class MethodImporter
{
    private bool ReadMemory(Code code, Instruction at)
    {
        switch (code)
        {
            case Code.Nop
            or Code.Break
            or Code.Volatile
            or Code.Unaligned
            or Code.Readonly
            or Code.Tail
            or Code.Constrained:
                break;
            case Code.Dup when Objects is not null && stack.Peek() is Boxed:
                // Both must see what a call does to the box.
                stack.Push(Settled(stack.Pop()));
                stack.Push(stack.Peek());
                break;
            case Code.Dup:
                stack.Push(
                    stack.Peek() is { Type.Layout.Parts: null } large and not (Boxed or Token)
                        ? values.Load(large.Type, large.Node)
                        : stack.Peek()
                );
                break;
            case Code.Pop:
                stack.Pop();
                break;
            case Code.Ldfld when stack.Peek().Type is { Kind: TypeKind.Struct } owner:
                ClrField part = method.Resolve((FieldReference)at.Operand);
                stack.Push(
                    values.Load(
                        part.Type,
                        owner.Layout.Parts is null ? stack.Pop().Node : values.Spill(owner, stack.Pop()),
                        part.Offset
                    )
                );
                break;
            case Code.Stsfld when Initializing is not null:
                Return(Initializing.Type);
                break;
            case Code.Ldarg
            or Code.Ldloc
            or Code.Ldfld
            or Code.Ldsfld
            or Code.Ldobj
            or >= Code.Ldind_I1
            and <= Code.Ldind_Ref
            or >= Code.Ldelem_I1
            and <= Code.Ldelem_Ref
            or Code.Ldelem_Any:
                (ClrType type, Node address) = Place(code, at);
                stack.Push(
                    IsVolatile(at, type) ? AtomicIntrinsics.Load(values, type, address) : values.Load(type, address)
                );
                break;
            case Code.Ldarga or Code.Ldloca or Code.Ldflda or Code.Ldsflda or Code.Ldelema:
                (type, address) = Place(code, at);
                stack.Push(new(type.ByRef(), address));
                break;
            case Code.Starg
            or Code.Stloc
            or Code.Stfld
            or Code.Stsfld
            or Code.Stobj
            or >= Code.Stind_Ref
            and <= Code.Stind_R8
            or Code.Stind_I
            or >= Code.Stelem_I
            and <= Code.Stelem_Ref
            or Code.Stelem_Any:
                Operand value = stack.Pop();
                (type, address) = Place(code, at, value);
                if (IsVolatile(at, type))
                {
                    AtomicIntrinsics.Store(values, type, address, value);
                }
                else
                {
                    values.Store(type, address, value);
                }

                break;
            case Code.Initobj:
                values.Clear(TypeOf(at), stack.Pop().Node);
                break;
            case Code.Cpobj:
                Operand copied = values.Load(TypeOf(at), stack.Pop().Node);
                values.Store(TypeOf(at), stack.Pop().Node, copied);
                break;
            case Code.Cpblk:
                Operand[] copy = Pop(3);
                b.Copy(copy[0].Node, copy[1].Node, copy[2].Node);
                break;
            case Code.Initblk:
                Operand[] fill = Pop(3);
                b.Fill(fill[0].Node, fill[1].Node, fill[2].Node);
                break;
            case Code.Sizeof:
                stack.Push(b.Int(TypeOf(at).Size));
                break;
            case Code.Localloc:
                stack.Push(StackAlloc(stack.Pop().Node, at));
                break;
            case Code.Ldlen:
                stack.Push(values.ArrayLength(stack.Pop().Node));
                break;
            default:
                return false;
        }

        return true;
    }

    private static bool IsVolatile(Instruction at, ClrType type) =>
        at.Previous?.OpCode.Code == Code.Volatile && type.Kind == TypeKind.Primitive;

    /// <summary>Takes an instruction's operands off the stack, and gives the place that they name.</summary>
    private (ClrType Type, Node Address) Place(Code code, Instruction at, Operand? stored = null)
    {
        switch (code)
        {
            case Code.Ldarg or Code.Ldarga or Code.Starg:
                return arguments[IlBody.NumberOf(at)];
            case Code.Ldloc or Code.Ldloca or Code.Stloc:
                return locals[IlBody.NumberOf(at)];
            case Code.Ldfld or Code.Ldflda or Code.Stfld or Code.Ldsfld or Code.Ldsflda or Code.Stsfld:
                ClrField field = method.Resolve((FieldReference)at.Operand);
                return (
                    field.Type,
                    field.Definition.IsStatic
                        ? Fields.Static(values, field)
                        : Fields.Instance(values, field, stack.Pop().Node, MayChange(code, field))
                );
            case Code.Ldelema or >= Code.Ldelem_I1 and <= Code.Stelem_Any:
                Node index = stack.Pop().Node;
                Operand array = stack.Pop();
                ClrType element = Accessed(at, array);
                Node address = values.Element(element, array.Node, index);
                if (Objects is not null && element.Kind == TypeKind.Object)
                {
                    CheckCovariance(at, array, element, stored);
                }

                return (element, address);
            default:
                Operand pointer = stack.Pop();
                if (pointer.Type?.Kind == TypeKind.Pointer && Objects?.IsOwn(method.Owner) == true)
                {
                    // The user's code may catch the exception. Libraries of unsafe code are spared the test.
                    values.NotNull(pointer.Node);
                }

                return (Accessed(at, pointer), pointer.Node);
        }
    }

    // A constructor sets a read-only field of its own new object.
    private static bool MayChange(Code code, ClrField field) => code != Code.Ldfld && !field.Definition.IsInitOnly;

    // The type is an operand, or else the end of the instruction's name.
    private ClrType Accessed(Instruction at, Operand container) =>
        at.Operand is TypeReference
            ? TypeOf(at)
            : at.OpCode.Name.Split('.')[1] switch
            {
                "ref" => container.Type?.Element is { Kind: TypeKind.Object } element ? element : values.Types.Object,
                "i" when container.Type?.Element is { Kind: TypeKind.Pointer } pointer => pointer,
                var suffix => values.Types.Framework(
                    suffix switch
                    {
                        "i1" => "System.SByte",
                        "u1" => "System.Byte",
                        "i2" => "System.Int16",
                        "u2" => "System.UInt16",
                        "i8" => "System.Int64",
                        "r4" => "System.Single",
                        "r8" => "System.Double",
                        _ => "System.Int32",
                    }
                ),
            };

    private Node StackAlloc(Node bytes, Instruction at)
    {
        // In a loop each round gets space of its own, so one slot will not do.
        Node address =
            bytes is { IsConst: true, Value: >= 0 and <= 65536 } && !body.MayRepeat(at)
                ? function.NewSlot((int)bytes.Value)
                : b.Emit(Op.StackAlloc, WasmType.I32, [bytes]);
        if (method.Definition.Body.InitLocals)
        {
            b.Fill(address, b.Int(0), bytes);
        }

        return Objects?.IsOwn(method.Owner) == true && address.Op != Op.Slot
            ? b.Select(bytes, address, b.Int(0))
            : address;
    }
}
