#if TREADLE_COMPILER
namespace Treadle.Compiler.Reading;

#else
namespace Treadle.Kernels;

#endif

/// <summary>
/// Where arrays and strings keep their parts in the browser's .NET runtime. Those that a kernel creates, and copies
/// sent to workers, have the same shape. The runtime checks these offsets before it runs a kernel.
/// </summary>
internal static class ObjectLayout
{
    /// <summary>In a rectangular array, a pointer to a length and a lower bound for each dimension.</summary>
    public const int ArrayBounds = 8;
    public const int ArrayLength = 12;
    public const int ArrayData = 16;
    public const int StringLength = 8;
    public const int StringData = 12;
}
