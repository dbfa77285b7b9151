/* The short cut past the grammar. Nearly every line that a CAM system writes is nothing but letters
 * with numbers, and is read here in one sweep. A unit test holds it against the grammar. */
#include "read/gcode/reader.h"

enum { MOST_WORDS = 16, MOST_DIGITS = 15 };

#define LETTER_BIT(letter) (1U << ((letter) - 'A'))

static const double powers_of_ten[MOST_DIGITS + 1] = {1e0, 1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                      1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};

/* The letters that may mean more than a word. */
static uint32_t special_letters(const struct family_facts *family) {
    uint32_t letters = LETTER_BIT('E') | LETTER_BIT('O');
    return family->variable == 'R' ? letters | LETTER_BIT('L') | LETTER_BIT('R') : letters;
}

static inline const char *add_digits(const char *text, uint64_t *digits) {
    for (unsigned digit; (digit = (unsigned)(*text - '0')) <= 9; text++)
        *digits = *digits * 10 + digit;
    return text;
}

/* Gives exactly what number_read does. NULL if there is no number, or a very long one. */
static inline const char *read_value(const char *text, struct word *word) {
    bool negative = *text == '-';
    const char *start = text + (negative || *text == '+');
    uint64_t digits = 0;
    const char *point = add_digits(start, &digits);
    bool has_point = *point == '.';
    const char *end = has_point ? add_digits(point + 1, &digits) : point;
    size_t digit_count = (size_t)(end - start) - has_point;
    if (digit_count == 0 || digit_count > MOST_DIGITS)
        return NULL;
    int64_t whole = (int64_t)digits;
    double size = (double)whole / powers_of_ten[end - point - has_point];
    word->value = expr_number(negative ? -size : size);
    word->lacks_point = !has_point;
    return end;
}

static bool is_plain_code(struct nc_reader *reader, const struct word *word) {
    enum meaning meaning = nc_meaning(reader, word);
    nc_note_meaning(reader, meaning);
    return meaning != MEANING_END && !nc_transfers(reader, meaning);
}

/* Relies on the line being followed by a line end or a NUL. */
bool nc_read_plain(struct nc_reader *reader, const char *text) {
    struct word words[MOST_WORDS];
    struct word *word = words;
    const struct line *line = &reader->line;
    const uint32_t special = special_letters(reader->family);
    for (; text < line->end; word++) {
        unsigned place = (unsigned)((*text & ~' ') - 'A');
        if (place > 'Z' - 'A' || (special >> place & 1) || word == words + MOST_WORDS)
            return false;
        *word =
            (struct word){.letter = (char)('A' + place), .offset = (uint16_t)(text - line->text)};
        const char *end = read_value(text + 1, word);
        if (!end)
            return false;
        word->length = (uint16_t)(end - text);
        /* G0 to G3 only move, so they need no look-up. */
        bool is_code = word->letter == 'M' || (word->letter == 'G' && word->value.number > 3);
        if (is_code && !is_plain_code(reader, word))
            return false;
        for (text = end; *text == ' ';)
            text++;
    }
    if (word == words)
        return false;
    const struct block block = {words, (size_t)(word - words), NULL};
    struct statement *statement = &reader->plain;
    statement->span = line->span;
    statement->span.offset = words->offset;
    statement->span.length = (uint16_t)(word[-1].offset + word[-1].length - words->offset);
    statement->origin = reader->line_count;
    statement->skippable = line->skippable;
    statement->block = &block;
    nc_deliver(reader, statement);
    statement->block = NULL;
    return true;
}
