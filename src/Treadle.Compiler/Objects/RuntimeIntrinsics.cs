using Treadle.Compiler.Diagnostics;
using Treadle.Compiler.Ir;
using Treadle.Compiler.Library;
using Treadle.Compiler.Reading;

namespace Treadle.Compiler.Objects;

/// <summary>The methods of <see cref="Runtime"/>.</summary>
internal static class RuntimeIntrinsics
{
    public static Operand Emit(Values values, ClrMethod method, Operand[] args)
    {
        Builder b = values.B;
        ObjectModel objects = values.Objects!;
        switch (method.Name)
        {
            case "get_" + nameof(Runtime.Module):
                return b.Address(objects.Header);
            case nameof(Runtime.Has):
                return b.Symbol((Feature)args[0].Node.Value);
            case nameof(Runtime.AddressOf) or nameof(Runtime.At):
                return args[0].Node;
            case nameof(Runtime.TypeIdOf):
                return b.TypeIdOf(args[0].Node);
            case nameof(Runtime.IdOf):
                return values.IdOf(method.Arguments[0]);
            case nameof(Runtime.Blank):
                return values.Allocate(method.Arguments[0]);
            case nameof(Runtime.Construct):
                return ObjectIntrinsics.ConstructByDefault(values, method, method.Arguments[0]);
            case nameof(Runtime.StoreInHost):
                b.Emit(Op.HostStore, WasmType.Void, [args[0].Node, args[1].Node]);
                return Operand.Nothing;
            case nameof(Runtime.CallNative):
                return b.Emit(Op.HostNative, WasmType.I32, Array.ConvertAll(args, arg => arg.Node), 0, "native");
            case nameof(Runtime.Milliseconds):
                return b.Emit(Op.HostNative, WasmType.F64, [args[0].Node], 0, "clock");
            case nameof(Runtime.Abort):
                b.Block.End(Op.Abort, [args[0].Node], []);
                return Operand.Nothing;
            case nameof(Runtime.GiveUp):
                throw Refusals.Construct(((Blob)args[0].Node.Data!).Text!);
            case nameof(Runtime.RunKernel):
                return Choose(values, method, args, new ChoiceByNumber(objects.Kernels));
            case nameof(Runtime.ThrowCoded):
                return Choose(values, method, args, new ChoiceByNumber(objects.Throws.Throwers));
            default:
                return Choose(
                    values,
                    method,
                    args,
                    new ChoiceByType(method.Parameters[0], array => ForElement(values.Compilation, method, array))
                );
        }
    }

    private static Operand Choose(Values values, ClrMethod method, Operand[] args, Choice choice) =>
        values.Call(
            values.Objects!.Declare(method, method.Name, method.Parameters, method.Return, choice),
            values.Arguments(method, args),
            method.Return
        );

    // The method of HeapArrays that has the same name.
    private static Function ForElement(Compilation compilation, ClrMethod method, ClrType array)
    {
        ClrType element =
            array.Element!.Kind == TypeKind.Pointer ? compilation.Types.Framework("System.IntPtr") : array.Element;
        return compilation.Declare(compilation.Types.Library(typeof(HeapArrays)).Method(method.Name, element));
    }
}
