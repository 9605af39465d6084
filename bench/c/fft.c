#include "common.h"

typedef struct { double re, im; } complex;

static void transform(complex *restrict data, const complex *restrict roots, int length) {
    for (int i = 1, j = 0; i < length; i++) {
        int bit = length >> 1;
        for (; j & bit; bit >>= 1) j ^= bit;
        j ^= bit;
        if (i < j) {
            complex kept = data[i];
            data[i] = data[j];
            data[j] = kept;
        }
    }
    for (int half = 1; half < length; half *= 2) {
        int stride = length / 2 / half;
        for (int start = 0; start < length; start += 2 * half) {
            for (int k = 0; k < half; k++) {
                complex even = data[start + k], a = data[start + k + half], b = roots[k * stride];
                complex odd = {a.re * b.re - a.im * b.im, a.im * b.re + a.re * b.im};
                data[start + k] = (complex){even.re + odd.re, even.im + odd.im};
                data[start + k + half] = (complex){even.re - odd.re, even.im - odd.im};
            }
        }
    }
}

EXPORT void fft(complex *restrict signal, const complex *restrict roots, int length, int frame) {
    for (int start = 0; start < length; start += frame) transform(signal + start, roots, frame);
}
