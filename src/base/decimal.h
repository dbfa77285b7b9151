/* Reads the usual numbers of a program, for loops that cannot afford a call. */
#ifndef PARTC_BASE_DECIMAL_H
#define PARTC_BASE_DECIMAL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/hot.h"

/* Fifteen digits are exact in a double. A digit beyond these is left for the caller to meet. */
enum { DECIMAL_MOST_WHOLE = 6, DECIMAL_MOST_DECIMALS = 9 };

/* Appends up to `most` digits to `digits`, and returns how many there were. */
HOT_STEP size_t decimal_add_digits(const char *text, size_t most, uint64_t *digits) {
#pragma GCC unroll 9
    for (size_t count = 0; count < most; count++) {
        uint64_t digit = (uint64_t)(unsigned char)text[count] - '0';
        if (digit > 9)
            return count;
        *digits = *digits * 10 + digit;
    }
    return most;
}

/* Gives exactly what number_read does, and returns the end. NULL if there is no such number, or it
 * lacks a point that it needs. */
HOT_STEP const char *decimal_read(const char *text, bool needs_point, double *value) {
    static const double powers[2][DECIMAL_MOST_DECIMALS + 1] = {
        {1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9},
        {-1e0, -1e1, -1e2, -1e3, -1e4, -1e5, -1e6, -1e7, -1e8, -1e9}};
    const double *power = powers[0];
    if (*text == '-') {
        power = powers[1];
        text++;
    }
    uint64_t digits = 0;
    size_t whole = decimal_add_digits(text, DECIMAL_MOST_WHOLE, &digits);
    size_t decimals = 0;
    text += whole;
    if (*text == '.') {
        decimals = decimal_add_digits(text + 1, DECIMAL_MOST_DECIMALS, &digits);
        text += 1 + decimals;
    } else if (needs_point) {
        return NULL;
    }
    *value = (double)(int64_t)digits / power[decimals];
    return whole + decimals > 0 ? text : NULL;
}

#endif
