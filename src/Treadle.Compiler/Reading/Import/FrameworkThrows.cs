using Mono.Cecil;
using Mono.Cecil.Cil;
using Treadle.Compiler.Diagnostics;
using Treadle.Compiler.Ir;
using Instruction = Mono.Cecil.Cil.Instruction;

namespace Treadle.Compiler.Reading;

/// <summary>
/// The framework builds its messages from resources, which a kernel cannot do. So a block of the framework that is
/// bound to throw is not read: it becomes a fault of the same exception type, with that type's default message.
/// </summary>
internal static class FrameworkThrows
{
    /// <summary>The helper that has another method choose the exception's type. It is an intrinsic instead.</summary>
    public const string BadSegment = "ThrowArraySegmentCtorValidationFailedExceptions";

    private const int Depth = 6;

    public static bool TryEmit(
        Values values,
        ClrMethod method,
        IlBody body,
        Instruction start,
        Func<int, Operand> argument
    )
    {
        if (Thrown(values.Compilation, method, body, start, Depth) is not { } type)
        {
            return false;
        }

        // Such a body is a placeholder that the runtime's own compilers replace.
        if (type.FullName == "System.PlatformNotSupportedException")
        {
            throw Refusals.Construct("use an instruction or a service that WebAssembly lacks");
        }

        Builder b = values.B;
        Node code = b.Int((int)CodeOf(type));
        if (
            type.FullName is "System.ArgumentOutOfRangeException" or "System.ArgumentNullException"
            && method.Name.StartsWith("ThrowIf", StringComparison.Ordinal)
            && method.Definition.Parameters[^1].Name == "paramName"
        )
        {
            MethodDefinition named = type.Definition!.Methods.First(found =>
                found is { IsConstructor: true, Parameters: [{ Name: "paramName" }] }
            );
            code = b.Emit(
                Op.Fault,
                WasmType.I32,
                [argument(method.Parameters.Length - 1).Node],
                0,
                new Fault(values.Types.Method(type, named, []), values.Origin!)
            );
        }
        else if (
            type.Name != $"{CodeOf(type)}Exception"
            && type.Definition!.IsPublic
            && PlainestConstructor(type) is { } plain
        )
        {
            code = b.Emit(
                Op.Fault,
                WasmType.I32,
                [.. plain.Parameters.Select(_ => b.Int(0))],
                0,
                new Fault(values.Types.Method(type, plain, []), values.Origin!)
            );
        }

        b.Block.End(Op.Throw, [code], []);
        return true;
    }

    public static bool AlwaysThrows(Compilation compilation, ClrMethod method) =>
        Thrown(
            compilation,
            method,
            compilation.BodyOf(method.Definition),
            method.Definition.Body.Instructions[0],
            Depth
        )
            is not null;

    public static FaultCode CodeOf(ClrType type) =>
        type.Base is null ? FaultCode.InvalidOperation
        : Enum.TryParse(type.Name.Replace("Exception", "", StringComparison.Ordinal), out FaultCode code)
        && code < FaultCode.Trap
            ? code
        : CodeOf(type.Base);

    private static MethodDefinition? PlainestConstructor(ClrType type) =>
        type.Definition!.Methods.Where(found =>
                found
                    is {
                        IsConstructor: true,
                        IsPublic: true,
                        Parameters: [] or [{ ParameterType.MetadataType: MetadataType.String }]
                    }
            )
            .MinBy(found => found.Parameters.Count);

    private static ClrType? Thrown(Compilation compilation, ClrMethod method, IlBody body, Instruction start, int depth)
    {
        Instruction last = start;
        foreach (Instruction at in body.BlockFrom(start))
        {
            last = at;
            if (at.OpCode.Code == Code.Throw)
            {
                return Created(method, at.Previous, depth);
            }

            if (
                at is { OpCode.Code: Code.Call, Operand: MethodReference reference }
                && reference.Name.Contains("Throw", StringComparison.Ordinal)
                && depth > 0
                && reference.Name != BadSegment
                && method.Resolve(reference) is { Definition.HasBody: true } helper
                && Thrown(
                    compilation,
                    helper,
                    compilation.BodyOf(helper.Definition),
                    helper.Definition.Body.Instructions[0],
                    depth - 1
                )
                    is { } thrown
            )
            {
                return thrown;
            }
        }

        // A block that only chooses among messages is doomed too. One that chooses among types of exception is read.
        Instruction[] next = IlBody.Successors(last);
        if (depth == 0 || IlBody.CallsGuard(last) || next.Length == 0 || next.Any(to => to.Offset <= start.Offset))
        {
            return null;
        }

        ClrType? first = Thrown(compilation, method, body, next[0], depth - 1);
        return first is not null && next.Skip(1).All(to => Thrown(compilation, method, body, to, depth - 1) == first)
            ? first
            : null;
    }

    private static ClrType Created(ClrMethod method, Instruction producer, int depth)
    {
        if (producer.Operand is not MethodReference reference)
        {
            return method.Owner.Types.Framework("System.InvalidOperationException");
        }

        ClrMethod maker = method.Resolve(reference);
        return producer.OpCode.Code == Code.Newobj ? maker.Owner
            : depth > 0 && maker.Return.FullName == "System.Exception" && maker.Definition.HasBody
                ? Created(maker, maker.Definition.Body.Instructions[^2], depth - 1)
            : maker.Return;
    }
}
