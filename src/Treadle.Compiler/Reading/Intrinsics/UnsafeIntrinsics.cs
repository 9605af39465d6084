using Treadle.Compiler.Ir;

namespace Treadle.Compiler.Reading;

/// <summary><c>Unsafe</c>, whose methods have no IL in the framework.</summary>
internal static class UnsafeIntrinsics
{
    public static Operand? TryEmit(Values values, ClrMethod method, Operand[] args)
    {
        Builder b = values.B;
        ClrType type = method.Arguments.FirstOrDefault()!;
        switch (method.Name)
        {
            case "As" or "AsRef" or "AsPointer":
                return args[0].Node;
            case "NullRef":
                return b.Int(0);
            case "IsNullRef":
                return b.Not(args[0].Node);
            case "SizeOf":
                return b.Int(type.Size);
            case "Add" or "Subtract":
                return values.Offset(args[0].Node, args[1].Node, method.Name == "Add" ? type.Size : -type.Size);
            case "AddByteOffset":
                return b.Add(args[0].Node, args[1].Node);
            case "SubtractByteOffset":
                return b.Binary(Op.Sub, args[0].Node, args[1].Node);
            case "ByteOffset":
                return b.Binary(Op.Sub, args[1].Node, args[0].Node);
            case "AreSame":
                return b.Binary(Op.Eq, args[0].Node, args[1].Node);
            case "IsAddressLessThan":
                return b.Binary(Op.LtU, args[0].Node, args[1].Node);
            case "IsAddressGreaterThan":
                return b.Binary(Op.LtU, args[1].Node, args[0].Node);
            case "Read" or "ReadUnaligned":
                return values.Load(type, args[0].Node);
            case "BitCast"
                when type.Size == method.Arguments[1].Size && type.IsValueType && method.Arguments[1].IsValueType:
                return values.Load(method.Arguments[1], values.Spill(type, args[0]));
            case "Write" or "WriteUnaligned":
                values.Store(type, args[0].Node, args[1]);
                break;
            case "Copy":
                values.Store(type, args[0].Node, values.Load(type, args[1].Node));
                break;
            case "CopyBlock" or "CopyBlockUnaligned":
                b.Copy(args[0].Node, args[1].Node, args[2].Node);
                break;
            case "InitBlock" or "InitBlockUnaligned":
                b.Fill(args[0].Node, args[1].Node, args[2].Node);
                break;
            case "SkipInit":
                break;
            default:
                return null;
        }

        return Operand.Nothing;
    }
}
