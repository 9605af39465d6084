public static unsafe class StructKernels
{
    public static Mixed Padding(Mixed m, Mixed[] all)
    {
        all[1] = m with { Flag = !m.Flag };
        m.Inner.Y += all[0].Small;
        return m;
    }

    public static long Packed(Tight[] all, int i) => all[i].Wide++ + all[i].Tag + sizeof(Tight);

    public static (int, int) CopiesAreSeparate(Pair p)
    {
        Pair copy = p;
        copy.Bump();
        BumpCopy(p);
        BumpReadOnly(in p);
        p = new Pair { X = p.Y, Y = p.X };
        return (p.X, copy.X);
    }

    public static Pair AssignsFromItself(Pair p)
    {
        p = new Pair(ref p);
        return p;
    }

    public static int RefInOut(ref int a, in long b, out short c)
    {
        c = (short)(a + b);
        Swap(ref a, ref a);
        return a++;
    }

    public static ref int RefReturn(int[] a, int i) => ref a[i] > a[0] ? ref a[i] : ref a[0];

    public static int RefLocals(int a, int b, bool first)
    {
        ref int chosen = ref first ? ref a : ref b;
        chosen += 5;
        chosen = ref a;
        chosen *= 2;
        return a - b;
    }

    public static long Pointers(int[] a, int n)
    {
        long total = 0;
        fixed (int* start = a)
        {
            for (int* p = start; p < start + a.Length; p++)
                total += (*p)++ * (p - start);
        }
        Pair pair = default;
        Pair* at = &pair;
        at->Y = n;
        ((byte*)at)[1] = 1;
        return total + pair.X + pair.Y;
    }

    public static int FixedSpanAndString(ReadOnlySpan<byte> bytes, string text)
    {
        fixed (byte* b = bytes)
        fixed (char* c = text)
            return (b == null ? -1 : *b) + (c == null ? -1 : *c);
    }

    public static (uint, byte, float) Union(float x, byte b)
    {
        var bits = new Bits { Real = x + 0 == x ? x : 1 };
        uint before = bits.Whole;
        bits.Second = b;
        return (before, bits.First, bits.Real);
    }

    public static int FixedBuffer(int i, int n)
    {
        Buffer buffer = default;
        for (int j = 0; j < 6; j++)
            buffer.Items[j] = (short)(j * n);
        Buffer copy = buffer;
        copy.Items[2] = 9;
        return buffer.Items[(uint)i % 6] + copy.Items[2] + sizeof(Buffer);
    }

    public static Four<float> InlineArray(Four<float> four, int i)
    {
        four[0] = four[^1];
        foreach (ref float item in four)
            item += 1;
        four[1..3].Reverse();
        four[i - 1] = 7;
        return four;
    }

    public static Large LargeValues(Large a, Large[] all, bool pick)
    {
        Large b = Changed(a),
            c = pick ? a : all[0];
        (all[1], all[2]) = (all[2], all[1]);
        all[3] = c = Changed(Changed(c));
        b.Items[5] += a.Items[0] + c.Items[0] + Changed(b).Tag;
        all[4] = default;
        return b;
    }

    public static int RefStruct(ReadOnlySpan<byte> bytes)
    {
        var reader = new Reader(bytes);
        int total = 0;
        while (reader.TryRead(out int value))
            total = total * 31 + value;
        return total;
    }

    public static int HoldsArrays(Grid grid, int i)
    {
        var other = new Grid { Cells = new int[4], Width = 2 };
        other[1, 1] = grid[i, 0]++;
        return other.Cells[3];
    }

    public static (bool, bool, bool) Records(Sample a, Sample b) =>
        (a == b, a with { } == a, a.Equals(b with { Id = a.Id, Value = a.Value }));

    public static int RecordHash(Reading a) => a.GetHashCode();

    public static int Conversions(Metres m, int n) => (int)(m + n) + (m ? 1 : 0) + (int)++m;

    public static int Defaults() => new Seeded().Value + default(Seeded).Value + Make<Seeded>().Value + new Empty().One;

    static T Make<T>()
        where T : new() => new();

    static void BumpCopy(Pair p) => p.Bump();

    static void BumpReadOnly(in Pair p) => p.Bump();

    static void Swap<T>(ref T a, ref T b) => (a, b) = (b, a);

    static Large Changed(Large large)
    {
        large.Items[0]++;
        large.Tag--;
        return large;
    }

    struct Seeded()
    {
        public int Value = 7;
    }

    struct Empty
    {
        public int One => 1;
    }

    struct Buffer
    {
        public byte Tag;
        public fixed short Items[6];
    }

    [StructLayout(LayoutKind.Explicit)]
    struct Bits
    {
        [FieldOffset(0)]
        public float Real;

        [FieldOffset(0)]
        public uint Whole;

        [FieldOffset(0)]
        public byte First;

        [FieldOffset(1)]
        public byte Second;
    }

    ref struct Reader(ReadOnlySpan<byte> bytes)
    {
        ReadOnlySpan<byte> rest = bytes;

        public bool TryRead(out int value)
        {
            if (!BinaryPrimitives.TryReadInt32BigEndian(rest, out value))
                return false;
            rest = rest[3..];
            return true;
        }
    }
}

public struct Pair
{
    public int X,
        Y;

    public Pair(ref Pair other)
    {
        X = other.Y;
        Y = other.X;
    }

    public void Bump() => X++;
}

public struct Mixed
{
    public bool Flag;
    public double Real;
    public sbyte Small;
    public Pair Inner;
    public char Letter;
}

[StructLayout(LayoutKind.Sequential, Pack = 1)]
public struct Tight
{
    public byte Tag;
    public long Wide;
}

[InlineArray(4)]
public struct Four<T>
{
    T item;
}

[InlineArray(50)]
public struct Fifty
{
    int item;
}

public struct Large
{
    public Fifty Items;
    public byte Tag;
}

public struct Grid
{
    public int[] Cells;
    public int Width;
    public readonly ref int this[int x, int y] => ref Cells[y * Width + x];
}

public record struct Sample(int Id, float Value, DayOfWeek Day, (byte, long) Pair);

public record struct Reading(long Time, float Value, DayOfWeek Day, int? Count);

public struct Metres
{
    int value;

    public static implicit operator Metres(int value) => new() { value = value };

    public static explicit operator int(Metres m) => m.value;

    public static Metres operator +(Metres a, Metres b) => a.value + b.value;

    public static Metres operator ++(Metres a) => a.value + 1;

    public static bool operator true(Metres a) => a.value > 0;

    public static bool operator false(Metres a) => a.value <= 0;
}
