namespace Treadle;

/// <summary>
/// Compiles a method, and all that it calls, to WebAssembly when the project is built. In the browser a call then runs
/// that code, synchronously and on the caller's own memory. Elsewhere, and in Debug, the C# runs as usual.
/// </summary>
[AttributeUsage(AttributeTargets.Method, Inherited = false)]
public sealed class KernelAttribute : Attribute;
