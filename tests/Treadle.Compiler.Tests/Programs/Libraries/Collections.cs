using System.Collections.Immutable;
using System.Drawing;

public static class CollectionKernels
{
    static readonly ImmutableArray<short> Steps = [3, 5, 8];

    public static void SortsWithTies(Span<int> keys, Span<float> items) => keys.Sort(items, new ByRemainder());

    public static void SortsAPart(int[] keys, int i, int n) => Array.Sort(keys, i, n, new ByRemainder());

    public static void SortsWithoutItems(short[] keys, byte[] items, int n) =>
        Array.Sort(keys, n > 4 ? null : items, 1, n, Comparer<short>.Default);

    public static int ComparisonFails(int[] a)
    {
        a = a[..];
        Array.Sort(a, new ByQuotient());
        return a[0];
    }

    public static int KeyFails(Ratio[] a)
    {
        a = a[..];
        Array.Sort(a);
        return a[0].Divisor;
    }

    public static int[] SortsAsAHeap(int n)
    {
        int[] order = Enumerable.Range(0, 150 + n).ToArray(),
            ranks = Enumerable.Repeat(int.MaxValue, order.Length).ToArray();
        order.AsSpan().Sort(new Adversary(ranks));
        return [.. order, .. ranks];
    }

    public static int SearchesAPart(int[] a, int i, int k, int n) =>
        Array.IndexOf(a, n, i, k) + 100 * Array.IndexOf(a, n, k);

    public static int SearchesBackward(float[] a, int i, int k) =>
        Array.LastIndexOf(a, 1f, i, k) + 100 * Array.LastIndexOf(a, 0f, i);

    public static void CopiesByLongs(int[] a, long count) => Array.Copy(a, 1L, a, 0L, count);

    public static long CopiesBytes(float[,] grid, float[] row, int n)
    {
        Buffer.BlockCopy(grid, 0, row, 4, 4 * n);
        return Buffer.ByteLength(row) + grid.GetLongLength(1);
    }

    public static decimal Queries(Ratio[] a, decimal[] prices) =>
        a.LastOrDefault().Divisor + (a.Any() ? a.ToArray().First().Divisor : 0) + prices.Sum();

    public static int Immutable(int i)
    {
        int sum = Steps[i % 3];
        foreach (short step in Steps)
            sum += step;
        return sum;
    }

    public static int HoldsAPoint(Sprite[] sprites, int i) => sprites[i].Id + sprites[i].At.Y;

    public static int Ordinal(string text) =>
        (text.EndsWith("A", StringComparison.Ordinal) ? 100 : 0) + text.IndexOf("C", StringComparison.Ordinal);

    public static void GuardsText(string text) => ArgumentException.ThrowIfNullOrEmpty(text);

    public static void GuardsDisposal(bool isDisposed, int[] owner) =>
        ObjectDisposedException.ThrowIf(isDisposed, owner);

    struct ByRemainder : IComparer<int>
    {
        public int Compare(int x, int y) => x % 3 - y % 3;
    }

    struct ByQuotient : IComparer<int>
    {
        public int Compare(int x, int y) => 100 / (x + 1) - 100 / (y + 1);
    }

    // McIlroy, "A Killer Adversary for Quicksort": it ranks the elements only as it must, so that every pivot is bad.
    struct Adversary(int[] ranks) : IComparer<int>
    {
        int ranked,
            candidate;

        public int Compare(int x, int y)
        {
            if (ranks[x] == int.MaxValue && ranks[y] == int.MaxValue)
                ranks[x == candidate ? x : y] = ranked++;
            candidate =
                ranks[x] == int.MaxValue ? x
                : ranks[y] == int.MaxValue ? y
                : candidate;
            return ranks[x] - ranks[y];
        }
    }
}

public struct Sprite
{
    public Point At;
    public int Id;
}

public struct Ratio : IComparable<Ratio>
{
    public int Divisor;

    public int CompareTo(Ratio other) => 100 / (Divisor + 1) - 100 / (other.Divisor + 1);
}
