#include "common.h"

enum { MATCH = 2, MISMATCH = -1, GAP = -2 };

EXPORT int alignment(const uint8_t *restrict first, const uint8_t *restrict second, int length) {
    int rows[2][length + 1], *previous = rows[0], *current = rows[1], best = 0;
    __builtin_memset(rows, 0, sizeof rows);
    for (int i = 0; i < length; i++) {
        uint8_t letter = first[i];
        for (int j = 1; j <= length; j++) {
            int diagonal = previous[j - 1] + (letter == second[j - 1] ? MATCH : MISMATCH);
            current[j] = max(max(diagonal, 0), max(previous[j], current[j - 1]) + GAP);
            best = max(best, current[j]);
        }
        int *kept = previous;
        previous = current;
        current = kept;
    }
    return best;
}
