using Treadle.Compiler.Ir;

namespace Treadle.Compiler;

/// <param name="Optimize">False runs only the passes that decide what is reachable, as a reference for the others.</param>
/// <param name="Trace">Sees each function after each stage; <see cref="IrPrinter"/> prints it.</param>
internal sealed record CompilerOptions(bool Optimize = true, Action<string, Function>? Trace = null);
