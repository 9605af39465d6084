namespace Treadle.Compiler.Library;

/// <summary>
/// .NET's introsort, which takes a comparer only as an object. It is not stable, so this one makes the same comparisons
/// in the same order, and equal keys end up where they do there.
/// </summary>
internal ref struct ComparerSort<TKey, TItem, TComparer>(Span<TKey> keys, Span<TItem> items, TComparer comparer)
    where TComparer : IComparer<TKey>
{
    private const int LongestInserted = 16;

    private readonly Span<TKey> keys = keys;
    private readonly Span<TItem> items = items;

    public void Sort(int start, int end, int depth)
    {
        for (; end - start > LongestInserted && depth > 0; depth--)
        {
            int pivot = Partition(start, end - 1);
            Sort(pivot + 1, end, depth - 1);
            end = pivot;
        }

        switch (end - start)
        {
            case > LongestInserted:
                SortAsHeap(start, end - start);
                break;
            case 3:
                Order(start, start + 1, start + 2);
                break;
            default:
                Insert(start, end);
                break;
        }
    }

    private int Partition(int first, int last)
    {
        int middle = first + ((last - first) >> 1),
            left = first,
            right = last - 1;
        Order(first, middle, last);
        TKey pivot = keys[middle];
        Swap(middle, right);

        // A comparer that contradicts itself runs off the part, which .NET reports too.
        Span<TKey> part = keys[first..(last + 1)];
        while (left < right)
        {
            while (comparer.Compare(part[++left - first], pivot) < 0) { }

            while (comparer.Compare(pivot, part[--right - first]) < 0) { }

            if (left < right)
            {
                Swap(left, right);
            }
        }

        Swap(left, last - 1);
        return left;
    }

    private void Insert(int start, int end)
    {
        if (end - start == 2)
        {
            Order(start, start + 1);
            return;
        }

        for (int next = start + 1; next < end; next++)
        {
            for (int i = next; i > start && comparer.Compare(keys[i], keys[i - 1]) < 0; i--)
            {
                Swap(i, i - 1);
            }
        }
    }

    private void SortAsHeap(int start, int count)
    {
        for (int i = count >> 1; i >= 1; i--)
        {
            Sink(start - 1, i, count);
        }

        for (; count > 1; count--)
        {
            Swap(start, start + count - 1);
            Sink(start - 1, 1, count - 1);
        }
    }

    // The heap's places count from 1.
    private void Sink(int origin, int place, int count)
    {
        for (int child; place <= count >> 1; place = child)
        {
            child = 2 * place;
            child += child < count && comparer.Compare(keys[origin + child], keys[origin + child + 1]) < 0 ? 1 : 0;
            if (comparer.Compare(keys[origin + place], keys[origin + child]) >= 0)
            {
                return;
            }

            Swap(origin + place, origin + child);
        }
    }

    private void Order(int i, int j, int k)
    {
        Order(i, j);
        Order(i, k);
        Order(j, k);
    }

    private void Order(int i, int j)
    {
        if (comparer.Compare(keys[i], keys[j]) > 0)
        {
            Swap(i, j);
        }
    }

    private readonly void Swap(int i, int j) => Sorting.Swap(keys, items, i, j);
}
