using System.Runtime.CompilerServices;
using Treadle.Contracts.Kernels;

namespace Treadle.Contracts.Objects;

/// <summary>Lets a kernel with objects tell its caller whether it ran compiled.</summary>
internal static class Compiled
{
    private static bool lastWasCompiled;

    /// <summary>Since a static field is written, a call that was given up must have left it alone too.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void Note() => lastWasCompiled = new List<bool> { Probe.InKernel }[0];

    public static void Expect(bool compiled = true)
    {
        Check.Equal(compiled && OperatingSystem.IsBrowser(), lastWasCompiled);
        lastWasCompiled = false;
    }
}
