using Treadle.Build.Kernels;
using Treadle.Compiler;
using Treadle.Compiler.Ir;
using Treadle.Packing.Project;

namespace Treadle.Packing.Kernels;

/// <summary>Tells what the compiler made of a project's kernels.</summary>
internal static class Inspection
{
    /// <param name="filter">Part of a kernel's name; null for all.</param>
    /// <param name="printsStages">Whether to print each function after each stage of the compiler.</param>
    public static void Print(BuiltProject project, string? filter, bool printsStages, TextWriter output)
    {
        using var library = new Library(project);
        List<FoundKernel> chosen = library.Kernels.FindAll(kernel =>
            kernel.Name.ToString().Contains(filter ?? "", StringComparison.OrdinalIgnoreCase)
        );
        if (chosen.Count == 0)
        {
            throw new PackException(
                library.Kernels.Count == 0
                    ? $"{Path.GetFileName(project.Path)} has no kernels. Put [Kernel] on a method, or call ParallelKernel."
                    : $"No kernel's name holds \"{filter}\". There are: {string.Join(", ", library.Kernels.Select(kernel => kernel.Name.ToString()).Distinct())}."
            );
        }

        foreach (FoundKernel found in chosen)
        {
            // A compilation reads each method once, so a shared one would print a callee only for its first kernel.
            Compilation compilation = printsStages
                ? new(
                    library.Types,
                    new(Trace: (stage, function) => output.WriteLine($"; after {stage}\n{IrPrinter.Print(function)}"))
                )
                : library.Compilation;
            CompiledKernel kernel = compilation.Compile(found.Entry);
            output.WriteLine(
                $"{found.Name}{(found.Entry.IsParallel ? " (parallel)" : "")}: {Count(kernel.Module.Length, "byte")}, {Count(kernel.Functions.Sum(function => function.BoundsChecks), "bounds check")}"
            );
            output.Write(found.Location is { } location ? $"  at {location}\n" : "");
            foreach (FunctionSummary function in kernel.Functions)
            {
                string callees =
                    function.Callees.Count == 0 ? "calls nothing" : $"calls {string.Join(", ", function.Callees)}";
                output.WriteLine(
                    $"  {function.Name}: {Count(function.Nodes, "operation")}, {Count(function.BoundsChecks, "bounds check")}, {callees}"
                );
            }
        }
    }

    private static string Count(int number, string noun) => $"{number:N0} {noun}{(number == 1 ? "" : "s")}";
}
