#include "common.h"

#include <wasm_simd128.h>

static double coordinate(int index, int size) { return -2 + 4.0 * index / size; }

EXPORT void mandelbrot(int *restrict counts, int size, int limit) {
    for (int y = 0; y < size; y++) {
        double ci = coordinate(y, size);
        for (int x = 0; x < size; x++) {
            double cr = coordinate(x, size), zr = 0, zi = 0;
            int count = 0;
            while (count < limit && zr * zr + zi * zi <= 4) {
                double next = zr * zr - zi * zi + cr;
                zi = 2 * zr * zi + ci;
                zr = next;
                count++;
            }
            counts[y * size + x] = count;
        }
    }
}

EXPORT void mandelbrot_simd(int *restrict counts, int size, int limit) {
    for (int y = 0; y < size; y++) {
        __f64x2 ci = {coordinate(y, size), coordinate(y, size)};
        for (int x = 0; x < size; x += 2) {
            __f64x2 cr = {coordinate(x, size), coordinate(x + 1, size)}, zr = {0}, zi = {0};
            __i64x2 count = {0};
            for (int i = 0; i < limit; i++) {
                __i64x2 inside = zr * zr + zi * zi <= 4;
                if (!wasm_v128_any_true((v128_t)inside)) break;
                count -= inside;
                __f64x2 next = zr * zr - zi * zi + cr;
                zi = 2 * zr * zi + ci;
                zr = next;
            }
            counts[y * size + x] = (int)count[0];
            counts[y * size + x + 1] = (int)count[1];
        }
    }
}
