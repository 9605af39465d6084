using System.Reflection;
using Treadle.Compiler.Ir;
using Wasmtime;
using Global = Wasmtime.Global;
using Module = Wasmtime.Module;

namespace Treadle.Compiler.Tests.Harness;

/// <summary>Runs a kernel's module in Wasmtime, with the imports that a browser would give it.</summary>
internal sealed class WasmHost : IDisposable
{
    private const int PageShift = 16,
        StackLow = 1 << 20,
        StackHigh = 2 << 20,
        ScratchStart = 8 << 20;
    private const int SecondsToRun = 60;

    // Wasmtime's signal handlers would put the CLR's own DivideByZeroException on another stack, which later hangs its collector.
    private static readonly Engine Engine = new(
        new Config()
            .WithOptimizationLevel(OptimizationLevel.None)
            .WithUnwindInfo(false)
            .WithSignalsBasedTraps(false)
            .WithParallelCompilation(false)
            .WithWasmThreads(true)
            .WithEpochInterruption(true)
    );

    // Ends a loop that was compiled wrongly.
    private static readonly Timer Clock = new(_ => Engine.IncrementEpoch(), null, 1000, 1000);

    private readonly Store store = new(Engine);
    private readonly Module module;
    private readonly Memory memory;
    private readonly nint start;
    private readonly Func<int, int, int> run;

    private readonly int scratchLimit;
    private readonly int chunkBytes;

    public WasmHost(CompiledKernel kernel)
        : this(kernel.Module, data: 1024, megabytes: 16, chunkBytes: 4096) { }

    /// <summary>For a module with objects, whose data lies above the stack.</summary>
    public WasmHost(byte[] bytes, int dataSize, int megabytes)
        : this(bytes, StackHigh, megabytes, chunkBytes: 1 << 17) =>
        Assert.InRange(dataSize, 0, ScratchStart - StackHigh);

    private WasmHost(byte[] bytes, int data, int megabytes, int chunkBytes)
    {
        (Data, scratchLimit, this.chunkBytes) = (data, megabytes << 20, chunkBytes);
        GC.KeepAlive(Clock);
        module = Module.FromBytes(Engine, "kernel", bytes);
        memory = new(store, scratchLimit >> PageShift, 65536);
        start = memory.GetPointer();
        store.SetEpochDeadline(SecondsToRun);
        run = new Instance(store, module, [.. module.Imports.Select(import => Import(import.Name))]).GetFunction<
            int,
            int,
            int
        >("run")!;
    }

    /// <summary>Where arguments may be put.</summary>
    public static int HeapStart => StackHigh;

    public int Data { get; }

    /// <summary>With the functions that were running.</summary>
    public string LastTrap { get; private set; } = "";

    /// <summary>The most scratch memory that any call has had at once.</summary>
    public int ScratchUsed { get; private set; }

    public unsafe Span<byte> Bytes => new((void*)start, scratchLimit);

    /// <summary>Why the module is not valid, or null.</summary>
    public static string? Validate(CompiledKernel kernel) => Module.Validate(Engine, kernel.Module);

    public FaultCode Run(int frame, int bindings)
    {
        // What a kernel has not written must not matter.
        Bytes[(StackHigh - 4096)..StackHigh].Fill(0xCD);
        store.SetEpochDeadline(SecondsToRun);
        try
        {
            return (FaultCode)run(frame, bindings);
        }
        catch (TrapException trap) when (trap.Type == TrapCode.StackOverflow)
        {
            return FaultCode.InsufficientExecutionStack;
        }
    }

    /// <summary>A module with objects traps in order to end a call.</summary>
    public FaultCode RunCatchingTraps(int record)
    {
        try
        {
            return Run(record, 0);
        }
        catch (TrapException trap) when (trap.Type == TrapCode.Unreachable)
        {
            LastTrap = trap.Message;
            return FaultCode.Trap;
        }
    }

    public void Dispose()
    {
        store.Dispose();
        module.Dispose();
    }

    private object Import(string name) =>
        name switch
        {
            "memory" => memory,
            "data" or "stackLow" or "stackHigh" => new Global(
                store,
                ValueKind.Int32,
                name == "data" ? Data
                    : name == "stackLow" ? StackLow
                    : StackHigh,
                Mutability.Immutable
            ),
            "scratch" => Wasmtime.Function.FromCallback(store, (int end, int bytes) => NextChunk(end, bytes)),
            "store" => Wasmtime.Function.FromCallback(store, (int address, int value) =>
                memory.WriteInt32(address, value)
            ),
            "native" => Wasmtime.Function.FromCallback(store, int (int _, int _, int _, int _, int _, int _, int _) =>
                throw new NotSupportedException("There is no ICU here.")
            ),
            "clock" => Wasmtime.Function.FromCallback(store, (int _) =>
                (double)DateTimeOffset.UtcNow.ToUnixTimeMilliseconds()
            ),
            "fmod" => Wasmtime.Function.FromCallback(store, (double x, double y) => x % y),
            "atan2" => Wasmtime.Function.FromCallback(store, (double y, double x) => Math.Atan2(y, x)),

            // JavaScript's own answer where it differs from .NET's.
            "pow" => Wasmtime.Function.FromCallback(store, (double x, double y) =>
                Math.Abs(x) == 1 && !double.IsFinite(y) ? double.NaN : Math.Pow(x, y)
            ),
            _ => Wasmtime.Function.FromCallback(
                store,
                typeof(Math)
                    .GetMethod(
                        name,
                        BindingFlags.Public | BindingFlags.Static | BindingFlags.IgnoreCase,
                        [typeof(double)]
                    )!
                    .CreateDelegate<Func<double, double>>()
            ),
        };

    private int NextChunk(int currentEnd, int bytes)
    {
        int chunk = currentEnd == 0 ? ScratchStart : currentEnd;
        long end = chunk + Math.Max(chunkBytes, (uint)bytes);
        if (end > scratchLimit)
        {
            return 0;
        }

        Bytes[chunk..(int)end].Fill(0xCD);
        BitConverter.TryWriteBytes(Bytes[chunk..], (int)end);
        ScratchUsed = Math.Max(ScratchUsed, (int)end - ScratchStart);
        return chunk;
    }
}
