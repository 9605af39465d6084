#include "common.h"

EXPORT void matrices(const float *restrict a, const float *restrict b, float *restrict product, int size) {
    for (int i = 0; i < size; i++) {
        for (int k = 0; k < size; k++) {
            float factor = a[i * size + k];
            for (int j = 0; j < size; j++) product[i * size + j] += factor * b[k * size + j];
        }
    }
}
