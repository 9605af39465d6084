public static class ArrayKernels
{
    static readonly int[] Primes = [2, 3, 5, 7, 11, 13];
    static readonly float[,] Weights =
    {
        { 1, 2, 1 },
        { 2, 4, 2 },
    };
    static readonly Vector3 Up = Vector3.Normalize(new(1, 2, 3));
    static ReadOnlySpan<byte> Bytes => [1, 2, 4, 8, 16];
    static ReadOnlySpan<double> Reals => [0.5, 1.5, 2.5];

    public static double Tables(int i) =>
        Primes[i % 6] + Weights[i & 1, i % 3] + Up.Y + Bytes[i / 2] + Reals[i / 3] + Reals[1];

    public static int Utf8(ReadOnlySpan<byte> bytes, int i) =>
        "0123456789abcdef"u8[i] + (bytes.StartsWith("\u0001"u8) ? 100 : 0);

    public static int Text(string text, int i) =>
        text.Length + text[i] + "ACGT".IndexOf(text[0]) + text.AsSpan(1, i).Count('A') + (text == "" ? 1 : 0);

    public static int Ranges(int[] a, int i, int j) =>
        a[^i] + a[i..^j].Length + a.AsSpan()[j..][0] + a.AsSpan(i..).Length + (i..j).GetOffsetAndLength(30).Length;

    public static int WideIndices(int[] a, long at, uint other) => a[at % 50] + a[other % 50];

    public static int[] ReturnsANewArray(int n)
    {
        var a = new int[n];
        for (int i = 0; i < n; i++)
            a[i] = i * i;
        return a;
    }

    public static int[] ReturnsItsArgument(int[] a, int n) =>
        n > 4 ? a
        : n > 2 ? null
        : [];

    public static Span<int> ReturnsASlice(Span<int> a, int i, int n) => a.Slice(i, n);

    public static int Initialisers(int i, int n) =>
        new[] { 3, 1, 4, 1, 5, 9, 2, 6 }[i]
        + new[] { n, i }[1]
        + new long[,]
        {
            { 1, 2, 3 },
            { 4, 5, 6 },
        }[1, i % 3]
            .GetHashCode();

    public static int Params(int i, int n) => Sum(i, n, 3) + Sum() + SumArray(i, n) + SumArray() + Sum(1, 2, 3);

    public static int[] Spreads(int[] a, ReadOnlySpan<int> b, int n) => [n, .. a, .. b];

    public static int TableOfStrings(int i) => new[] { "one", "three" }[i & 1].Length;

    public static long StackAlloc(int n)
    {
        Span<long> sized = stackalloc long[n & 15];
        Span<int> listed = stackalloc[] { 1, 2, n };
        Span<byte> either = n < 5 ? stackalloc byte[8] : new byte[n];
        for (int i = 1; i < sized.Length; i++)
            sized[i] += sized[i - 1] + listed[i % 3] + either.Length;
        return sized[^1];
    }

    public static unsafe int StackAllocInALoop(int n)
    {
        int* previous = null;
        int total = 0;
        for (int i = 0; i < n; i++)
        {
            int* cell = stackalloc int[1];
            *cell = i;
            total += previous == null ? 0 : *previous;
            previous = cell;
        }
        return total;
    }

    public static double[] Rectangular(double[,] a, int[,,] cube, int i)
    {
        var product = new double[a.GetLength(0), a.GetLength(1)];
        var sums = new double[product.GetUpperBound(0) + 1];
        for (int y = 0; y < sums.Length; y++)
        for (int x = 0; x < a.GetLength(1); x++)
            sums[y] += product[y, x] += a[y, x]++ * a[x, y];
        foreach (int item in cube)
            sums[0] += item;
        cube[i, 1, 2] = a.Length + cube.Rank;
        return sums;
    }

    public static int Jagged(int[][] rows, int n)
    {
        var triangle = new int[n][];
        for (int i = 0; i < n; i++)
        {
            triangle[i] = new int[i + 1];
            for (int j = 0; j <= i; j++)
                triangle[i][j] = j == 0 || j == i ? 1 : triangle[i - 1][j - 1] + triangle[i - 1][j];
        }
        (triangle[0], triangle[^1]) = (triangle[^1], rows[1]);
        return triangle[^1][0] = rows[0][1] += triangle[0][n / 2];
    }

    public static int SwapsBuffers(int[] start, int n)
    {
        int[] current = start;
        for (int round = 0; round < n; round++)
        {
            var next = new int[current.Length];
            for (int i = 1; i < next.Length; i++)
                next[i] = current[i - 1] + current[i];
            current = next;
        }
        return current[^1];
    }

    public static int[] KeepsArraysFromRecursion(int n)
    {
        int[] kept = [n, n];
        for (int i = 0; i < 3 && n > 0 && n < 6; i++)
        {
            var noise = new int[40];
            noise.AsSpan().Fill(i + 1);
            noise[0] = kept[0];
            kept = KeepsArraysFromRecursion(noise[0] % n);
            total += noise[0];
        }
        return kept;
    }

    public static int[] MergeSort(int[] a)
    {
        if (a.Length < 2)
            return a;
        int[] left = MergeSort(a[..(a.Length / 2)]),
            right = MergeSort(a[(a.Length / 2)..]),
            merged = new int[a.Length];
        for (int i = 0, j = 0; i + j < a.Length; )
            merged[i + j] = j == right.Length || (i < left.Length && left[i] <= right[j]) ? left[i++] : right[j++];
        return merged;
    }

    public static int[] Resize(int[] a, int n)
    {
        Array.Resize(ref a, n);
        return a;
    }

    public static void Clear(int[] a, float[,] b, int i, int n)
    {
        Array.Clear(b);
        Array.Clear(a, i, n);
    }

    public static void Copy(long[] a, long[] b, int i, int n)
    {
        Array.Copy(a, b, n);
        Array.Copy(a, i, a, 2, n);
        a[..3].CopyTo(b, i);
    }

    public static void Fill(short[] a, Vector3[] b, int i, int n)
    {
        Array.Fill(b, Up);
        Array.Fill(a, (short)n, i, n);
    }

    public static void Reverse(byte[] a, Vector3[] b, int i, int n)
    {
        Array.Reverse(b);
        Array.Reverse(a, i, n);
    }

    public static void Sort(float[] a, int[] keys, Vector2[] items, int i, int n)
    {
        Array.Sort(a);
        Array.Sort(keys, items);
        Array.Sort(keys, i, n);
    }

    public static void SortStructs((int, long)[] a, DayOfWeek[] days)
    {
        Array.Sort(a);
        Array.Sort(days);
    }

    public static (int, int, int) Search(int[] a, int n) =>
        (Array.IndexOf(a, n), Array.LastIndexOf(a, n), Array.BinarySearch(Primes, n));

    public static (int, int) SearchPart(int[] a, int i, int n) =>
        (Array.IndexOf(a, n, i), Array.BinarySearch(Primes, 1, i, n));

    public static int SearchEnums(DayOfWeek[] days) =>
        Array.IndexOf(days, DayOfWeek.Friday) + (days.Contains(DayOfWeek.Monday) ? 100 : 0);

    public static int[] Clone(int[] a)
    {
        var copy = (int[])a.Clone();
        a[0]++;
        return copy;
    }

    public static int CloneRectangular(int[,] a)
    {
        var copy = (int[,])a.Clone();
        a[1, 1]++;
        return copy[1, 1] + copy.GetLength(1);
    }

    public static void BlockCopy(int[] a, byte[] b, int i, int n) => Buffer.BlockCopy(a, i, b, 1, n);

    public static int[] ToArray(ReadOnlySpan<int> a, int n) => a[..n].ToArray();

    public static void Overlapping(Span<int> a, int i, int j, int n) => a.Slice(i, n).CopyTo(a[j..]);

    public static long Casts(Span<byte> a, int i) =>
        MemoryMarshal.Cast<byte, long>(a)[1]++
        + MemoryMarshal.Read<short>(a[i..])
        + MemoryMarshal.AsBytes(Reals).Length;

    public static int UnsafeCode(Span<int> a) =>
        a.Length < 4
            ? 0
            : Unsafe.Add(ref MemoryMarshal.GetReference(a), 2)++
                + Unsafe.ReadUnaligned<int>(ref Unsafe.AddByteOffset(ref Unsafe.As<int, byte>(ref a[0]), 3));

    public static byte[] GetBytes(double x, int n) =>
        [.. BitConverter.GetBytes(n), .. BitConverter.GetBytes(x is double.NaN ? 0 : x)];

    public static int Pooled(int n)
    {
        int[] rented = System.Buffers.ArrayPool<int>.Shared.Rent(n);
        try
        {
            rented.AsSpan(0, n).Fill(n);
            return Sum(rented.AsSpan(0, n));
        }
        finally
        {
            System.Buffers.ArrayPool<int>.Shared.Return(rented);
        }
    }

    public static (int, long, int, double) Linq(int[] a, double[] b) =>
        (a.Min() ^ a.Last(), a.Max() + (long)a.Average(), a[..3].Sum() + a.Count(), b.Sum() + b.Average());

    public static (float, float, float, float, byte) LinqOfOthers(float[] a, byte[] b) =>
        (a.Min(), a.Max(), a.Sum(), a.Average(), b.ToArray().Max());

    static int total;

    static int Sum(params ReadOnlySpan<int> values)
    {
        int sum = 0;
        foreach (int value in values)
            sum += value;
        return sum;
    }

    static int SumArray(params int[] values) => Sum(values);
}
