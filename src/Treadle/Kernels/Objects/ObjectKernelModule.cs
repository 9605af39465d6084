using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Versioning;
using Treadle.Kernels;

namespace Treadle.CompilerServices;

/// <summary>
/// A compiled kernel that uses objects. The build step derives a class from this for each one; it is not for use in
/// source code.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
[SupportedOSPlatform("browser")]
public abstract unsafe class ObjectKernelModule : KernelModule
{
    private const int MostCallsSkipped = 1024;

    private readonly nint image;
    private readonly int index;
    private readonly int staticCount;
    private readonly string name;
    private ObjectModule? module;
    private int* statics;
    private bool isUnavailable;

    // A call that is given up is paid for twice. So the more often that happens in a row, the more calls go straight to
    // the C#.
    private int callsToSkip;
    private int nextSkip;

    /// <summary>
    /// Takes the address of the bytes of the module that all such kernels of the assembly share, and this one's place
    /// there.
    /// </summary>
    protected ObjectKernelModule(nint image, int index, int staticCount, string name)
        : base(image) => (this.image, this.index, this.staticCount, this.name) = (image, index, staticCount, name);

    /// <summary>Runs a static constructor, unless it has run.</summary>
    [UnconditionalSuppressMessage(
        "Trimming",
        "IL2059",
        Justification = "The kernel's own C# calls the type's methods, which keeps its constructor."
    )]
    protected static void Initialize(RuntimeTypeHandle type) => RuntimeHelpers.RunClassConstructor(type);

    /// <summary>Such a kernel makes its exceptions itself.</summary>
    protected sealed override Exception CreateException(int index) => throw new NotSupportedException();

    private protected sealed override bool TryRunUnloaded(nint frame)
    {
        if (callsToSkip > 0)
        {
            callsToSkip--;
            return false;
        }

        if (ObjectModule.IsBusy || isUnavailable || KernelEdits.MayHaveChanged(this) || (module is null && !Load()))
        {
            return false;
        }

        int skip = nextSkip;
        nextSkip = 0;
        if (module!.Run(index, frame, statics) is not { } reason)
        {
            return true;
        }

        callsToSkip = skip;
        nextSkip = Math.Clamp(2 * skip, 1, MostCallsSkipped);
        KernelHost.WarnOnce($"A call of {name} ran as C#, which is slower, because a kernel cannot {reason}.");
        return false;
    }

    private bool Load()
    {
        // Binding runs static constructors, which may call this very kernel.
        isUnavailable = true;
        try
        {
            statics = (int*)NativeMemory.Alloc((nuint)staticCount, sizeof(int));
            Bind((nint)statics);
            module = ObjectModule.For(image);
        }
        catch (TypeInitializationException error)
        {
            KernelHost.WarnOnce(
                $"{name} runs as C#, which is slower, because the static constructor of {error.TypeName} has thrown."
            );
        }
        catch (Exception error)
        {
            WarnNotLoaded(error);
        }

        isUnavailable = module is null;
        return !isUnavailable;
    }
}
