/* Reads a number without a branch on its digits, for loops that cannot afford a wrong guess. */
#ifndef PARTC_BASE_DECIMAL_H
#define PARTC_BASE_DECIMAL_H

#include <stdbool.h>

#include "base/lanes.h"
#include "base/number.h"

/* This many bytes from the number's start are loaded, so they must exist. */
enum { DECIMAL_OVERHANG = sizeof(lanes) + 1 };
/* Longer ones are left to the general reader. */
enum { DECIMAL_MOST_WHOLE = 6, DECIMAL_MOST_QUICK = 8 };

#define DECIMAL_INLINE static inline __attribute__((always_inline))

/* One byte of text to a byte, the first in the lowest, less '0'. */
DECIMAL_INLINE uint64_t decimal_load(const char *text) {
    uint64_t bytes;
    memcpy(&bytes, text, sizeof bytes);
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    bytes = __builtin_bswap64(bytes);
#endif
    return bytes ^ 0x3030303030303030;
}

/* The number that eight digits make. Each step joins neighbouring groups. */
DECIMAL_INLINE uint32_t decimal_join(uint64_t digits) {
    digits = (digits * (1 + (10 << 8)) >> 8) & 0x00FF00FF00FF00FF;
    digits = (digits * (1 + (100 << 16)) >> 16) & 0x0000FFFF0000FFFF;
    return (uint32_t)(digits * (1 + (UINT64_C(10000) << 32)) >> 32);
}

/* One to eight digits. Returns their end, or NULL. */
DECIMAL_INLINE const char *decimal_read_whole(const char *text, uint32_t *value) {
    unsigned count = lanes_leading(lanes_between(lanes_load(text), '0', '9'));
    *value = decimal_join(decimal_load(text) << ((64 - 8 * count) & 63));
    return count - 1 < DECIMAL_MOST_QUICK ? text + count : NULL;
}

/* Gives exactly what number_read does, and returns the end. NULL if there is no such number, or it
 * has many whole digits, or it lacks a point that it needs. */
DECIMAL_INLINE const char *decimal_read(const char *text, bool needs_point, double *value) {
    static const double powers[2][2 * DECIMAL_MOST_QUICK] = {
        {1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8},
        {-1e0, -1e1, -1e2, -1e3, -1e4, -1e5, -1e6, -1e7, -1e8}};
    static const uint64_t first_bytes[] = {0,          0xFF,         0xFFFF,        0xFFFFFF,
                                           0xFFFFFFFF, 0xFFFFFFFFFF, 0xFFFFFFFFFFFF};
    lanes bytes = lanes_load(text);
    unsigned others = ~lanes_bits(lanes_between(bytes, '-', '9'));
    size_t length = (unsigned)__builtin_ctz(others);
    size_t point = (unsigned)__builtin_ctz(others | lanes_bits(bytes == '.'));
    size_t is_negative = *text == '-';
    size_t whole = point - is_negative;
    size_t count = length - is_negative - (point < length);
    if (__builtin_expect(whole > DECIMAL_MOST_WHOLE || (needs_point && point == length), 0))
        return NULL;
    if (__builtin_expect(count - 1 >= DECIMAL_MOST_QUICK, 0))
        return count && length < sizeof bytes &&
                       number_read(text, text + length, value) == text + length
                   ? text + length
                   : NULL;
    uint64_t before = decimal_load(text + is_negative);
    uint64_t after = decimal_load(text + is_negative + 1);
    uint64_t digits = (((before ^ after) & first_bytes[whole]) ^ after) << ((64 - 8 * count) & 63);
    *value = (double)decimal_join(digits) / powers[is_negative][count - whole];
    /* A second point or sign, or a slash, is no digit. */
    return digits & 0xF0F0F0F0F0F0F0F0 ? NULL : text + length;
}

#endif
