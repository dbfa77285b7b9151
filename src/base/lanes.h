/* Sixteen bytes at a time. A comparison gives -1 in each lane where it holds. */
#ifndef PARTC_BASE_LANES_H
#define PARTC_BASE_LANES_H

#include <limits.h>
#include <string.h>

typedef signed char lanes __attribute__((vector_size(16)));

static inline lanes lanes_load(const char *bytes) {
    lanes loaded;
    memcpy(&loaded, bytes, sizeof loaded);
    return loaded;
}

static inline lanes lanes_between(lanes bytes, signed char first, signed char last) {
    /* Moves the range to the top of the signed bytes, where one comparison finds it. */
    typedef unsigned char unsigned_lanes __attribute__((vector_size(sizeof(lanes))));
    lanes moved = (lanes)((unsigned_lanes)bytes + (unsigned char)(SCHAR_MAX - last));
    return moved > (signed char)(SCHAR_MAX - 1 - (last - first));
}

static inline int lanes_sum(lanes counts) {
    int sum = 0;
    for (size_t lane = 0; lane < sizeof counts; lane++)
        sum += counts[lane];
    return sum;
}

#endif
