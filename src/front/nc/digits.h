/* Reads a number in one sweep, for the short cuts past the grammar. The text must go on to some
 * byte that is no part of a number. */
#ifndef PARTC_FRONT_NC_DIGITS_H
#define PARTC_FRONT_NC_DIGITS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct decimal {
    double value;    /* exactly what number_read gives */
    const char *end; /* NULL if there is no number, or a very long one */
    size_t whole_digits;
    bool has_point;
};

static inline const char *add_digits(const char *text, uint64_t *digits) {
    for (uint64_t digit; (digit = (uint64_t)(unsigned char)*text - '0') <= 9; text++)
        *digits = *digits * 10 + digit;
    return text;
}

static inline __attribute__((always_inline)) struct decimal read_decimal(const char *text) {
    enum { MOST_DIGITS = 15 };
    static const double powers_of_ten[MOST_DIGITS + 1] = {
        1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
    bool negative = *text == '-';
    const char *start = text + (negative || *text == '+');
    uint64_t digits = 0;
    const char *point = add_digits(start, &digits);
    bool has_point = *point == '.';
    const char *end = add_digits(point + has_point, &digits);
    size_t whole_digits = (size_t)(point - start);
    size_t decimals = (size_t)(end - point) - has_point;
    if (whole_digits + decimals - 1 >= MOST_DIGITS)
        return (struct decimal){0};
    double size = (double)(int64_t)digits / powers_of_ten[decimals];
    return (struct decimal){negative ? -size : size, end, whole_digits, has_point};
}

#endif
