/* Converts between decimal text and doubles by way of whole numbers. */
#include "base/number.h"

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include "base/characters.h"
#include "base/digits.h"

/* Each is exact as a double, so one division gives the correctly rounded value. */
static const double powers_of_ten[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                       1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                       1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

static const double largest_exact_whole = 4e15;

const char *number_read(const char *text, const char *end, double *value) {
    const char *next = text;
    bool negative = next < end && *next == '-';
    next += next < end && (*next == '-' || *next == '+');
    uint64_t digits = 0;
    int exponent = 0;
    bool after_point = false;
    bool any_digit = false;
    for (; next < end; next++) {
        unsigned digit = (unsigned)(*next - '0');
        if (digit > 9) {
            if (*next != '.' || after_point)
                break;
            after_point = true;
            continue;
        }
        any_digit = true;
        bool fits = digits < UINT64_MAX / 10 - 1;
        digits = fits ? digits * 10 + digit : digits;
        exponent += !fits - after_point;
    }
    if (!any_digit)
        return text;
    bool is_in_table = exponent <= 0 && -exponent < (int)COUNT_OF(powers_of_ten);
    double size = is_in_table ? (double)digits / powers_of_ten[-exponent]
                              : (double)digits * pow(10, exponent);
    *value = negative ? -size : size;
    return next;
}

const char *number_read_scientific(const char *text, const char *end, double *value) {
    const char *mark = number_read(text, end, value);
    if (mark == text || mark == end || (*mark != 'e' && *mark != 'E'))
        return mark;
    const char *digits = mark + 1 + (mark + 1 < end && (mark[1] == '-' || mark[1] == '+'));
    const char *after = after_digits(digits, end);
    double exponent = 0;
    if (number_read(digits, after, &exponent) == digits)
        return mark;
    *value = mark[1] == '-' ? *value / pow(10, exponent) : *value * pow(10, exponent);
    return after;
}

static size_t write_scaled(char *text, uint64_t scaled, int decimals) {
    char digits[24];
    char *first = digits + sizeof digits;
    for (int place = 0; scaled || place <= decimals; place++, scaled /= 10) {
        if (place == decimals)
            *--first = '.';
        *--first = (char)('0' + scaled % 10);
    }
    size_t length = (size_t)(digits + sizeof digits - first);
    memcpy(text, first, length);
    return length;
}

size_t number_write(char *text, double value, int decimals, enum number_style style) {
    size_t length = 0;
    if (fabs(value) * powers_of_ten[decimals] < largest_exact_whole) {
        uint64_t scaled = digits_round(fabs(value), powers_of_ten[decimals]);
        if (value < 0 && scaled)
            text[length++] = '-';
        if (style != NUMBER_FIXED && scaled < DIGITS_BOUND && decimals > 0 &&
            decimals < DIGITS_MOST)
            return (size_t)(digits_write(text + length, (uint32_t)scaled, decimals,
                                         style == NUMBER_POINT) -
                            text);
        length += write_scaled(text + length, scaled, decimals);
    } else {
        length = (size_t)snprintf(text, NUMBER_TEXT_SIZE, "%#.*f", decimals, value);
    }
    while (style != NUMBER_FIXED && text[length - 1] == '0')
        length--;
    return length - (style != NUMBER_POINT && text[length - 1] == '.');
}

void number_append(struct buffer *buffer, double value, int decimals, enum number_style style) {
    char *room = buffer_room(buffer, NUMBER_TEXT_SIZE);
    buffer_set_length(buffer, buffer->length + number_write(room, value, decimals, style));
}

double number_round(double value, int decimals) {
    if (!(fabs(value) * powers_of_ten[decimals] < largest_exact_whole))
        return value;
    double size = (double)(int64_t)digits_round(fabs(value), powers_of_ten[decimals]) /
                  powers_of_ten[decimals];
    return value < 0 && size > 0 ? -size : size;
}
