using Mono.Cecil.Cil;
using Treadle.Compiler.Ir;
using Instruction = Mono.Cecil.Cil.Instruction;

namespace Treadle.Compiler.Reading;

// Constants, arithmetic, comparisons and conversions.
internal sealed partial class MethodImporter
{
    private bool ReadArithmetic(Code code, Instruction at)
    {
        Node? result = code switch
        {
            Code.Ldc_I4 => b.Int(IlBody.NumberOf(at)),
            Code.Ldc_I8 => b.Long((long)at.Operand),
            Code.Ldc_R4 => b.Const(WasmType.F32, BitConverter.SingleToInt32Bits((float)at.Operand)),
            Code.Ldc_R8 => b.Real(WasmType.F64, (double)at.Operand),
            Code.Add => Binary(Op.Add),
            Code.Sub => Binary(Op.Sub),
            Code.Mul => Binary(Op.Mul),
            Code.And => Binary(Op.And),
            Code.Or => Binary(Op.Or),
            Code.Xor => Binary(Op.Xor),
            Code.Div => Divide(Op.Div),
            Code.Div_Un => Divide(Op.DivU),
            Code.Rem => Divide(Op.Rem),
            Code.Rem_Un => Divide(Op.RemU),
            Code.Shl => Shift(Op.Shl),
            Code.Shr => Shift(Op.Shr),
            Code.Shr_Un => Shift(Op.ShrU),
            Code.Not => b.Binary(Op.Xor, stack.Pop().Node, -1),
            Code.Neg => Negate(stack.Pop().Node),
            Code.Add_Ovf or Code.Add_Ovf_Un => Checked(Op.Add, code == Code.Add_Ovf),
            Code.Sub_Ovf or Code.Sub_Ovf_Un => Checked(Op.Sub, code == Code.Sub_Ovf),
            Code.Mul_Ovf or Code.Mul_Ovf_Un => Checked(Op.Mul, code == Code.Mul_Ovf),
            >= Code.Ceq and <= Code.Clt_Un => Compare(code),
            _ => at.OpCode.Name.StartsWith("conv.", StringComparison.Ordinal)
                ? Conversions.Emit(b, at, stack.Pop().Node)
                : null,
        };
        if (result is not null)
        {
            stack.Push(result);
        }

        return result is not null;
    }

    private (Node Left, Node Right) PopPair()
    {
        Node right = stack.Pop().Node,
            left = stack.Pop().Node;
        WasmType wider = left.Type > right.Type ? left.Type : right.Type;
        return (values.Coerce(wider, left), values.Coerce(wider, right));
    }

    private Node Binary(Op op)
    {
        (Node left, Node right) = PopPair();
        return b.Binary(op, left, right);
    }

    private Node Negate(Node value) =>
        value.Type.IsFloat() ? b.Wasm($"{value.Type.Name()}.neg", value) : b.Binary(Op.Sub, b.Zero(value.Type), value);

    private Node Shift(Op op)
    {
        Node count = stack.Pop().Node,
            value = stack.Pop().Node;
        return b.Binary(op, value, b.Resize(value.Type, count, signed: false));
    }

    private Node Divide(Op op)
    {
        (Node left, Node right) = PopPair();
        if (left.Type.IsFloat())
        {
            return op == Op.Rem ? MathIntrinsics.Host(values, "fmod", left, right) : b.Binary(op, left, right);
        }

        b.Check(b.Binary(Op.Eq, right, 0), FaultCode.DivideByZero);
        if (op is Op.Div or Op.Rem)
        {
            long least = left.Type == WasmType.I32 ? int.MinValue : long.MinValue;
            b.Check(b.Binary(Op.And, b.Binary(Op.Eq, left, least), b.Binary(Op.Eq, right, -1)), FaultCode.Overflow);
        }

        return b.Binary(op, left, right);
    }

    private Node Checked(Op op, bool signed)
    {
        (Node left, Node right) = PopPair();
        Node result = b.Binary(op, left, right);
        Node Wide(Node value) => b.Resize(WasmType.I64, value, signed);
        Node SignsDiffer(Node x, Node y) => b.Binary(Op.Xor, x, y);
        b.Check(
            (op, signed) switch
            {
                (Op.Add, false) => b.Binary(Op.LtU, result, left),
                (Op.Sub, false) => b.Binary(Op.LtU, left, right),
                (Op.Add, true) => b.Binary(
                    Op.Lt,
                    b.Binary(Op.And, SignsDiffer(left, result), SignsDiffer(right, result)),
                    0
                ),
                (Op.Sub, true) => b.Binary(
                    Op.Lt,
                    b.Binary(Op.And, SignsDiffer(left, result), SignsDiffer(left, right)),
                    0
                ),
                _ when left.Type == WasmType.I32 => b.Binary(
                    Op.Ne,
                    b.Binary(op, Wide(left), Wide(right)),
                    Wide(result)
                ),
                _ => values
                    .CallLibrary(
                        typeof(Library.Integers),
                        signed ? "SignedProductOverflows" : "UnsignedProductOverflows",
                        [],
                        left,
                        right
                    )
                    .Node,
            },
            FaultCode.Overflow
        );
        return result;
    }

    private Node Compare(Code code)
    {
        if (
            stack.Take(2).Any(value => value is Boxed)
            && stack.Take(2).Any(value => value is not (Boxed or Token) && value.Node.Is(0))
        )
        {
            // A box is never null.
            Array.ForEach(Pop(2), value => stack.Push(IsSet(value)));
        }

        (Node x, Node y) = PopPair();
        bool real = x.Type.IsFloat();
        return code switch
        {
            Code.Ceq or Code.Beq => b.Binary(Op.Eq, x, y),
            Code.Bne_Un => b.Binary(Op.Ne, x, y),
            Code.Clt or Code.Blt => b.Binary(Op.Lt, x, y),
            Code.Cgt or Code.Bgt => b.Binary(Op.Lt, y, x),
            Code.Ble => b.Binary(Op.Le, x, y),
            Code.Bge => b.Binary(Op.Le, y, x),

            // On floating-point numbers, "un" means "or unordered".
            Code.Clt_Un or Code.Blt_Un => real ? b.Not(b.Binary(Op.Le, y, x)) : b.Binary(Op.LtU, x, y),
            Code.Cgt_Un or Code.Bgt_Un => real ? b.Not(b.Binary(Op.Le, x, y)) : b.Binary(Op.LtU, y, x),
            Code.Ble_Un => real ? b.Not(b.Binary(Op.Lt, y, x)) : b.Binary(Op.LeU, x, y),
            _ => real ? b.Not(b.Binary(Op.Lt, x, y)) : b.Binary(Op.LeU, y, x),
        };
    }
}
