using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.Wasm;
using System.Runtime.Intrinsics.X86;

public static class ProcessorKernels
{
    public static Vector128<short> EachItsOwnWay(Vector128<short> a, Vector128<short> b) =>
        Sse2.IsSupported ? Sse2.AddSaturate(a, b)
        : AdvSimd.IsSupported ? AdvSimd.AddSaturate(a, b)
        : PackedSimd.IsSupported ? PackedSimd.AddSaturate(a, b)
        : throw new PlatformNotSupportedException();

    public static int BehindAPropertyOrAVariable(uint x)
    {
        bool isWide = HasPopCount && Vector256.IsHardwareAccelerated;
        return isWide || Popcnt.X64.IsSupported ? (int)Popcnt.PopCount(x) : BitOperations.PopCount(x);
    }

    public static float WideVectorsInHalves(float[] a) =>
        Vector256.Sum(Vector256.Max(Vector256.Create(a), Vector256.Create(1f)).GetUpper().ToVector256())
        + Vector512.Create(a)[9];

    static bool HasPopCount => Popcnt.IsSupported;
}
