// Each file here is the algorithm of its namesake in apps/BenchApp/Programs. An export takes its arrays, then its numbers.
#include <stdbool.h>
#include <stdint.h>

#define EXPORT __attribute__((visibility("default")))

static inline int max(int a, int b) { return a > b ? a : b; }

typedef struct { float x, y, z; } vec;

static inline vec add(vec a, vec b) { return (vec){a.x + b.x, a.y + b.y, a.z + b.z}; }
static inline vec sub(vec a, vec b) { return (vec){a.x - b.x, a.y - b.y, a.z - b.z}; }
static inline vec scale(vec a, float s) { return (vec){a.x * s, a.y * s, a.z * s}; }
static inline float dot(vec a, vec b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
