public static class NumberKernels
{
    public static void Int32(int a, int b, Span<int> r) => Integers(a, b, r);

    public static void UInt32(uint a, uint b, Span<uint> r) => Integers(a, b, r);

    public static void Int64(long a, long b, Span<long> r) => Integers(a, b, r);

    public static void UInt64(ulong a, ulong b, Span<ulong> r) => Integers(a, b, r);

    public static void Int16(short a, short b, Span<short> r) => Integers(a, b, r);

    public static void UInt16(ushort a, ushort b, Span<ushort> r) => Integers(a, b, r);

    public static void SByte(sbyte a, sbyte b, Span<sbyte> r) => Integers(a, b, r);

    public static void Byte(byte a, byte b, Span<byte> r) => Integers(a, b, r);

    public static void Char(char a, char b, Span<char> r) => Integers(a, b, r);

    public static void Single(float a, float b, Span<float> r) => Reals(a, b, r);

    public static void Double(double a, double b, Span<double> r) => Reals(a, b, r);

    public static int LeastByMinusOneThrows(int a) => (int.MinValue + a - a) / (a | -1);

    public static long LeastModMinusOneThrows(long a) => (long.MinValue + a - a) % (a | -1);

    public static (int, int, long, uint) ByConstants(int a) => (a / 8, a % 8, (long)a / -7, (uint)a % 10);

    public static (float, double) ByPowersOfTwo(float a, double b) => (a / 4 / 1024, b / 0.125);

    public static int Bools(bool a, bool b) =>
        (a & b ? 1 : 0) | (a | b ? 2 : 0) | (a ^ b ? 4 : 0) | (a == b ? 8 : 0) | (!a && b ? 16 : 0);

    public static int Native(short a, byte b) => (int)((nint)a * b + (nint)((nuint)b >> 2) - (nint)a / 3);

    public static (sbyte, byte, short, ushort, char, int, uint, long, ulong, float) FromDouble(double x) =>
        ((sbyte)x, (byte)x, (short)x, (ushort)x, (char)x, (int)x, (uint)x, (long)x, (ulong)x, (float)x);

    public static (sbyte, byte, short, ushort, int, uint, long, ulong, double) FromSingle(float x) =>
        ((sbyte)x, (byte)x, (short)x, (ushort)x, (int)x, (uint)x, (long)x, (ulong)x, x);

    public static (float, double, float, double) FromWide(long x, ulong y) => (x, x, y, y);

    public static (float, double, long, ulong, ulong, long) FromNarrow(int x, uint y) => (y, y, x, (ulong)x, y, y);

    public static (int, long, Vector128<int>, Vector128<long>, Vector128<ulong>) NativeConversions(short x) =>
        (
            float.ConvertToIntegerNative<int>(x / 3f),
            double.ConvertToInteger<long>(x * 1e16),
            Vector128.ConvertToInt32Native(Vector128.Create(x / 3f)),
            Vector128.ConvertToInt64Native(Vector128.Create(x / 3d)),
            Vector128.ConvertToUInt64Native(Vector128.Create(x * x / 3d))
        );

    public static (Vector128<float>, Vector128<int>, Vector128<int>) NativeVectors(
        Vector128<int> a,
        Vector128<int> b
    ) =>
        (
            Vector128.MinNative(Vector128.ConvertToSingle(a), Vector128.ConvertToSingle(b)),
            Vector128.MaxNative(a, b),
            Vector128.ShuffleNative(a, b & Vector128.Create(3))
        );

    public static Colour Enums(Colour c, Access a) =>
        a.HasFlag(Access.Read | Access.Write) ? c + 1
        : (a & Access.Run) != 0 ? Colour.Red
        : (Colour)(c - Colour.Green);

    public static bool EnumEquals(Colour a, Colour b) => a.Equals(b);

    public static int EnumCompare(Colour a, Colour b) =>
        Math.Sign(a.CompareTo(b)) + Math.Sign(Comparer<Colour>.Default.Compare(a, b));

    public static int EnumHash(Colour a) => a.GetHashCode();

    public static bool EnumInTuple(Colour a, Colour b) => (a, 1).Equals((b, 1));

    public static decimal Money(decimal price, int n) => Math.Round(price * n / 3 + 0.15m, 2);

    public static (double, long, bool) MoneyConverted(decimal a, decimal b) => ((double)a, (long)(a % 1000), a > b);

    static void Integers<T>(T a, T b, Span<T> r)
        where T : IBinaryInteger<T>
    {
        int by = int.CreateTruncating(b);
        (r[0], r[1], r[2], r[3], r[4], r[5], r[6], r[7]) = (a + b, a - b, a * b, a & b, a | b, a ^ b, ~a, -a);
        (r[8], r[9], r[10], r[11]) = (a << by, a >> by, a >>> by, T.CreateTruncating(Compare(a, b)));
        r[12] = a / b;
        r[13] = a % b;
        r[14] = checked(a + b);
        r[15] = checked(a * b);
        r[16] = checked(a - b);
    }

    static void Reals<T>(T a, T b, Span<T> r)
        where T : IFloatingPointIeee754<T> =>
        (r[0], r[1], r[2], r[3], r[4], r[5], r[6]) = (
            a + b,
            a - b,
            a * b,
            a / b,
            a % b,
            -a,
            T.CreateChecked(Compare(a, b))
        );

    static int Compare<T>(T a, T b)
        where T : INumber<T> =>
        (a < b ? 1 : 0)
        | (a <= b ? 2 : 0)
        | (a > b ? 4 : 0)
        | (a >= b ? 8 : 0)
        | (a == b ? 16 : 0)
        | (a != b ? 32 : 0)
        | (!(a < b) ? 64 : 0);
}

public enum Colour : byte
{
    Red,
    Green,
    Blue,
}

[Flags]
public enum Access : long
{
    Read = 1,
    Write = 2,
    Run = 4,
    Far = 1L << 40,
}
