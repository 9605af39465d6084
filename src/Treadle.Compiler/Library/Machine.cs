using Treadle.Compiler.Ir;

// The classes in this folder never run on .NET. They are compiled into kernels that need them.
namespace Treadle.Compiler.Library;

/// <summary>What C# cannot say. The compiler replaces each call with instructions.</summary>
internal static unsafe class Machine
{
    public static byte* ScratchNext { get; set; }

    public static byte* ScratchEnd { get; set; }

    public static byte* Stack { get; }

    public static byte* StackHigh { get; }

    /// <summary>In a module with objects, the fault with which the call before this one was ended.</summary>
    public static FaultCode Bindings { get; }

    /// <summary>
    /// A chunk of at least this size, whose first four bytes hold its end; null if there is no more memory.
    /// </summary>
    public static byte* NextChunk(byte* currentEnd, uint bytes) => throw new NotSupportedException();

    public static void FailIf(bool condition, FaultCode fault) => throw new NotSupportedException();
}
