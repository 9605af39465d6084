using Treadle.Compiler;
using Treadle.Compiler.Diagnostics;
using Treadle.Compiler.Reading;

namespace Treadle.Build.Kernels;

/// <summary>Finds an assembly's kernels and compiles them. Unless they are only to be checked, it then puts them into the assembly.</summary>
internal static class KernelStep
{
    public static void Run(BuildContext context)
    {
        List<(FoundKernel Found, CompiledKernel Compiled)> kernels = Compile(context);
        if (
            context.Arguments.CompileKernels
            && context.Diagnostics.Count == 0
            && (kernels.Count > 0 || context.Module.HasTypeReference("Treadle.KernelAttribute"))
        )
        {
            new Weaver(context).Weave(kernels);
            context.Changed = true;
        }
    }

    /// <summary>Errors go to the context's diagnostics. The module is not changed.</summary>
    public static List<(FoundKernel Found, CompiledKernel Compiled)> Compile(BuildContext context)
    {
        if (!KernelFinder.MayHaveKernels(context))
        {
            return [];
        }

        var types = new ClrTypes(context.Assemblies);
        var compilation = new Compilation(types, new());
        return
        [
            .. new KernelFinder(context, types).Find().Select(found => (found, Compile(context, compilation, found))),
        ];
    }

    private static CompiledKernel Compile(BuildContext context, Compilation compilation, FoundKernel found)
    {
        CompiledKernel compiled;
        try
        {
            compiled = compilation.Compile(found.Entry);
        }
        catch (Exception failure)
        {
            string place = failure.StackTrace?.Split('\n')[0].Split(" in ")[0].Trim() ?? "";
            compiled = new([
                new Diagnostic(
                    1099,
                    null,
                    $"Treadle's compiler failed on {found.Name}: {failure.GetType().Name}, {failure.Message} ({place}).",
                    "This is a fault in Treadle. Please report it with the kernel's code; until then, run that code with WorkerPool.",
                    []
                ),
            ]);
        }

        context.Diagnostics.AddRange(
            compiled.Errors.Select(error => error with { Location = error.Location ?? found.Location })
        );
        return compiled;
    }
}

/// <param name="Targets">For a job, the methods behind its delegates, in order.</param>
/// <param name="Location">Where the user asked for it, for errors in code that has no symbols.</param>
internal sealed record FoundKernel(KernelEntry Entry, IReadOnlyList<ClrMethod> Targets, SourceLocation? Location)
{
    public ClrMethod Name => Targets.Count > 0 ? Targets[0] : Entry.Method;

    /// <summary>Whether it is one use of something generic, or a job, and so is looked up at run time.</summary>
    public bool IsCatalogued =>
        Entry.IsParallel || Entry.Method.Arguments.Length + Entry.Method.Owner.Arguments.Length > 0;
}
