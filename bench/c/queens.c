#include "common.h"

static int place(int board, int columns, int left, int right) {
    if (columns == board) return 1;
    int count = 0;
    for (int free = board & ~(columns | left | right); free != 0; free &= free - 1) {
        int queen = free & -free;
        count += place(board, columns | queen, (left | queen) << 1, (right | queen) >> 1);
    }
    return count;
}

EXPORT int queens(int size) { return place((1 << size) - 1, 0, 0, 0); }
