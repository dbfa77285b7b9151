/* How a program's author writes numbers and codes, so that a changed word looks like the rest. */
#ifndef PARTC_PATCH_STYLE_H
#define PARTC_PATCH_STYLE_H

#include "patch/words.h"

/* A whole number has no point. */
enum { NO_POINT = -1 };

struct numerals {
    int most_decimals, fewest_decimals; /* zeros fill up to the fewest */
    bool omits_zero;                    /* .5 */
};

struct style {
    struct numerals lengths, feeds;
    bool is_packed;    /* no spaces between words */
    bool pads_codes;   /* G01 */
    bool lacks_points; /* most lengths */
};

/* From the lines at the start of a file. */
struct style style_of(struct arena *arena, const struct dialect *dialect, struct raw_text text);
/* Writes at most NUMBER_TEXT_SIZE + 1 bytes. `old` is the word that it replaces, or NULL. */
size_t style_write(char *text, const struct numerals *style, const struct text_word *old,
                   double value, int decimals);
/* NO_POINT if the number has none. */
int word_decimals(const struct text_word *word);

#endif
