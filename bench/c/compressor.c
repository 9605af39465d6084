#include "common.h"

EXPORT int compressor(const uint8_t *restrict text, uint8_t *restrict output, int size) {
    int last_seen[4096] = {0}, written = 0;
    for (int at = 0; at < size;) {
        int length = 0, distance = 0;
        if (at + 4 <= size) {
            uint32_t word;
            __builtin_memcpy(&word, text + at, 4);
            int slot = word * 2654435761u >> 20;
            distance = at - last_seen[slot];
            last_seen[slot] = at;
        }
        while (distance > 0 && distance < 65536 && length < 127 && at + length < size && text[at + length] == text[at + length - distance]) length++;
        if (length < 4) {
            output[written++] = text[at++];
            continue;
        }
        output[written] = 128 | length;
        __builtin_memcpy(output + written + 1, &(uint16_t){distance}, 2);
        written += 3;
        at += length;
    }
    return written;
}
