/* Splits rows into cells, and reads numbers, units and headings as people write them. */
#include "syntax/cells.h"

#include <math.h>
#include <string.h>

#include "base/characters.h"
#include "base/number.h"
#include "base/spelling.h"
#include "syntax/tree.h"

enum { LONGEST_WORD = 63 };

static struct cell trimmed(const char *text, const char *end) {
    while (text < end && is_blank(*text))
        text++;
    while (end > text && is_blank(end[-1]))
        end--;
    return (struct cell){.text = text, .length = (size_t)(end - text)};
}

/* Between spaces, a unit in brackets belongs to the heading before it. */
static const char *cell_end(const char *text, const char *end, char separator) {
    for (bool quoted = false; text < end; text++) {
        quoted ^= *text == '"' && (quoted || memchr(text + 1, '"', (size_t)(end - text - 1)));
        if (quoted || (separator == ' ' ? !is_blank(*text) : *text != separator))
            continue;
        if (separator != ' ' || text + 1 == end || (text[1] != '(' && text[1] != '['))
            break;
    }
    return text;
}

static void split(struct row *row, const char *line, const char *end, char separator) {
    const char *text = trimmed(line, end).text;
    row->is_comment = text < end && *text == '#';
    row->count = row->numeric = 0;
    text = row->is_comment ? text + 1 : line;
    for (size_t i = 0; i < MOST_CELLS && text < end; i++) {
        text = separator == ' ' ? trimmed(text, end).text : text;
        const char *stop = cell_end(text, end, separator);
        struct cell cell = trimmed(text, stop);
        if (cell.length >= 2 && cell.text[0] == '"' && cell.text[cell.length - 1] == '"')
            cell = trimmed(cell.text + 1, cell.text + cell.length - 1);
        cell.span = (struct span){row->span.source, row->span.line, (uint16_t)(cell.text - line),
                                  (uint16_t)cell.length};
        row->cells[i] = cell;
        row->count = cell.length ? i + 1 : row->count;
        row->numeric |= (uint64_t)cell_read_number(cell, &(struct cell_number){0}) << i;
        text = stop + (stop < end);
    }
}

bool row_next(struct row_reader *reader, struct row *row) {
    const struct source *source = reader->source;
    while (reader->position < source->length) {
        const char *line = source->text + reader->position;
        const char *end = memchr(line, '\n', source->length - reader->position);
        end = end ? end : source->text + source->length;
        reader->position += (size_t)(end - line) + 1;
        row->span = (struct span){source, ++reader->line, 0, (uint16_t)(end - line)};
        split(row, line, end, reader->separator);
        if (row->count > 0)
            return true;
    }
    return false;
}

static bool is_word(const char *text, size_t length, const char *word) {
    char copy[LONGEST_WORD + 1] = {0};
    memcpy(copy, text, length < LONGEST_WORD ? length : LONGEST_WORD);
    return same_word(copy, word);
}

/* NULL if there is no unit of that name. */
static const struct unit_row *find_unit(const char *name, size_t length) {
    static const struct unit_row more_units[] = {
        {"in", 254, 10, true},       {"inches", 254, 10, true},   {"\"", 254, 10, true},
        {"millimeters", 1, 1, true}, {"millimetres", 1, 1, true}, {"cm", 10, 1, true},
        {"m", 1000, 1, true},        {"degrees", 1, 1, false},    {"毫米", 1, 1, true},
        {"英寸", 254, 10, true},     {"微米", 1, 1000, true},     {"度", 1, 1, false},
        {"мм", 1, 1, true},          {"мкм", 1, 1000, true},      {0}};
    const struct unit_row *const tables[] = {unit_table, more_units};
    for (size_t i = 0; i < COUNT_OF(tables); i++)
        for (const struct unit_row *unit = tables[i]; unit->name; unit++)
            if (is_word(name, length, unit->name))
                return unit;
    return NULL;
}

/* Millimetres or degrees in the unit of that name; 0 if there is no such unit. */
static double cell_unit(const char *name, size_t length) {
    const struct unit_row *unit = find_unit(name, length);
    return unit ? unit->numerator / unit->denominator : 0;
}

static size_t digits_at(const char *text, const char *end) {
    size_t count = 0;
    while (text + count < end && is_digit(text[count]))
        count++;
    return count;
}

/* A comma or a point groups thousands only if the other one follows as the decimal mark. */
static bool groups_thousands(const char *mark, const char *end) {
    if (digits_at(mark + 1, end) != 3)
        return false;
    if (*mark == ',' || *mark == '.')
        return memchr(mark, *mark == ',' ? '.' : ',', (size_t)(end - mark)) != NULL;
    return *mark == '\'' || (*mark == ' ' && mark + 4 < end && mark[4] == ',');
}

