using System.Runtime.InteropServices;
using Treadle.Compiler.Ir;
using Treadle.Compiler.Library;
using Treadle.Compiler.Reading;

namespace Treadle.Compiler.Tests.Harness;

/// <summary>
/// Runs a module with objects in Wasmtime, with no .NET beside it. Its kernels take integers, and give a number or a string.
/// What crosses to and from real objects is tested in browsers.
/// </summary>
internal sealed class ObjectHost : IDisposable
{
    private const int Record = 1024,
        Frame = 2048,
        Arguments = 3072,
        Result = 4096,
        Held = 5120;

    private readonly WasmHost host;

    public ObjectHost(CompiledObjects compiled, int megabytes = 64)
    {
        host = new(compiled.Module, compiled.DataSize, megabytes);
        ref ModuleHeader header = ref At<ModuleHeader>(host.Data);
        (header.HashCodeSeed, header.TextSeed, header.RandomState) = (12345, 67890, 1);
    }

    public int HeapUsed => host.ScratchUsed;

    /// <returns>The result as text, or "throws" and the name of the exception, or "stops" and the reason.</returns>
    public string Run(int kernel, ClrType result, params int[] arguments)
    {
        foreach ((int index, int argument) in arguments.Index())
        {
            At<int>(Arguments + (4 * index)) = argument;
            At<int>(Frame + (4 * index)) = Arguments + (4 * index);
        }

        At<int>(Frame + (4 * arguments.Length)) = Result;
        At<long>(Result) = 0;
        At<CallRecord>(Record) = new()
        {
            Kernel = kernel,
            Frame = Frame,
            Outcome = Result + 8,
            Held = Held,
        };
        FaultCode fault = host.RunCatchingTraps(Record);
        CallRecord record = At<CallRecord>(Record);
        if (fault == FaultCode.None && record.NewCount == 0)
        {
            return Number(result);
        }

        string? outcome = fault == FaultCode.None ? Describe(At<NewObject>(record.NewObjects)) : null;
        At<CallRecord>(Record).Command = Command.Undo;
        Assert.Equal(FaultCode.None, host.RunCatchingTraps(Record));
        string reason = Reason(At<CallRecord>(Record).Reason, fault);
        return outcome ?? $"stops: {(reason == nameof(FaultCode.Trap) ? host.LastTrap : reason)}";
    }

    public void Dispose() => host.Dispose();

    private ref T At<T>(int address)
        where T : struct => ref MemoryMarshal.AsRef<T>(host.Bytes[address..]);

    private string Text(int address) =>
        new(
            MemoryMarshal.Cast<byte, char>(host.Bytes[(address + ObjectLayout.StringData)..])[
                ..At<int>(address + ObjectLayout.StringLength)
            ]
        );

    private string Reason(int reason, FaultCode fault) =>
        reason >= (int)FaultCode.FirstCustom
            ? Text(
                host.Data
                    + At<int>(
                        host.Data + At<ModuleHeader>(host.Data).Reasons + (4 * (reason - (int)FaultCode.FirstCustom))
                    )
            )
            : (reason == 0 ? fault : (FaultCode)reason).ToString();

    private string Describe(NewObject made)
    {
        var type = MemoryMarshal.Cast<byte, Library.TypeInfo>(
            host.Bytes[(host.Data + At<ModuleHeader>(host.Data).Types)..]
        )[made.Type];
        return type.Form == Form.String ? Text(made.Address) : $"throws {Text(host.Data + type.Name)}";
    }

    private string Number(ClrType type) =>
        type.Kind == TypeKind.Void ? ""
        : type.IsString ? "null"
        : type.Scalar == Scalar.I64 ? $"{At<long>(Result)}"
        : $"{At<int>(Result)}";
}
