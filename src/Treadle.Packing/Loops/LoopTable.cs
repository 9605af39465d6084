using Mono.Cecil;
using Treadle.Build.Kernels;
using Treadle.Compiler.Diagnostics;
using Treadle.Compiler.Reading;
using Treadle.Packing.Kernels;
using Treadle.Packing.Project;
using Treadle.Packing.Scripts;

namespace Treadle.Packing.Loops;

/// <summary>
/// The code of exported parallel loops. A loop's lambda is a kernel, but the method around it creates closures and
/// awaits, which no kernel can. That part becomes JavaScript, together with ParallelKernel's own C#.
/// </summary>
internal sealed class LoopTable(Library library, GeneratedModule module, KernelTable kernels, Action<string> warn)
{
    public const string WorkerFile = "loop-worker.js";

    private readonly Dictionary<ClrMethod, string> functions = [];
    private readonly Dictionary<ClrMethod, string> translations = [];
    private readonly List<(ClrType Type, ClrMethod Target)> delegates = [];
    private readonly List<ClrType> jobTypes = [];
    private readonly HashSet<ClrType> invoked = [];
    private readonly Dictionary<FoundKernel, string> jobs = [];
    private readonly Dictionary<int, string> calls = [];
    private string? runner,
        invoker;

    public Library Library => library;

    public Action<string> Warn => warn;

    public GeneratedModule Module => module;

    public KernelTable Kernels => kernels;

    public bool IsUsed => runner is not null;

    /// <summary>The object that stands in for <c>ParallelKernel.Runner</c>.</summary>
    public string Runner => runner ??= DefineRunner();

    /// <summary>Whether a method gives a task, and reaches a call of ParallelKernel.</summary>
    public static bool RunsLoop(MethodDefinition method) =>
        method.ReturnType.Namespace == "System.Threading.Tasks" && Reaches(method, []);

    /// <summary>Translates an exported method and all that it needs.</summary>
    public string Function(ClrMethod method)
    {
        string name = Translate(method);

        // A delegate may be created before or after the code that calls it is seen.
        for (int count = -1; count != calls.Count; )
        {
            count = calls.Count;
            foreach (
                int i in Enumerable
                    .Range(0, delegates.Count)
                    .Where(i => invoked.Contains(delegates[i].Type) && !calls.ContainsKey(i))
            )
            {
                (ClrType type, ClrMethod target) = delegates[i];
                calls[i] = "undefined";
                calls[i] =
                    target.Parameters.Length == type.Method("Invoke").Parameters.Length
                        ? Callable(target)
                        : $"(_, ...rest) => {Callable(target)}(...rest)";
            }
        }

        foreach (
            FoundKernel job in library.Kernels.Where(job =>
                !jobs.ContainsKey(job)
                && job.Entry.IsParallel
                && jobTypes.Contains(job.Entry.Method.Owner)
                && job.Entry.Delegates!.All(used => delegates.Contains((used.Key, used.Value)))
            )
        )
        {
            IEnumerable<string> methods = job
                .Entry.Method.Owner.InstanceFields.Where(field => field.Type.IsDelegate)
                .Select(field =>
                    $"{Js.Quote(Shapes.Key(field))}: {Delegate(field.Type, job.Entry.Delegates![field.Type])}"
                );
            jobs[job] =
                $"[{JobType(job.Entry.Method.Owner)}, {{ {string.Join(", ", methods)} }}, {kernels.Describe(job.Entry)}]";
        }

        return name;
    }

    /// <summary>
    /// A function for any method: a kernel if it is marked so or is the framework's, and else JavaScript if that can
    /// be.
    /// </summary>
    public string Callable(ClrMethod method)
    {
        if (method.IsFramework || KernelFinder.IsKernel(method.Definition))
        {
            return kernels.Function(method);
        }

        try
        {
            return Translate(method);
        }
        catch (NotExportableException) when (library.Compilation.Compile(new(method)).Errors.Count == 0)
        {
            return kernels.Function(method);
        }
    }

    public int Delegate(ClrType type, ClrMethod target) => Number(delegates, (type, target));

    public int JobType(ClrType type) => Number(jobTypes, type);

    /// <summary>The function that calls a delegate of this type.</summary>
    public string Invoker(ClrType type)
    {
        invoked.Add(type);
        return invoker ??= module.Later("invoke", () =>
            $"({{ method, target }}, ...given) => ({{ {string.Join(", ", calls.Select(call => $"{call.Key}: {call.Value}"))} }})[method](target, ...given)"
        );
    }

    private static int Number<T>(List<T> known, T item)
    {
        known.AddRange(known.Contains(item) ? [] : [item]);
        return known.IndexOf(item);
    }

    private static bool Reaches(MethodDefinition method, HashSet<MethodDefinition> seen)
    {
        var machine = (TypeReference?)
            method
                .Attribute("System.Runtime.CompilerServices.AsyncStateMachineAttribute")
                ?.ConstructorArguments[0]
                .Value;
        method = machine?.Resolve().Methods.First(step => step.Name == "MoveNext") ?? method;
        return seen.Add(method)
            && method.HasBody
            && method
                .Body.Instructions.Select(at => at.Operand)
                .OfType<MethodReference>()
                .Any(callee =>
                    callee.DeclaringType.FullName == "Treadle.ParallelKernel"
                    || (
                        callee.DeclaringType is { IsArray: false, Scope.Name: not "Treadle" and var scope }
                        && !ClrTypes.IsFrameworkName(scope)
                        && callee.Resolve() is { } inner
                        && Reaches(inner, seen)
                    )
                );
    }

    private string DefineRunner()
    {
        (string start, string run) = (module.Use("workers/start.js"), module.Use("loops/jobs.js"));
        return module.Later("runner", () =>
            $"{run}.jobRunner({Bundler.WorkerScript(start, WorkerFile)}, () => {Js.List(jobs.Values)})"
        );
    }

    private string Translate(ClrMethod method)
    {
        if (translations.ContainsKey(method))
        {
            return functions[method];
        }

        // The name comes first, for recursion. If translating fails, whoever has that name already gets the kernel
        // instead.
        translations[method] = "undefined";
        string name = functions[method] = module.Later("m", () =>
            translations.GetValueOrDefault(method) ?? Fallback(method)
        );
        try
        {
            translations[method] = new MethodTranslator(this, method).Write();
            return name;
        }
        catch (Exception error) when (error is NotExportableException or RefusedException)
        {
            translations.Remove(method);
            throw error as NotExportableException
                ?? new NotExportableException(
                    $"needs {method}, whose code cannot be read. Mark it [NpmExport] to run it on .NET"
                );
        }
    }

    private string Fallback(ClrMethod method) =>
        kernels.Known(method) is { } kernel ? $"(...given) => {kernel}(...given)" : "undefined";
}
