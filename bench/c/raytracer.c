#include "common.h"

typedef struct { vec centre; float radius; vec colour; } sphere;
typedef struct { int index; float distance; } hit;

static vec normalize(vec a) {
    float length = __builtin_sqrtf(dot(a, a));
    return (vec){a.x / length, a.y / length, a.z / length};
}

static hit nearest(const sphere *scene, int count, vec origin, vec direction) {
    hit best = {-1, __FLT_MAX__};
    for (int i = 0; i < count; i++) {
        vec offset = sub(scene[i].centre, origin);
        float along = dot(offset, direction), square = along * along - dot(offset, offset) + scene[i].radius * scene[i].radius;
        if (square > 0) {
            float distance = along - __builtin_sqrtf(square);
            if (distance > 0.001f && distance < best.distance) best = (hit){i, distance};
        }
    }
    return best;
}

static vec trace(const sphere *scene, int count, vec origin, vec direction, int bounces) {
    hit found = nearest(scene, count, origin, direction);
    if (found.index < 0) return (vec){0.2f, 0.3f, 0.5f};
    vec point = add(origin, scale(direction, found.distance)), normal = normalize(sub(point, scene[found.index].centre)), sun = {0, 0.8f, -0.6f};
    float light = dot(normal, sun);
    vec colour = scale(scene[found.index].colour, light > 0 && nearest(scene, count, point, sun).index < 0 ? light + 0.1f : 0.1f);
    if (bounces == 0) return colour;
    return add(colour, scale(trace(scene, count, point, sub(direction, scale(normal, 2 * dot(direction, normal))), bounces - 1), 0.5f));
}

EXPORT void raytracer(const sphere *restrict scene, vec *restrict image, int count, int size) {
    for (int y = 0; y < size; y++) {
        for (int x = 0; x < size; x++) {
            vec direction = normalize((vec){(float)x / size - 0.5f, (float)y / size - 0.5f, 1});
            image[y * size + x] = trace(scene, count, (vec){0}, direction, 3);
        }
    }
}
