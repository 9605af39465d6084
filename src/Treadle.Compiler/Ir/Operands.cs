using Treadle.Compiler.Diagnostics;

namespace Treadle.Compiler.Ir;

/// <summary>What kind of reference, if any, a piece of memory holds.</summary>
internal enum Holds
{
    Number,
    Pointer,
    Object,
}

/// <param name="IsInvariant">Nothing writes this place while the kernel runs, and reading it early cannot trap.</param>
/// <param name="Origin">Set on stores of objects, which are refused if they reach .NET's memory.</param>
/// <param name="IsLength">The length of an array or a string.</param>
internal sealed record Access(
    Scalar Scalar,
    Holds Holds = Holds.Number,
    bool IsInvariant = false,
    Origin? Origin = null,
    bool IsLength = false
)
{
    /// <summary>The number of an object's type.</summary>
    public bool IsTypeId { get; init; }
}

/// <param name="IsGuarded">The caller takes the fault code as a result, so as to run a <c>finally</c> block.</param>
internal sealed record Invocation(Function Callee, Origin? Origin, bool IsGuarded = false);

/// <summary>A piece of a function's stack frame.</summary>
internal sealed class Slot(int size)
{
    public int Size { get; } = size;
}

/// <summary>Constant data.</summary>
/// <param name="text">Set when the bytes are a string object.</param>
internal sealed class Blob(byte[] bytes, string? text = null)
{
    public byte[] Bytes { get; } = bytes;

    /// <summary>
    /// Set when the linker or the kernel writes the bytes, so that they are no constants: what they stand for.
    /// </summary>
    public object? Holder { get; init; }

    public string? Text { get; } = text;
}

/// <summary>The variables of a module, in the order of their indices. The host supplies the first three.</summary>
internal enum Global
{
    Data,
    StackLow,
    StackHigh,
    Stack,
    Fault,
    Bindings,
    ScratchNext,
    ScratchEnd,
}
