/* Decimal numbers in and out, without the locale and without exponents. */
#ifndef PARTC_BASE_NUMBER_H
#define PARTC_BASE_NUMBER_H

#include <stddef.h>

#include "base/buffer.h"

enum number_style {
    NUMBER_SHORT, /* 12, 0.5 */
    NUMBER_POINT, /* 12., 0.5 */
    NUMBER_FIXED  /* 12.000, 0.500 */
};

enum { NUMBER_MOST_DECIMALS = 15, NUMBER_TEXT_SIZE = 336 };

/* Reads [sign] digits [. digits]. Returns the first byte after the number; `text` if none. */
const char *number_read(const char *text, const char *end, double *value);
/* The same, with an optional exponent as in 1.5e-3. Never for G-code, where E is a word. */
const char *number_read_scientific(const char *text, const char *end, double *value);
/* Writes at most NUMBER_TEXT_SIZE bytes, unterminated, and returns how many. Never "-0". */
size_t number_write(char *text, double value, int decimals, enum number_style style);
void number_append(struct buffer *buffer, double value, int decimals, enum number_style style);
/* The value that reading number_write's text gives. */
double number_round(double value, int decimals);

#endif
