using System.Runtime.CompilerServices;
using Treadle.CompilerServices;

namespace Treadle.Contracts.Kernels;

/// <summary>Tells compiled code from its C#, so that no test can pass by falling back.</summary>
internal static class Probe
{
    /// <summary>The compiler takes <see cref="KernelModule.IsSupported"/> for false, where the browser's .NET gives true.</summary>
    public static bool InKernel
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => OperatingSystem.IsBrowser() && !KernelModule.IsSupported;
    }

    [Kernel]
    public static bool IsCompiled() => InKernel;
}
