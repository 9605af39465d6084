namespace Treadle.Kernels;

internal static class Compiled
{
    /// <summary>The kernel compiler takes this for true, and so never reads the code that only .NET can run.</summary>
    public static bool IsRunning => false;
}
