/* Gathers a record's items, and finds words and numbers among them: their order differs from one
 * CAM system to the next. */
#include "read/apt/record.h"

#include <string.h>

#include "base/characters.h"
#include "read/apt/reader.h"

/* What lies beyond these is in no sound record, and is not kept. */
enum { MOST_ITEMS = 256, MOST_TEXT = 1024 };

struct item item_of_word(const char *text, size_t length, struct span span) {
    struct item item = {.kind = ITEM_WORD, .span = span};
    size_t kept = 0;
    for (size_t i = 0; i < length && kept + 1 < sizeof item.word; i++)
        if (!is_blank(text[i]))
            item.word[kept++] = in_upper_case(text[i]);
    return item;
}

bool record_begin(struct apt_scanner *scanner, const char *major, size_t length) {
    struct record *record = &scanner->record;
    record->major = item_of_word(major, length, scanner->place);
    record->kind = record_kind_of(&record->major);
    record->items.count = 0;
    record->text.arena = scanner->context->arena;
    buffer_set_length(&record->text, 0);
    scanner->is_remark = false;
    return !record->kind || record->kind->has_text;
}

void record_add(struct apt_scanner *scanner, const struct item *item) {
    if (scanner->record.items.count < MOST_ITEMS)
        LIST_APPEND(scanner->context->arena, &scanner->record.items, *item);
}

void record_add_text(struct apt_scanner *scanner, const char *text, size_t length) {
    struct buffer *kept = &scanner->record.text;
    while (kept->length == 0 && length > 0 && strchr(" \t/", *text)) {
        text++;
        length--;
    }
    if (kept->length < MOST_TEXT)
        buffer_add_bytes(kept, text, length);
}

bool record_end(struct apt_scanner *scanner) {
    struct buffer *text = &scanner->record.text;
    while (text->length > 0 && is_blank(text->text[text->length - 1]))
        buffer_set_length(text, text->length - 1);
    return scanner->take(scanner, &scanner->record);
}

void record_refuse(struct apt_scanner *scanner) {
    diagnose_error(scanner->context, scanner->place,
                   "this does not belong in an APT record; write WORD/item,item with numbers and "
                   "words as items, and $ at the end of a line that goes on");
}

bool item_is(const struct item *item, const char *words) {
    for (const char *next = words; *item->word && *next; next += *next == ' ') {
        const char *letter = item->word;
        for (; *letter && *letter == *next; letter++)
            next++;
        if (!*letter && *next <= ' ')
            return true;
        while (*next > ' ')
            next++;
    }
    return false;
}

const struct item *record_find(const struct record *record, const char *words) {
    for (size_t i = 0; i < record->items.count; i++)
        if (item_is(&record->items.items[i], words))
            return &record->items.items[i];
    return NULL;
}

size_t record_count_numbers(const struct record *record, size_t first) {
    size_t end = first;
    while (end < record->items.count && record->items.items[end].kind == ITEM_NUMBER)
        end++;
    return end - first;
}

const struct item *record_number_after(const struct record *record, const char *words) {
    const struct item *items = record->items.items;
    for (size_t i = 1; i < record->items.count; i++)
        if (items[i].kind == ITEM_NUMBER && item_is(&items[i - 1], words))
            return &items[i];
    return NULL;
}

const struct item *record_own_number(const struct record *record, const char *words) {
    const struct item *items = record->items.items;
    for (size_t i = 0; i < record->items.count; i++)
        if (items[i].kind == ITEM_NUMBER && (i == 0 || !item_is(&items[i - 1], words)))
            return &items[i];
    return NULL;
}
