#include "common.h"

static float fade(float t) { return t * t * t * (t * (t * 6 - 15) + 10); }
static float lerp(float from, float to, float t) { return from + t * (to - from); }

static float gradient(int hash, float x, float y) {
    switch (hash & 3) {
        case 0: return x + y;
        case 1: return y - x;
        case 2: return x - y;
        default: return -x - y;
    }
}

static float sample(const uint8_t *shuffle, float x, float y) {
    int column = (int)__builtin_floorf(x), row = (int)__builtin_floorf(y);
    x -= column;
    y -= row;
    int left = shuffle[column & 255] + row, right = shuffle[(column + 1) & 255] + row;
    float top = lerp(gradient(shuffle[left & 255], x, y), gradient(shuffle[right & 255], x - 1, y), fade(x));
    float bottom = lerp(gradient(shuffle[(left + 1) & 255], x, y - 1), gradient(shuffle[(right + 1) & 255], x - 1, y - 1), fade(x));
    return lerp(top, bottom, fade(y));
}

EXPORT void noise(const uint8_t *restrict shuffle, float *restrict heights, int size) {
    for (int y = 0; y < size; y++) {
        for (int x = 0; x < size; x++) {
            float height = 0, frequency = 0.013f, amplitude = 1;
            for (int octave = 0; octave < 4; octave++) {
                height += amplitude * sample(shuffle, x * frequency, y * frequency);
                frequency *= 2;
                amplitude *= 0.5f;
            }
            heights[y * size + x] = height;
        }
    }
}
