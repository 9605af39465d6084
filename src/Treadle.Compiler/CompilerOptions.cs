using Treadle.Compiler.Ir;

namespace Treadle.Compiler;

/// <param name="Optimize">
/// False runs only the passes that decide what is reachable, as a reference for the others.
/// </param>
/// <param name="Trace">Sees each function after each stage; <see cref="IrPrinter"/> prints it.</param>
internal sealed record CompilerOptions(bool Optimize = true, Action<string, Function>? Trace = null);

/// <summary>For kernels with objects.</summary>
internal sealed record ObjectOptions
{
    /// <summary>The assemblies that the user cannot edit, besides the framework's.</summary>
    public IReadOnlySet<string> Packages { get; init; } = new HashSet<string>();

    /// <summary>False to find the errors and stop.</summary>
    public bool WritesModule { get; init; } = true;

    /// <summary>
    /// There is no .NET beside the module: all static fields are its own, and its culture is the invariant one.
    /// </summary>
    public bool StandsAlone { get; init; }

    /// <summary>For tests of the collector: it runs at every allocation, and overwrites what it frees.</summary>
    public bool StressesCollector { get; init; }

    /// <summary>For profiling: the framework's functions get names too.</summary>
    public bool NamesAll { get; init; }
}
