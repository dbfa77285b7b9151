/* Four floats at a time. A comparison gives -1 in each lane where it holds. */
#ifndef PARTC_BASE_FLOAT_LANES_H
#define PARTC_BASE_FLOAT_LANES_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

enum { FLOAT_LANES = 4 };

typedef float floats __attribute__((vector_size(FLOAT_LANES * sizeof(float))));
typedef int32_t float_mask __attribute__((vector_size(sizeof(floats))));

static inline floats floats_of(double value) {
    float each = (float)value;
    return (floats){each, each, each, each};
}

static inline floats floats_load(const float *first) {
    floats loaded;
    memcpy(&loaded, first, sizeof loaded);
    return loaded;
}

static inline void floats_store(float *first, floats values) {
    memcpy(first, &values, sizeof values);
}

/* 0 where the mask does not hold. */
static inline floats floats_where(float_mask mask, floats values) {
    return (floats)(mask & (float_mask)values);
}

#ifdef __SSE__
static inline floats floats_lesser(floats a, floats b) {
    return __builtin_ia32_minps(a, b);
}

static inline floats floats_greater(floats a, floats b) {
    return __builtin_ia32_maxps(a, b);
}

static inline floats floats_root(floats a) {
    return __builtin_ia32_sqrtps(floats_greater(a, floats_of(0)));
}

static inline bool mask_holds_anywhere(float_mask mask) {
    return __builtin_ia32_movmskps((floats)mask);
}
#else
static inline bool mask_holds_anywhere(float_mask mask) {
    return mask[0] | mask[1] | mask[2] | mask[3];
}

static inline floats floats_lesser(floats a, floats b) {
    return floats_where(a < b, a) + floats_where(a >= b, b);
}

static inline floats floats_greater(floats a, floats b) {
    return -floats_lesser(-a, -b);
}

static inline floats floats_root(floats a) {
    a = floats_greater(a, floats_of(0));
    return (floats){sqrtf(a[0]), sqrtf(a[1]), sqrtf(a[2]), sqrtf(a[3])};
}
#endif

static inline double floats_sum(floats a) {
    return (a[0] + a[1]) + (a[2] + a[3]);
}

static inline double floats_greatest(floats a) {
    a = floats_greater(a, (floats){a[2], a[3], a[0], a[1]});
    return a[0] > a[1] ? a[0] : a[1];
}

#endif
