/* The short cut past the scanner and the grammar. Nearly every record that a CAM system writes is
 * one line with a word, a slash and numbers, and is read here in one sweep. */
#include <string.h>

#include "base/characters.h"
#include "base/decimal.h"
#include "read/apt/reader.h"

enum { MOST_PLAIN_ITEMS = 16, LONGEST_PLAIN_LINE = 400 };

static const char *after_spaces(const char *text) {
    while (*text == ' ')
        text++;
    return text;
}

/* Capitals only. NULL if there are none, or too many. */
static const char *read_word(const char *text, struct item *item) {
    size_t length = 0;
    memset(item->word, 0, sizeof item->word);
    for (; text[length] >= 'A' && text[length] <= 'Z' && length + 1 < sizeof item->word; length++)
        item->word[length] = text[length];
    return length ? text + length : NULL;
}

/* Returns the end of the line, or NULL. */
static const char *read_items(struct record *record, const char *line, const char *text) {
    for (struct item *item = record->items.items; item < record->items.items + MOST_PLAIN_ITEMS;
         item++) {
        text = after_spaces(text + 1);
        item->kind = *text >= 'A' ? ITEM_WORD : ITEM_NUMBER;
        item->word[0] = '\0';
        const char *end =
            *text >= 'A' ? read_word(text, item) : decimal_read(text, false, &item->number);
        if (!end)
            return NULL;
        item->span = record->major.span;
        item->span.offset = (uint16_t)(text - line);
        item->span.length = (uint16_t)(end - text);
        text = after_spaces(end);
        record->items.count = (size_t)(item + 1 - record->items.items);
        if (*text != ',')
            return *text == '\n' && text - line < LONGEST_PLAIN_LINE ? text : NULL;
    }
    return NULL;
}

const char *record_read_plain(struct apt_scanner *scanner, const char *line) {
    struct record *record = &scanner->record;
    const char *end = read_word(line, &record->major);
    record->kind = end ? record_common_kind(record->major.word) : NULL;
    if (!record->kind)
        return NULL;
    record->major.span =
        (struct span){scanner->place.source, scanner->place.line, 0, (uint16_t)(end - line)};
    record->items.items =
        arena_reserve(scanner->context->arena, record->items.items, &record->items.capacity,
                      MOST_PLAIN_ITEMS, sizeof *record->items.items);
    record->items.count = 0;
    end = after_spaces(end);
    end = *end == '/' ? read_items(record, line, end) : *end == '\n' ? end : NULL;
    if (!end)
        return NULL;
    scanner->has_stopped = !scanner->take(scanner, record);
    scanner->place.line++;
    return end + 1;
}
