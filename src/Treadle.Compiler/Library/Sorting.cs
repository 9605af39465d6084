using System.Numerics;

namespace Treadle.Compiler.Library;

/// <summary>What leads from the framework's many <c>Sort</c> methods to a sort of spans.</summary>
internal static class Sorting
{
    public static void Range<TKey, TComparer>(TKey[] keys, int index, int length, TComparer comparer)
        where TComparer : IComparer<TKey> => Arrays.Part(Arrays.All(keys), index, length).Sort(comparer);

    public static void Range<TKey, TItem, TComparer>(
        TKey[] keys,
        TItem[]? items,
        int index,
        int length,
        TComparer comparer
    )
        where TComparer : IComparer<TKey>
    {
        if (items is null)
        {
            Range(keys, index, length, comparer);
        }
        else
        {
            Arrays.Part(Arrays.All(keys), index, length).Sort(Arrays.Part(Arrays.All(items), index, length), comparer);
        }
    }

    public static void ByComparer<TKey, TItem, TComparer>(Span<TKey> keys, Span<TItem> items, TComparer comparer)
        where TComparer : IComparer<TKey> =>
        new ComparerSort<TKey, TItem, TComparer>(keys, items, comparer).Sort(0, keys.Length, Depth(keys.Length));

    public static int Depth(int length) => 2 * (BitOperations.Log2((uint)length) + 1);

    public static int MoveNaNsToFront<TKey, TItem>(Span<TKey> keys, Span<TItem> items)
    {
        int moved = 0;
        for (
            int i = 0;
            (typeof(TKey) == typeof(float) || typeof(TKey) == typeof(double) || typeof(TKey) == typeof(Half))
                && i < keys.Length;
            i++
        )
        {
            if (keys[i] is float.NaN or double.NaN || (keys[i] is Half half && Half.IsNaN(half)))
            {
                Swap(keys, items, i, moved++);
            }
        }

        return moved;
    }

    /// <param name="items">Empty when only keys are sorted.</param>
    public static void Swap<TKey, TItem>(Span<TKey> keys, Span<TItem> items, int i, int j)
    {
        (keys[i], keys[j]) = (keys[j], keys[i]);
        if (!items.IsEmpty)
        {
            (items[i], items[j]) = (items[j], items[i]);
        }
    }
}
