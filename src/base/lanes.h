/* Sixteen bytes at a time. A comparison gives -1 in each lane where it holds. */
#ifndef PARTC_BASE_LANES_H
#define PARTC_BASE_LANES_H

#include <string.h>

typedef signed char lanes __attribute__((vector_size(16)));

static inline lanes lanes_load(const char *bytes) {
    lanes loaded;
    memcpy(&loaded, bytes, sizeof loaded);
    return loaded;
}

static inline lanes lanes_between(lanes bytes, signed char first, signed char last) {
    return (bytes > (signed char)(first - 1)) & (bytes < (signed char)(last + 1));
}

static inline int lanes_sum(lanes counts) {
    int sum = 0;
    for (size_t lane = 0; lane < sizeof counts; lane++)
        sum += counts[lane];
    return sum;
}

#endif
