using Treadle.Compiler.Diagnostics;
using Treadle.Compiler.Reading;

namespace Treadle.Compiler.Ir;

/// <summary>An exception that the host creates when a kernel ends with this fault's code.</summary>
/// <param name="Origin">Where it is created, for the error when its arguments are not constants.</param>
internal sealed record Fault(ClrMethod Constructor, Origin Origin);
