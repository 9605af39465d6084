#include "common.h"

static uint32_t table[256];

__attribute__((constructor)) static void fill_table(void) {
    for (uint32_t index = 0; index < 256; index++) {
        uint32_t entry = index;
        for (int bit = 0; bit < 8; bit++) entry = entry & 1 ? 0xEDB88320 ^ (entry >> 1) : entry >> 1;
        table[index] = entry;
    }
}

EXPORT uint32_t crc(const uint8_t *data, int length) {
    uint32_t crc = ~0u;
    for (int i = 0; i < length; i++) crc = table[(crc ^ data[i]) & 0xFF] ^ (crc >> 8);
    return ~crc;
}
