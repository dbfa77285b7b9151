/* The short cut past the grammar. Nearly every line that a CAM system writes is nothing but letters
 * with numbers, and is read here in one sweep. A unit test holds it against the grammar. */
#include "front/nc/digits.h"
#include "front/nc/reader.h"

enum { MOST_WORDS = 16 };

#define LETTER_BIT(letter) (1U << ((letter) - 'A'))

/* The letters that may mean more than a word. */
static uint32_t special_letters(enum family family) {
    uint32_t letters = LETTER_BIT('E') | LETTER_BIT('O');
    return family == FAMILY_R || family == FAMILY_AT ? letters | LETTER_BIT('L') | LETTER_BIT('R')
                                                     : letters;
}

static inline const char *read_value(const char *text, struct word *word) {
    struct decimal number = read_decimal(text);
    word->value = expr_number(number.value);
    word->lacks_point = !number.has_point;
    return number.end;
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
        bool is_code = word->letter == 'M' || (word->letter == 'G' && word->value.number > 3);
        if (is_code && !is_plain_code(reader, word))
            return false;
        for (text = end; *text == ' ';)
            text++;
    }
    if (word == words)
        return false;
    const struct block block = {words, (size_t)(word - words)};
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
