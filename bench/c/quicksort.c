#include "common.h"

static void sort(int *keys, int low, int high) {
    if (low >= high) return;
    int pivot = keys[low + (high - low) / 2], i = low, j = high;
    while (i <= j) {
        while (keys[i] < pivot) i++;
        while (keys[j] > pivot) j--;
        if (i <= j) {
            int kept = keys[i];
            keys[i++] = keys[j];
            keys[j--] = kept;
        }
    }
    sort(keys, low, j);
    sort(keys, i, high);
}

EXPORT void quicksort(int *keys, int length) { sort(keys, 0, length - 1); }
