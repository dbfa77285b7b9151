#include "patch/style.h"

#include <limits.h>

#include "base/characters.h"
#include "base/number.h"

enum { SAMPLED_LINES = 500 };

/* Votes count up for a habit, and down against it. */
struct tally {
    struct style style;
    int packed, padded, pointless;
    int without_zero[2]; /* of lengths, and of feeds */
};

int word_decimals(const struct text_word *word) {
    const char *point = memchr(word->value, '.', (size_t)(word->value_end - word->value));
    return point ? (int)(word->value_end - point - 1) : NO_POINT;
}

static const char *digits_of(const struct text_word *word) {
    return word->value + (*word->value == '-' || *word->value == '+');
}

static void count_number(struct numerals *numerals, int *without_zero,
                         const struct text_word *word) {
    int decimals = word_decimals(word);
    if (decimals > numerals->most_decimals)
        numerals->most_decimals = decimals;
    if (decimals < numerals->fewest_decimals)
        numerals->fewest_decimals = decimals;
    if (word->number > -1 && word->number < 1)
        *without_zero += *digits_of(word) == '.' ? 1 : -1;
}

static void count_line(struct tally *tally, const struct text_line *line) {
    tally->packed += line->is_packed - line->is_spaced;
    for (const struct text_word *word = line->words; word < line->words + line->count; word++) {
        if (!word->is_number || !word->letter)
            continue;
        if (word->letter == 'G' && word->number < 4)
            tally->padded += word->value_end - word->value > 1 ? 1 : -1;
        /* Many write a zero in a way of its own. */
        if (word->number == 0)
            continue;
        if (word->letter == 'F')
            count_number(&tally->style.feeds, &tally->without_zero[1], word);
        if (strchr("XYZIJK", word->letter)) {
            count_number(&tally->style.lengths, &tally->without_zero[0], word);
            tally->pointless += word_decimals(word) == NO_POINT ? 1 : -1;
        }
    }
}

static void settle(struct numerals *numerals, int without_zero, const struct dialect *dialect) {
    numerals->omits_zero = without_zero > 0;
    if (numerals->fewest_decimals == INT_MAX)
        numerals->fewest_decimals = dialect->numbers.point ? 0 : NO_POINT;
}

struct style style_of(struct arena *arena, const struct dialect *dialect, struct raw_text text) {
    struct tally tally = {
        .style = {.lengths.fewest_decimals = INT_MAX, .feeds.fewest_decimals = INT_MAX}};
    struct text_line *line = NEW(arena, struct text_line);
    line->changes.arena = arena;
    for (int count = 0; text.start < text.end && count < SAMPLED_LINES; count++) {
        const char *stop = text.start;
        while (stop < text.end && *stop != '\n' && *stop != '\r')
            stop++;
        if (line_read(line, dialect_family(dialect), (struct raw_text){text.start, stop}))
            count_line(&tally, line);
        text.start = stop + (stop < text.end);
    }
    struct style style = tally.style;
    settle(&style.lengths, tally.without_zero[0], dialect);
    settle(&style.feeds, tally.without_zero[1], dialect);
    style.is_packed = tally.packed > 0;
    style.pads_codes = tally.padded > 0;
    style.lacks_points = tally.pointless > 0;
    return style;
}

size_t style_write(char *text, const struct numerals *style, const struct text_word *old,
                   double value, int decimals) {
    bool is_model = old && old->is_number;
    int fewest = style->fewest_decimals;
    if (is_model && old->value_end[-1] == '0' && word_decimals(old) > fewest)
        fewest = word_decimals(old);
    char *number = text;
    if (is_model && *old->value == '+' && value >= 0)
        *number++ = '+';
    char *end = number + number_write(number, value, decimals, NUMBER_FIXED);
    for (; decimals > 0 && decimals > fewest && end[-1] == '0'; decimals--)
        end -= decimals == 1 && fewest == NO_POINT ? 2 : 1;
    char *digits = number + (*number == '-');
    if (style->omits_zero && *digits == '0' && end - digits > 2)
        memmove(digits, digits + 1, (size_t)(--end - digits));
    return (size_t)(end - text);
}
