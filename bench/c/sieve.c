#include "common.h"

EXPORT int sieve(bool *restrict composite, int length) {
    for (int i = 2; i * i < length; i++) {
        if (!composite[i]) {
            for (int j = i * i; j < length; j += i) composite[j] = true;
        }
    }
    int count = 0;
    for (int i = 2; i < length; i++) {
        if (!composite[i]) count++;
    }
    return count;
}
