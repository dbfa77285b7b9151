/* The inner steps of writing a number, for loops that cannot afford a call. */
#ifndef PARTC_BASE_DIGITS_H
#define PARTC_BASE_DIGITS_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

enum {
    DIGITS_MOST = 8,
    DIGITS_BOUND = 100000000,          /* the first number that has more */
    DIGITS_TEXT_SIZE = DIGITS_MOST + 2 /* with a sign and a point */
};

/* For a value that is no tie, or whose ties do not matter. */
static inline int64_t digits_nearest(double value) {
    return (int64_t)(value + copysign(0.5, value));
}

/* size * power, rounded as printf does: by the exact product, ties to even. */
static inline uint64_t digits_round(double size, double power) {
    double product = size * power;
    uint64_t whole = (uint64_t)(int64_t)product;
    double rest = product - (double)(int64_t)whole;
    if (__builtin_expect(rest != 0.5, 1))
        return whole + (rest > 0.5);
    double lost = fma(size, power, -product);
    return whole + (lost > 0 || (lost == 0 && (whole & 1)));
}

static inline int64_t digits_round_signed(double value, double power) {
    double product = value * power;
    int64_t nearest = digits_nearest(product);
    if (__builtin_expect(fabs(product - (double)nearest) < 0.5, 1))
        return nearest;
    int64_t size = (int64_t)digits_round(fabs(value), power);
    return value < 0 ? -size : size;
}

/* One digit to a byte, the first in the lowest. Each step halves all groups at once:
 * `* 10486 >> 20` divides each by 100, and `* 103 >> 10` by 10. */
static inline uint64_t digits_spread(uint32_t number) {
    uint64_t fours = number / 10000 | (uint64_t)(number % 10000) << 32;
    uint64_t hundreds = (fours * 10486 >> 20) & 0x0000007F0000007F;
    uint64_t twos = hundreds | (fours - 100 * hundreds) << 16;
    uint64_t tens = (twos * 103 >> 10) & 0x000F000F000F000F;
    return tens | (twos - 10 * tens) << 8;
}

static inline void digits_store(char *text, uint64_t digits) {
    digits |= 0x3030303030303030;
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    digits = __builtin_bswap64(digits);
#endif
    memcpy(text, &digits, sizeof digits);
}

/* Writes `scaled`, of at most DIGITS_MOST digits, with 1 to 7 of them after the point, less the
 * needless zeros. Returns the end; up to 16 bytes are overwritten. */
static inline char *digits_write(char *text, uint32_t scaled, int decimals, bool keeps_point) {
    unsigned whole_bits = 8 * (unsigned)(DIGITS_MOST - decimals);
    uint64_t digits = digits_spread(scaled);
    unsigned leading_bits =
        (unsigned)__builtin_ctzll(digits | UINT64_C(1) << (whole_bits - 8)) & ~7U;
    digits_store(text, digits >> leading_bits);
    text += (whole_bits - leading_bits) / 8;
    *text = '.';
    uint64_t fraction = digits >> whole_bits;
    digits_store(text + 1, fraction);
    return fraction ? text + 2 + (63 - __builtin_clzll(fraction)) / 8 : text + keeps_point;
}

#endif
