using Treadle;

namespace BenchApp.Programs;

internal static class Quicksort
{
    [Kernel]
    public static void Sort(int[] keys) => Sort(keys, 0, keys.Length - 1);

    private static void Sort(int[] keys, int low, int high)
    {
        if (low >= high)
        {
            return;
        }

        int pivot = keys[low + (high - low) / 2],
            i = low,
            j = high;
        while (i <= j)
        {
            while (keys[i] < pivot)
            {
                i++;
            }

            while (keys[j] > pivot)
            {
                j--;
            }

            if (i <= j)
            {
                (keys[i], keys[j]) = (keys[j], keys[i]);
                i++;
                j--;
            }
        }

        Sort(keys, low, j);
        Sort(keys, i, high);
    }
}
