/* Compares and hashes words, and measures how far a slip lies from a known one. */
#include "base/spelling.h"

#include <string.h>

#include "base/characters.h"

enum { LONGEST_WORD = 40 };

bool same_word(const char *first, const char *second) {
    while (*first && in_lower_case(*first) == in_lower_case(*second)) {
        first++;
        second++;
    }
    return !*first && !*second;
}

static size_t smaller(size_t a, size_t b) {
    return a < b ? a : b;
}

/* Insertions, deletions, changes and swaps of neighbours. */
static size_t edit_distance(const char *a, size_t a_length, const char *b, size_t b_length) {
    size_t cost[LONGEST_WORD + 1][LONGEST_WORD + 1];
    cost[a_length][b_length] = 0;
    for (size_t i = 0; i <= a_length; i++) {
        for (size_t j = 0; j <= b_length; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            cost[i][j] =
                smaller(smaller(cost[i - 1][j], cost[i][j - 1]) + 1,
                        cost[i - 1][j - 1] + (in_lower_case(a[i - 1]) != in_lower_case(b[j - 1])));
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                cost[i][j] = smaller(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    }
    return cost[a_length][b_length];
}

void suggestion_offer(struct suggestion *suggestion, const char *known) {
    size_t wanted_length = strlen(suggestion->wanted);
    size_t known_length = strlen(known);
    size_t most = (wanted_length + 2) / 3;
    if (wanted_length > LONGEST_WORD || known_length > LONGEST_WORD ||
        known_length > wanted_length + most || wanted_length > known_length + most)
        return;
    size_t distance = edit_distance(suggestion->wanted, wanted_length, known, known_length);
    bool is_near = distance <= most && distance < wanted_length;
    if (is_near && (!suggestion->nearest || distance < suggestion->distance)) {
        suggestion->nearest = known;
        suggestion->distance = distance;
    }
}

uint32_t word_hash(const char *word, long number) {
    const uint64_t spread = 0x9E3779B97F4A7C15U; /* 2^64 over the golden ratio */
    uint64_t hash = (uint64_t)number * spread;
    for (; *word; word++)
        hash = (hash + (unsigned char)*word) * spread;
    return (uint32_t)(hash >> 32);
}

bool skip_prefix(const char **text, const char *prefix) {
    bool is_next = strncmp(*text, prefix, strlen(prefix)) == 0;
    *text += is_next ? strlen(prefix) : 0;
    return is_next;
}