bool cell_read_number(struct cell cell, struct cell_number *number) {
    char plain[LONGEST_WORD + 1] = {0};
    if (cell.length == 0 || cell.length > LONGEST_WORD)
        return false;
    *number = (struct cell_number){0};
    const char *end = cell.text + cell.length;
    size_t length = 0, digits = 0;
    for (const char *text = cell.text; text < end; text++) {
        if (digits > 0 && !number->decimal_mark && groups_thousands(text, end))
            continue;
        if (*text == ',' || *text == '.') {
            number->decimal_mark = *text;
            number->may_be_grouped = digits >= 1 && digits <= 3 && plain[length - digits] != '0' &&
                                     digits_at(text + 1, end) == 3;
        }
        digits = is_digit(*text) ? digits + 1 : 0;
        plain[length++] = (char)(*text == ',' ? '.' : *text);
    }
    const char *after = number_read_scientific(plain, plain + length, &number->value);
    struct cell rest = trimmed(after, plain + length);
    number->unit = rest.length ? cell_unit(rest.text, rest.length) : 0;
    number->is_length = number->unit != 0 && find_unit(rest.text, rest.length)->is_length;
    return after > plain && isfinite(number->value) && (rest.length == 0 || number->unit != 0);
}

static char letter_named(const char *word, size_t length) {
    static const char *const names[][2] = {
        {"x", "x"},    {"y", "y"},    {"z", "z"},      {"a", "a"},        {"b", "b"},   {"c", "c"},
        {"r", "r"},    {"d", "d"},    {"radius", "r"}, {"diameter", "d"}, {"dia", "d"}, {"Ø", "d"},
        {"半径", "r"}, {"直径", "d"}, {"Х", "x"},      {"х", "x"},        {"У", "y"},   {"у", "y"}};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (is_word(word, length, names[i][0]))
            return *names[i][1];
    return 0;
}

/* Latin letters and other scripts form separate words, so that "X坐标" names X. */
static int script_of(char letter) {
    return (unsigned char)letter >= 0x80 ? 2 : is_letter(letter);
}

struct heading cell_read_heading(struct cell cell) {
    struct heading heading = {0};
    const char *end = cell.text + cell.length;
    bool in_brackets = false;
    for (const char *word = cell.text, *after; word < end; word = after) {
        bool is_micro = end - word > 2 && (!memcmp(word, "µm", 3) || !memcmp(word, "μm", 3));
        for (after = word + 1;
             after < end && script_of(*word) && script_of(*after) == script_of(*word);)
            after++;
        after = is_micro ? word + 3 : after;
        in_brackets |= *word == '(' || *word == '[';
        if (!script_of(*word))
            continue;
        double unit = cell_unit(word, (size_t)(after - word));
        char letter = letter_named(word, (size_t)(after - word));
        heading.is_length |= unit != 0 && find_unit(word, (size_t)(after - word))->is_length;
        if (unit != 0)
            heading.unit = unit;
        else if (letter && (!heading.letter || (heading.letter == 'x' && strchr("rd", letter))))
            heading.letter = letter;
        else
            heading.unknown_unit |= in_brackets;
    }
    heading.unknown_unit &= heading.unit == 0;
    return heading;
}

const char *cell_text(struct arena *arena, struct cell cell) {
    char *text = NEW_ARRAY(arena, char, cell.length + 1);
    for (size_t i = 0, length = 0; i < cell.length; i++) {
        text[length++] = cell.text[i];
        i += cell.text[i] == '"' && i + 1 < cell.length && cell.text[i + 1] == '"';
    }
    return text;
}

/* A spreadsheet writes #N/A, #DIV/0! or #### where it has no value. */
bool row_is_remark(const struct row *row) {
    static const char *const faults[] = {"N/A",   "DIV/0!", "VALUE!", "REF!",  "NAME?",
                                         "NUM!",  "NULL!",  "SPILL!", "CALC!", "NV",
                                         "WERT!", "BEZUG!", "ZAHL!",  "Н/Д"};
    struct cell first = row->cells[0];
    if (!row->is_comment || first.length == 0 || first.text[-1] != '#')
        return row->is_comment;
    for (size_t i = 0; i < COUNT_OF(faults); i++)
        if (is_word(first.text, first.length, faults[i]))
            return false;
    return !row->numeric || (row->numeric & 1) ||
           strspn(first.text, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0!?#") < first.length;
}

/* The word for "unit" or "dimensions" must be there too, since "in" and "m" are common words. */
double row_title_unit(const struct row *row) {
    static const char *const labels[] = {"unit",   "units",  "dimensions", "coordinates",
                                         "values", "sizes",  "lengths",    "einheit",
                                         "单位",   "единицы"};
    const char *end = row->cells[row->count - 1].text + row->cells[row->count - 1].length;
    bool is_labelled = false;
    double unit = 0;
    for (const char *word = row->cells[0].text, *after; word < end; word = after) {
        for (after = word + 1;
             after < end && script_of(*word) && script_of(*after) == script_of(*word);)
            after++;
        size_t length = (size_t)(after - word);
        for (size_t i = 0; i < COUNT_OF(labels); i++)
            is_labelled |= is_word(word, length, labels[i]);
        double named = script_of(*word) ? cell_unit(word, length) : 0;
        bool is_preposition = is_word(word, length, "in") && after_blanks(after, end) > after &&
                              script_of(character_at(after_blanks(after, end), end));
        if (named != 0 && unit == 0 && !is_preposition && (is_labelled || length > 2))
            unit = named;
    }
    return unit;
}
