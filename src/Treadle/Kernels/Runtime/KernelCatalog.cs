using System.ComponentModel;
using System.Runtime.Versioning;
using Treadle.Kernels;

namespace Treadle.CompilerServices;

/// <summary>
/// The kernels of an assembly that are looked up at run time: parallel loops and generic methods.
/// The build step derives a class from this; it is not for use in source code.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
[SupportedOSPlatform("browser")]
public abstract class KernelCatalog
{
    private static readonly Queue<KernelCatalog> Unread = [];
    private static readonly Dictionary<(Type? Job, nint First, nint Second), KernelModule> Modules = [];

    /// <summary>Registers the catalog. It is read on first need, so that it does not delay the app's start.</summary>
    protected KernelCatalog() => Unread.Enqueue(this);

    internal static bool HasAny => Unread.Count + Modules.Count > 0;

    /// <summary>Runs the kernel for one use of a generic method, as <see cref="KernelModule.TryRun"/> does.</summary>
    public static bool TryRun(RuntimeMethodHandle method, string name, nint frame)
    {
        KernelModule? module = Find((null, method.Value, 0));
        if (module is null)
        {
            WarnNotCompiled(name);
        }

        return module?.TryRun(frame) ?? false;
    }

    internal static KernelModule? Find(KernelJob job)
    {
        (Delegate? first, Delegate? second) = job.Delegates;
        return Find((job.GetType(), first?.Method.MethodHandle.Value ?? 0, second?.Method.MethodHandle.Value ?? 0));
    }

    internal static string WarnNotCompiled(string name)
    {
        string message =
            $"{name} runs as C#, which is slower, because it was not compiled. In Debug that keeps breakpoints working: "
            + "build in Release, or set TreadleCompileKernels to true. In Release, the build must see how it is reached: not by reflection, a component parameter or a generic virtual method.";
        KernelHost.WarnOnce(message);
        return message;
    }

    /// <summary>
    /// Adds a kernel: a job with its delegates' methods, or a generic method alone. Unused handles are the default.
    /// </summary>
    protected static void Add(
        RuntimeTypeHandle job,
        RuntimeMethodHandle first,
        RuntimeMethodHandle second,
        KernelModule kernel
    ) => Modules.TryAdd((Type.GetTypeFromHandle(job), first.Value, second.Value), kernel);

    /// <summary>Calls <see cref="Add"/> for each kernel.</summary>
    protected abstract void AddAll();

    private static KernelModule? Find((Type?, nint, nint) key)
    {
        KernelModule? module;
        while (!Modules.TryGetValue(key, out module) && Unread.TryDequeue(out KernelCatalog? catalog))
        {
            catalog.AddAll();
        }

        return module is null || KernelEdits.MayHaveChanged(module) ? null : module;
    }
}
