using System.Diagnostics.CodeAnalysis;

namespace Treadle.Kernels;

internal static class Faults
{
    [SuppressMessage(
        "Usage",
        "CA2201",
        Justification = "These are what the runtime would have thrown for the same code."
    )]
    [SuppressMessage("Usage", "CA2208", Justification = "A kernel does not know which parameter it was.")]
    public static Exception ToException(FaultCode fault) =>
        fault switch
        {
            FaultCode.IndexOutOfRange => new IndexOutOfRangeException(),
            FaultCode.DivideByZero => new DivideByZeroException(),
            FaultCode.Overflow => new OverflowException(),
            FaultCode.NullReference => new NullReferenceException(),
            FaultCode.InsufficientExecutionStack => new InsufficientExecutionStackException(
                "A kernel ran out of stack. Recurse less deeply, or use an array in place of a large stackalloc: a kernel has 1 MiB for those."
            ),
            FaultCode.OutOfMemory => new OutOfMemoryException(
                "A kernel ran out of memory. Its data and the arrays that it creates must fit in 2 GiB, or less on some devices. Use smaller pieces."
            ),
            FaultCode.Argument => new ArgumentException(),
            FaultCode.ArgumentOutOfRange => new ArgumentOutOfRangeException(),
            FaultCode.ArgumentNull => new ArgumentNullException(),
            FaultCode.Arithmetic => new ArithmeticException(),
            FaultCode.NotSupported => new NotSupportedException(),
            FaultCode.InvalidCast => new InvalidCastException(),
            FaultCode.Format => new FormatException(),
            FaultCode.Trap => new AccessViolationException(
                "A kernel's unsafe code went outside the memory, or used an atomic operation on a misaligned address."
            ),
            _ => new InvalidOperationException(),
        };
}
