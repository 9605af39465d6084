#include "common.h"

typedef struct { uint8_t red, green, blue, alpha; } pixel;

EXPORT void histogram(const pixel *restrict pixels, int *restrict bins, int count) {
    for (int i = 0; i < count; i++) bins[(77 * pixels[i].red + 150 * pixels[i].green + 29 * pixels[i].blue) >> 8]++;
}
