namespace Treadle.Compiler.Library;

internal static class Integers
{
    private static ReadOnlySpan<uint> CrcOfNibble =>
        [
            0x00000000,
            0x105EC76F,
            0x20BD8EDE,
            0x30E349B1,
            0x417B1DBC,
            0x5125DAD3,
            0x61C69362,
            0x7198540D,
            0x82F63B78,
            0x92A8FC17,
            0xA24BB5A6,
            0xB21572C9,
            0xC38D26C4,
            0xD3D3E1AB,
            0xE330A81A,
            0xF36E6F75,
        ];

    public static uint Crc32C(uint crc, ulong data, int bytes)
    {
        for (int i = 0; i < 2 * bytes; i++, data >>= 4)
        {
            crc = CrcOfNibble[(int)(crc ^ (uint)data) & 15] ^ (crc >> 4);
        }

        return crc;
    }

    public static bool UnsignedProductOverflows(ulong x, ulong y) =>
        (x | y) >> 32 != 0 && Math.BigMul(x, y, out _) != 0;

    public static bool SignedProductOverflows(long x, long y) =>
        (x != (int)x || y != (int)y) && Math.BigMul(x, y, out long low) != low >> 63;
}
