using System.Diagnostics;
using System.Reflection;
using System.Reflection.Metadata;
using System.Runtime.Versioning;
using Treadle.CompilerServices;

[assembly: MetadataUpdateHandler(typeof(Treadle.Kernels.KernelEdits))]

namespace Treadle.Kernels;

/// <summary>
/// Hot reload changes only the C#, so after an edit the kernels that were compiled in Debug would give the old answers.
/// </summary>
internal static class KernelEdits
{
    private static bool edited;

    public static event Action? Applied;

    [SupportedOSPlatform("browser")]
    public static bool MayHaveChanged(KernelModule kernel)
    {
        if (
            !MetadataUpdater.IsSupported
            || !edited
            || kernel.GetType().Assembly.GetCustomAttribute<DebuggableAttribute>()?.IsJITOptimizerDisabled != true
        )
        {
            return false;
        }

        KernelHost.WarnOnce(
            "Kernels run as C#, which is slower, because hot reload has changed the program. Restart the app to compile them again."
        );
        return true;
    }

    /// <summary>The hot reload agent calls this by name.</summary>
    public static void ClearCache(Type[]? _)
    {
        edited = true;
        Applied?.Invoke();
    }
}
