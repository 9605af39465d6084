#include "common.h"

EXPORT void blur(const uint8_t *restrict source, uint8_t *restrict target, int width, int height) {
    for (int y = 1; y < height - 1; y++) {
        for (int x = 1; x < width - 1; x++) {
            int sum = 0;
            for (int dy = -1; dy <= 1; dy++) {
                for (int dx = -1; dx <= 1; dx++) sum += source[(y + dy) * width + x + dx];
            }
            target[y * width + x] = (uint8_t)(sum / 9);
        }
    }
}
