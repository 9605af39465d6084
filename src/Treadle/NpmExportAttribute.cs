namespace Treadle;

/// <summary>
/// Has <c>treadle pack</c> export a public static method, or the public methods of a class, as async JavaScript
/// functions that run on .NET in a worker. The package then carries the runtime. Kernels and parallel loops need no
/// such mark.
/// </summary>
[AttributeUsage(AttributeTargets.Method | AttributeTargets.Class, Inherited = false)]
public sealed class NpmExportAttribute : Attribute;
