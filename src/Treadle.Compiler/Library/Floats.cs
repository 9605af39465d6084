using System.Runtime.CompilerServices;

namespace Treadle.Compiler.Library;

/// <summary>What .NET takes from the C library and JavaScript does not offer.</summary>
internal static unsafe class Floats
{
    private const int Fraction = 52;
    private const int LeastExponent = -1074;

    public static double ModFDouble(double x, double* whole)
    {
        *whole = Math.Truncate(x);
        return Math.CopySign(double.IsInfinity(x) ? 0 : x - *whole, x);
    }

    public static float ModFSingle(float x, float* whole)
    {
        *whole = MathF.Truncate(x);
        return MathF.CopySign(float.IsInfinity(x) ? 0 : x - *whole, x);
    }

    // The product is exact in a double. Rounding the sum to odd keeps the second rounding, to a float, from going
    // astray.
    public static float FusedMultiplyAddSingle(float x, float y, float z)
    {
        double product = (double)x * y,
            sum = product + z;
        double fromZ = sum - product;
        double error = product - (sum - fromZ) + (z - fromZ);
        long bits = BitConverter.DoubleToInt64Bits(sum);
        if (error is < 0 or > 0 && (bits & 1) == 0)
        {
            bits += (error > 0) == (sum > 0) ? 1 : -1;
        }

        return (float)BitConverter.Int64BitsToDouble(bits);
    }

    // In 128-bit integers, with both terms moved up to bit 125 so that only bits far below the result's last are lost.
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static double FusedMultiplyAddDouble(double x, double y, double z)
    {
        if (!double.IsFinite(x) || !double.IsFinite(y) || x == 0 || y == 0)
        {
            return (x * y) + z;
        }

        if (!double.IsFinite(z) || z == 0)
        {
            return z == 0 ? x * y : z;
        }

        (UInt128 large, int exponent) = Raise((UInt128)Digits(x) * Digits(y), Exponent(x) + Exponent(y));
        (UInt128 small, int smallExponent) = Raise(Digits(z), Exponent(z));
        bool negative = (x < 0) != (y < 0),
            subtracts = negative != (z < 0);
        if (smallExponent > exponent || (smallExponent == exponent && small > large))
        {
            (large, small, exponent, smallExponent, negative) = (small, large, smallExponent, exponent, z < 0);
        }

        small = ShiftToOdd(small, exponent - smallExponent);
        UInt128 sum = subtracts ? large - small : large + small;
        if (sum == 0)
        {
            return 0;
        }

        // Two bits beyond the last digit decide the rounding.
        int dropped = Math.Max(127 - (int)UInt128.LeadingZeroCount(sum) - Fraction, LeastExponent - exponent);
        ulong digits = (ulong)(dropped >= 2 ? ShiftToOdd(sum, dropped - 2) : sum << (2 - dropped));
        digits = (digits + 1 + ((digits >> 2) & 1)) >> 2;
        double result = Math.ScaleB(digits, exponent + dropped);
        return negative ? -result : result;
    }

    private static int Exponent(double x) =>
        Math.Max((int)(BitConverter.DoubleToUInt64Bits(x) >> Fraction) & 0x7FF, 1) + LeastExponent - 1;

    private static ulong Digits(double x) =>
        (BitConverter.DoubleToUInt64Bits(x) & ((1UL << Fraction) - 1)) | (double.IsNormal(x) ? 1UL << Fraction : 0);

    private static (UInt128 Digits, int Exponent) Raise(UInt128 digits, int exponent)
    {
        int by = (int)UInt128.LeadingZeroCount(digits) - 2;
        return (digits << by, exponent - by);
    }

    private static UInt128 ShiftToOdd(UInt128 value, int by) =>
        by >= 128 ? 1 : (value >> by) | (value >> by << by == value ? 0u : 1u);
}
