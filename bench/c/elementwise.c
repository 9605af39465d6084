#include "common.h"

EXPORT void saxpy(const float *restrict x, float *restrict y, int length, int repeats, float a) {
    for (int repeat = 0; repeat < repeats; repeat++) {
        for (int i = 0; i < length; i++) y[i] = a * x[i] + y[i];
    }
}

EXPORT void mix(const int *restrict voice, int *restrict mix, int length, int repeats) {
    for (int gain = 0; gain < repeats; gain++) {
        for (int i = 0; i < length; i++) mix[i] = max((mix[i] >> 1) + (voice[i] & 0xFFFF) * gain, 0);
    }
}
