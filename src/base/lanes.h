/* Sixteen bytes at a time. A comparison gives -1 in each lane where it holds. */
#ifndef PARTC_BASE_LANES_H
#define PARTC_BASE_LANES_H

#include <limits.h>
#include <stdint.h>
#include <string.h>

#include "base/hot.h"

#ifdef __SSE2__
#include <emmintrin.h>
#endif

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

/* A bit for each lane of a comparison, the first in the lowest. */
static inline unsigned lanes_bits(lanes found) {
#ifdef __SSE2__
    return (unsigned)_mm_movemask_epi8((__m128i)found);
#else
    unsigned bits = 0;
    for (unsigned lane = 0; lane < sizeof found; lane++)
        bits |= (found[lane] & 1U) << lane;
    return bits;
#endif
}

/* In how many lanes, from the first on, the comparison holds. */
static inline unsigned lanes_leading(lanes found) {
    return (unsigned)__builtin_ctz(~lanes_bits(found));
}

/* No count may be negative. */
static inline int lanes_sum(lanes counts) {
#ifdef __SSE2__
    __m128i halves = _mm_sad_epu8((__m128i)counts, _mm_setzero_si128());
    return _mm_cvtsi128_si32(halves) + _mm_extract_epi16(halves, 4);
#else
    int sum = 0;
    for (size_t lane = 0; lane < sizeof counts; lane++)
        sum += counts[lane];
    return sum;
#endif
}

#endif
