using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace Treadle.Compiler.Tests.Harness;

/// <summary>
/// Without AVX2 the CLR has 128-bit vectors and does not fuse multiplication and addition, like the browser, so the
/// framework's results can be compared bit for bit. Only a process's environment can turn it off.
/// </summary>
internal static class Desktop
{
    private const string Setting = "DOTNET_EnableAVX2";

    public static bool FusesMultiplyAdd => Fma.IsSupported || AdvSimd.IsSupported;

    [ModuleInitializer]
    internal static void RestartWithoutAvx2()
    {
        if (
            Avx2.IsSupported
            && Environment.GetEnvironmentVariable(Setting) != "0"
            && System.Reflection.Assembly.GetEntryAssembly() == typeof(Desktop).Assembly
        )
        {
            bool isHosted = Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet";
            using var restarted = Process.Start(
                new ProcessStartInfo(Environment.ProcessPath!, Environment.GetCommandLineArgs()[(isHosted ? 0 : 1)..])
                {
                    Environment = { [Setting] = "0" },
                }
            )!;
            restarted.WaitForExit();
            Environment.Exit(restarted.ExitCode);
        }
    }
}
