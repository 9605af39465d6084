using System.Runtime.Intrinsics.Wasm;

// The CLR takes each second branch, which is the instruction's definition.
public static unsafe class PackedSimdKernels
{
    static bool Wasm => PackedSimd.IsSupported;

    public static (int, uint, float, long) Extract(
        Vector128<sbyte> a,
        Vector128<ushort> b,
        Vector128<float> c,
        Vector128<long> d
    ) =>
        Wasm
            ? (
                PackedSimd.ExtractScalar(a, 15),
                PackedSimd.ExtractScalar(b, 3),
                PackedSimd.ExtractScalar(c, 2),
                PackedSimd.ExtractScalar(d, 1)
            )
            : (a[15], b[3], c[2], d[1]);

    public static (Vector128<sbyte>, Vector128<double>) Replace(
        Vector128<sbyte> a,
        Vector128<double> b,
        int x,
        double y
    ) =>
        Wasm
            ? (PackedSimd.ReplaceScalar(a, 9, x), PackedSimd.ReplaceScalar(b, 1, y))
            : (a.WithElement(9, (sbyte)x), b.WithElement(1, y));

    public static (
        Vector128<int>,
        Vector128<int>,
        Vector128<int>,
        Vector128<int>,
        Vector128<long>,
        Vector128<ushort>
    ) Load(Vector128<int> memory, Vector128<int> into)
    {
        int* p = (int*)&memory;
        return Wasm
            ? (
                PackedSimd.LoadVector128(p),
                PackedSimd.LoadScalarVector128(p + 1),
                PackedSimd.LoadScalarAndSplatVector128(p + 2),
                PackedSimd.LoadScalarAndInsert(p + 3, into, 1),
                PackedSimd.LoadWideningVector128(p),
                PackedSimd.LoadWideningVector128((byte*)p)
            )
            : (
                memory,
                Vector128.Create(p[1], 0, 0, 0),
                Vector128.Create(p[2]),
                into.WithElement(1, p[3]),
                Vector128.Create((long)p[0], p[1]),
                Vector128.WidenLower(memory.AsByte())
            );
    }

    public static void Store(Span<short> memory, Vector128<short> a)
    {
        fixed (short* p = memory[..10])
        {
            if (Wasm)
            {
                PackedSimd.Store(p, a);
                PackedSimd.StoreSelectedScalar(p + 9, a, 5);
            }
            else
            {
                a.Store(p);
                p[9] = a[5];
            }
        }
    }
}
