using Mono.Cecil;
using Mono.Cecil.Cil;
using Treadle.Compiler.Diagnostics;
using Treadle.Compiler.Ir;
using Instruction = Mono.Cecil.Cil.Instruction;

namespace Treadle.Compiler.Reading;

// What a kernel without a heap has of objects: arrays, constant strings, exceptions, and boxes that cancel out.
internal sealed partial class MethodImporter
{
    private bool ReadObject(Code code, Instruction at)
    {
        Operand? result = code switch
        {
            Code.Ldnull => new(null, b.Int(0)),
            Code.Ldstr => values.Compilation.Constants.Text(values, (string)at.Operand),
            Code.Ldtoken => at.Operand switch
            {
                FieldReference field => new Token(null, method.Resolve(field)),
                TypeReference { HasGenericParameters: false } => new Token(TypeOf(at)),
                _ => throw Refusals.Construct("use reflection"),
            },
            Code.Newarr => values.NewArray(TypeOf(at), values.Coerce(WasmType.I32, stack.Pop().Node)),
            Code.Newobj => New((MethodReference)at.Operand),
            Code.Box => Box(TypeOf(at), stack.Pop(), at.Next),
            Code.Isinst or Code.Castclass or Code.Unbox_Any or Code.Unbox => Cast(code, TypeOf(at), stack.Pop()),
            Code.Ldftn or Code.Ldvirtftn or Code.Calli => throw Refusals.Delegate(),
            _ => null,
        };
        if (result is not null)
        {
            stack.Push(result);
        }

        return result is not null;
    }

    private Operand Box(ClrType type, Operand value, Instruction next)
    {
        if (type.FullName != "System.Nullable`1")
        {
            return type.IsValueType ? new Boxed(new(type, value.Parts)) : value;
        }

        return IsOnlyTested(next) ? HasValue(type, value) : throw Refusals.Box(type);
    }

    // Generic code boxes to test for null.
    private static bool IsOnlyTested(Instruction next) =>
        IlBody.CodeOf(next) is Code.Brtrue or Code.Brfalse
        || next is { OpCode.Code: Code.Ldnull, Next.OpCode.Code: Code.Ceq or Code.Cgt_Un };

    private Node HasValue(ClrType nullable, Operand value) =>
        b.Load(Scalar.U8, values.Spill(nullable, value), nullable.Field("hasValue").Offset);

    private bool MayTrust(Operand value)
    {
        if (IsFromJoin(value) && value.Type is { } type)
        {
            trusted.Add(type);
            return type.Kind == TypeKind.Object && !mixed.Contains(type);
        }

        return true;
    }

    private Operand Cast(Code code, ClrType type, Operand value)
    {
        // No box holds a Nullable<T>, so to test for one is to test for T.
        type = code == Code.Isinst ? type.WithoutNullable : type;
        bool fits =
            value.Type is not null
            && (type == values.Types.Object || (Dispatch.IsAssignable(value.Type, type) && MayTrust(value)));
        if (value is not Boxed boxed)
        {
            return fits || (value.Node.Is(0) && (code == Code.Isinst || !type.IsValueType))
                ? new(type.IsValueType ? null : type, value.Node)
                : throw Refusals.Cast(type);
        }

        if (code == Code.Isinst || !type.IsValueType)
        {
            return fits ? boxed
                : code == Code.Isinst ? b.Int(0)
                : throw Refusals.Cast(type);
        }

        ClrType from = boxed.Type!;
        bool sameNumber =
            (type.IsEnum || from.IsEnum)
            && (type.Kind, type.Scalar, type.IsUnsigned) == (from.Kind, from.Scalar, from.IsUnsigned);
        Operand unboxed = fits || sameNumber ? new(type, boxed.Value.Parts) : throw Refusals.Cast(type);
        return code == Code.Unbox ? new(type.ByRef(), values.Spill(type, unboxed)) : unboxed;
    }

    private Operand New(MethodReference reference)
    {
        Operand[] given = Pop(reference.Parameters.Count);
        ClrType type = method.Resolve(reference.DeclaringType);
        if (type.IsArray)
        {
            return ArrayIntrinsics.NewRectangular(values, type, given);
        }

        ClrMethod constructor = method.Resolve(reference);
        if (type.IsException)
        {
            return given.Any(value => value is Boxed or Token || value.Type?.Kind == TypeKind.Struct)
                ? throw Refusals.ComputedException(type)
                : new(
                    type,
                    b.Emit(
                        Op.Fault,
                        WasmType.I32,
                        [.. given.Select(value => value.Node)],
                        0,
                        new Fault(constructor, values.Origin!)
                    )
                );
        }

        if (!type.IsValueType)
        {
            bool isClosure = type.Definition!.Name.StartsWith("<>c__DisplayClass", StringComparison.Ordinal);
            if (
                isClosure
                && method.Definition.Body.Instructions.FirstOrDefault(at =>
                    at.OpCode.Code == Code.Ldftn && at.Offset > values.Origin!.At!.Offset
                )
                    is { } lambda
            )
            {
                // A closure is made where its variables' scope begins, which may be far above the lambda.
                values.Origin = new(method, lambda);
            }

            throw type.IsDelegate || isClosure ? Refusals.Delegate()
            : type.IsString ? Refusals.Text()
            : Refusals.Create(type);
        }

        Node slot = values.Temporary(type);
        values.Clear(type, slot);
        Invoke(constructor, [slot, .. given]);
        return type.Layout.Parts is null ? new(type, slot) : values.Load(type, slot);
    }
}
