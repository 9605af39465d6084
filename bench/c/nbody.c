#include "common.h"

typedef struct { vec position, velocity; float mass; } body;

EXPORT void nbody(body *restrict bodies, int count, int steps) {
    const float time_step = 0.001f, softening = 0.01f;
    for (int step = 0; step < steps; step++) {
        for (int i = 0; i < count; i++) {
            vec pull = {0};
            for (int j = 0; j < count; j++) {
                vec offset = sub(bodies[j].position, bodies[i].position);
                float squared = dot(offset, offset) + softening;
                pull = add(pull, scale(offset, bodies[j].mass / (squared * __builtin_sqrtf(squared))));
            }
            bodies[i].velocity = add(bodies[i].velocity, scale(pull, time_step));
        }
        for (int i = 0; i < count; i++) bodies[i].position = add(bodies[i].position, scale(bodies[i].velocity, time_step));
    }
}
