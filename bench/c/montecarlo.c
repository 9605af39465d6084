#include "common.h"

typedef struct { uint64_t low, high; } xoroshiro;

static double next_double(xoroshiro *state) {
    uint64_t result = __builtin_rotateleft64(state->low * 5, 7) * 9;
    state->high ^= state->low;
    state->low = __builtin_rotateleft64(state->low, 24) ^ state->high ^ (state->high << 16);
    state->high = __builtin_rotateleft64(state->high, 37);
    return (result >> 11) * 0x1p-53;
}

EXPORT int montecarlo(int points) {
    xoroshiro random = {1, 2};
    int hits = 0;
    for (int i = 0; i < points; i++) {
        double x = next_double(&random), y = next_double(&random);
        hits += x * x + y * y < 1;
    }
    return hits;
}
