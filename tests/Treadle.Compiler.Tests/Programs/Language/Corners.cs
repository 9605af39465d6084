public static unsafe class CornerKernels
{
    // The closure holds the caller's array beside the kernel's own, into which references are stored.
    public static long MemoisesInJaggedRows(int[] weights, int n)
    {
        var memo = new long[8][];
        return Best(7, n & 15);

        long Best(int item, int room)
        {
            if (item < 0)
                return 0;
            memo[item] ??= new long[16];
            if (memo[item][room] != 0)
                return memo[item][room];
            int weight = weights[item] & 7;
            return memo[item][room] = Math.Max(
                Best(item - 1, room),
                weight <= room ? item + Best(item - 1, room - weight) : 0
            );
        }
    }

    public static int CastsAClonePastAJoin(int[] numbers, int n)
    {
        var copy = (int[]?)(n > 0 ? numbers : null)?.Clone();
        var other = (int[])(n > 5 ? numbers.Clone() : new int[2].Clone());
        Array.Sort((Array)other);
        return (copy?.Length ?? -1) + other[0];
    }

    public static int CarriesARecursionsArrayAcrossRounds(int n) => Chain(n & 3)[0];

    public static int KeepsTheLastRoundsRows(int n)
    {
        int[][] last =
        [
            [0],
        ];
        for (int i = 0; i < n; i++)
        {
            int[][] rows = [new int[3], [i], last[0]];
            rows[0][0] = last[0][0] + i + rows[2].Length;
            last = rows;
        }
        return last[0][0];
    }

    public static int KeepsAnArrayInAStruct(int n)
    {
        var list = new Growing();
        for (int i = 0; i < n; i++)
            list.Add(new int[i + 1].Length);
        return list.Items[0] + list.Items[^1];
    }

    public static int ArraysSurviveAFinally(int n)
    {
        int[] kept = [n];
        try
        {
            for (int i = 0; i < n; i++)
                kept = [kept[0] + 12 / (5 - i), i];
        }
        finally
        {
            Seen = new int[9].Length + kept[0];
        }
        return kept[0];
    }

    public static int CounterWrapsAround(int[] a, int n)
    {
        int sum = 0;
        for (int i = int.MaxValue - (n & 7); i > 0 && sum < 100; i++)
            sum += 1 + a[i & 3];
        for (byte i = 250; i != 3; i++)
            sum += a[i % 7];
        for (uint i = (uint)n & 7; i < a.Length; i--)
            sum += a[i];
        return sum;
    }

    public static int FarBelowATable(int i) =>
        Table[2000 + i * -100 & 2047]
        + *((byte*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(Digits)) + (i & 3) - 5 + 7);

    public static (int, long) SameSpanTwice(Span<int> a, int n)
    {
        Span<int> b = a[1..];
        Span<long> wide = MemoryMarshal.Cast<int, long>(a);
        for (int i = 0; i < n; i++)
        {
            b[i] = a[i] + a[1];
            wide[0] += i;
        }
        return (a[1], wide[0]);
    }

    public static (float, float, double) SignsOfZero(float x) => (x * 0 + 0, 0 - x, -(double)x * 1 - 0.0);

    public static int TwoKindsOfArrayMeet(int[] a, int[] b, bool first) =>
        (first ? a : b ?? []).GetLength(0) + (first ? a : null).Max();

    public static int ReadsAnObjectThroughASpan(Item[] items)
    {
        int sum = 0;
        foreach (Item item in items.AsSpan(1))
            sum += item.Value;
        return sum;
    }

    public static int SeesLowerBounds(int i, int j) =>
        Shifted[i, j] + Shifted.GetLowerBound(1) + ((int[,])Shifted.Clone())[i, j];

    public static int NeverEnds(int n)
    {
        if (n > 100)
            while (true) { }
        return n;
    }

    [SkipLocalsInit]
    public static int SkipsInit(int n)
    {
        Span<int> room = stackalloc int[4];
        room[n & 3] = n;
        Unsafe.SkipInit(out (int, int) pair);
        pair.Item2 = room[n & 3];
        return pair.Item2;
    }

    static int Seen;
    static readonly short[] Table = [.. Enumerable.Range(0, 2048).Select(i => (short)i)];
    static readonly int[,] Shifted = (int[,])Array.CreateInstance(typeof(int), [6, 6], [1, 2]);
    static ReadOnlySpan<byte> Digits => "0123456789"u8;

    static int[] Chain(int depth)
    {
        int[] previous = null;
        int total = depth;
        for (int i = 0; i < 3 && depth > 0; i++)
        {
            var noise = new int[8];
            noise[i] = 99;
            total += noise[1] + (previous?[0] ?? 0);
            previous = Chain(depth - 1);
        }
        return [total + 1];
    }

    struct Growing
    {
        public int[] Items;

        [MethodImpl(MethodImplOptions.NoInlining)]
        public void Add(int x) => Items = [.. Items ?? [], x];
    }
}

public class Item
{
    public int Value;
}
