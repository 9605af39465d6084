namespace Treadle.Compiler.Library;

internal static class Integers
{
    public static bool UnsignedProductOverflows(ulong x, ulong y) => (x | y) >> 32 != 0 && Math.BigMul(x, y, out _) != 0;

    public static bool SignedProductOverflows(long x, long y) => (x != (int)x || y != (int)y) && Math.BigMul(x, y, out long low) != low >> 63;
}
