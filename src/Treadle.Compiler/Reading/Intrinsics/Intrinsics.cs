using Treadle.Compiler.Diagnostics;
using Treadle.Compiler.Ir;
using Treadle.Compiler.Objects;

namespace Treadle.Compiler.Reading;

/// <summary>
/// Methods that are not compiled from their IL: those that have none worth the name, and those that are one
/// instruction in WebAssembly. Everything else in the framework is compiled like the user's code.
/// </summary>
internal static class Intrinsics
{
    /// <returns>The call's result, or null if the method is to be compiled.</returns>
    public static Operand? TryEmit(Values values, ClrMethod method, Operand[] args)
    {
        if (
            !method.IsFramework
            && method.Owner.FullName is not ("Treadle.Kernels.Compiled" or "Treadle.CompilerServices.KernelModule")
        )
        {
            bool isUnmatched = values.Objects is null && AssertIntrinsics.IsUnmatchedSwitch(method);
            return isUnmatched ? AssertIntrinsics.ThrowUnmatched(values) : null;
        }

        Operand? result = values.Objects is null
            ? WithoutObjects(values, method, args)
            : ObjectIntrinsics.TryEmit(values, method, args);
        result ??= Emit(values, method, args);
        return result is null or Token or Boxed || result.Type is not null || result == Operand.Nothing
            ? result
            : new(method.Return, result.Parts);
    }

    // What makes up for the lack of a heap.
    private static Operand? WithoutObjects(Values values, ClrMethod method, Operand[] args) =>
        method.Owner.FullName switch
        {
            "System.Type" or "System.Enum" or "System.Activator" or "System.Object" => TypeIntrinsics.TryEmit(
                values,
                method,
                args
            ),
            "System.ThrowHelper" when method.Name == FrameworkThrows.BadSegment => values.CallLibrary(
                typeof(Library.Arrays),
                "FailSegment",
                [],
                args
            ),
            "System.Random" => throw Refusals.Random(method),
            "System.Linq.Enumerable" => QueryIntrinsics.Emit(values, method, args),
            _ when SortIntrinsics.Includes(method) => SortIntrinsics.Emit(values, method, args),
            _ when SharedObjects.Includes(method.Owner) => SharedObjects.Emit(values, method, args),
            "System.HashCode" => throw Refusals.Call(method, "has a random seed that only the .NET runtime knows"),
            _ => null,
        };

    private static Operand? Emit(Values values, ClrMethod method, Operand[] args) =>
        method.Owner.FullName switch
        {
            "Treadle.Kernels.Compiled" => values.B.Bool(true),

            // The test at the top of a [Kernel] method that has been through the build step. It leads on to the
            // method's own body.
            "Treadle.CompilerServices.KernelModule" => values.B.Bool(false),
            "Treadle.Compiler.Library.Machine" => Machine(values.B, method.Name, args),
            "System.Runtime.CompilerServices.Unsafe" => UnsafeIntrinsics.TryEmit(values, method, args),
            "System.Math" or "System.MathF" or "System.Numerics.BitOperations" or "System.BitConverter" =>
                MathIntrinsics.TryEmit(values, method, args),
            "System.Threading.Interlocked" or "System.Threading.Volatile" => AtomicIntrinsics.TryEmit(
                values,
                method,
                args
            ),
            "System.Runtime.Intrinsics.Vector128"
            or "System.Runtime.Intrinsics.Vector128`1"
            or "System.Numerics.Vector"
            or "System.Numerics.Vector`1" => VectorIntrinsics.TryEmit(values, method, args),
            "System.Runtime.Intrinsics.Wasm.PackedSimd" => PackedSimdIntrinsics.TryEmit(values, method, args),
            "System.Runtime.CompilerServices.RuntimeHelpers" => TypeIntrinsics.TryEmit(values, method, args)
                ?? ArrayIntrinsics.TryEmit(values, method, args),
            "System.Single" or "System.Double" when method.Name == "ConvertToIntegerNative" => values.Call(
                method.Owner.Method("ConvertToInteger", method.Arguments),
                args
            ),
            "System.Char" when values.Objects is null && method.Name is "ToUpperInvariant" or "ToLowerInvariant" =>
                values.Call(
                    values
                        .Types.Framework("System.Globalization.InvariantModeCasing")
                        .Method(method.Name[.."ToUpper".Length]),
                    args
                ),
            "System.Convert" when args is [Boxed { Type.Kind: TypeKind.Primitive } number] => TypeIntrinsics.Convert(
                values,
                method,
                number
            ),
            "System.ArgumentNullException" when method.Name == "ThrowIfNull" && args[0] is Boxed => Operand.Nothing,
            "System.Diagnostics.Debug" or "System.Diagnostics.Debug/AssertInterpolatedStringHandler" =>
                AssertIntrinsics.TryEmit(values, method, args),
            "System.Array"
            or "System.String"
            or "System.Span`1"
            or "System.ReadOnlySpan`1"
            or "System.SpanHelpers"
            or "System.Buffer"
            or "System.Runtime.InteropServices.MemoryMarshal" => ArrayIntrinsics.TryEmit(values, method, args),
            "System.OperatingSystem" when method.Name == "IsBrowser" => values.B.Bool(true),
            "System.GC" when method.Name == "KeepAlive" => Operand.Nothing,
            "System.GC" when method.Name is "AllocateArray" or "AllocateUninitializedArray" => values.NewArray(
                method.Arguments[0],
                args[0].Node
            ),
            var name when name.StartsWith("System.Runtime.Intrinsics.", StringComparison.Ordinal) => OtherHardware(
                values,
                method
            ),
            _ => null,
        };

    private static Operand? OtherHardware(Values values, ClrMethod method)
    {
        string name = method.Owner.FullName;
        bool isInstructionSet =
            name.Contains(".X86.", StringComparison.Ordinal)
            || name.Contains(".Arm.", StringComparison.Ordinal)
            || name.Contains(".Wasm.", StringComparison.Ordinal);
        return method.Name == "get_IsHardwareAccelerated" || (isInstructionSet && method.Name == "get_IsSupported")
                ? values.B.Bool(false)
            : isInstructionSet
                ? throw new RefusedException(
                    new(
                        Refusals.CallId,
                        $"call {method}, an instruction of another processor",
                        $"Test {method.Owner}.IsSupported first, or use Vector128."
                    )
                )
            : (Operand?)null;
    }

    private static Operand Machine(Builder b, string name, Operand[] args)
    {
        switch (name.Split('_')[0])
        {
            case "get":
                return b.GetGlobal(Enum.Parse<Global>(name[4..]));
            case "set":
                b.SetGlobal(Enum.Parse<Global>(name[4..]), args[0].Node);
                return Operand.Nothing;
            case nameof(Library.Machine.FailIf):
                b.Check(args[0].Node, (FaultCode)args[1].Node.Value);
                return Operand.Nothing;
            default:
                return b.Emit(Op.HostScratch, WasmType.I32, [args[0].Node, args[1].Node]);
        }
    }
}
