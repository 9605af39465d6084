#include "common.h"

EXPORT void heat(double *restrict plate, double *restrict next, int size, int steps) {
    for (int step = 0; step < steps; step++) {
        for (int y = 1; y < size - 1; y++) {
            for (int x = 1; x < size - 1; x++) {
                int at = y * size + x;
                next[at] = 0.25 * (plate[at - size] + plate[at + size] + plate[at - 1] + plate[at + 1]);
            }
        }
        double *kept = plate;
        plate = next;
        next = kept;
    }
}
