/* Comparing words, and finding the one that was meant. */
#ifndef PARTC_BASE_SPELLING_H
#define PARTC_BASE_SPELLING_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Ignores the case of ASCII letters, whatever the locale. */
bool same_word(const char *first, const char *second);
/* If the text starts with the prefix, moves it past that and returns true. */
bool skip_prefix(const char **text, const char *prefix);

/* Of a word and a number together. */
uint32_t word_hash(const char *word, long number);

/* Start with `{.wanted = word}`, then offer every known word. */
struct suggestion {
    const char *wanted;
    const char *nearest; /* NULL while nothing is near enough */
    size_t distance;
};

void suggestion_offer(struct suggestion *suggestion, const char *known);

#endif
