/* A chained hash table, keyed by kind, name and number. */
#include "read/gcode/symbols.h"

#include <string.h>

#include "base/spelling.h"

enum { FIRST_BUCKET_COUNT = 128 };

static struct symbol **bucket_of(const struct symbols *symbols, const char *name, long number) {
    return &symbols->buckets[word_hash(name, number) & (symbols->bucket_count - 1)];
}

static void insert(struct symbols *symbols, struct symbol *symbol) {
    struct symbol **bucket = bucket_of(symbols, symbol->name, symbol->number);
    symbol->next = *bucket;
    *bucket = symbol;
}

static void grow(struct symbols *symbols) {
    struct symbol **old_buckets = symbols->buckets;
    size_t old_count = symbols->bucket_count;
    symbols->bucket_count = old_count ? 4 * old_count : FIRST_BUCKET_COUNT;
    symbols->buckets = NEW_ARRAY(symbols->arena, struct symbol *, symbols->bucket_count);
    for (size_t i = 0; i < old_count; i++) {
        for (struct symbol *symbol = old_buckets[i], *next; symbol; symbol = next) {
            next = symbol->next;
            insert(symbols, symbol);
        }
    }
}

struct symbol *symbol_find(const struct symbols *symbols, enum symbol_kind kind, const char *name,
                           long number) {
    if (!symbols->count)
        return NULL;
    for (struct symbol *symbol = *bucket_of(symbols, name, number); symbol; symbol = symbol->next)
        if (symbol->kind == kind && symbol->number == number && strcmp(symbol->name, name) == 0)
            return symbol;
    return NULL;
}

struct symbol *symbol_get(struct symbols *symbols, enum symbol_kind kind, const char *name,
                          long number) {
    struct symbol *symbol = symbol_find(symbols, kind, name, number);
    if (symbol)
        return symbol;
    if (symbols->count++ >= symbols->bucket_count)
        grow(symbols);
    symbol = NEW(symbols->arena, struct symbol);
    symbol->kind = kind;
    symbol->name = arena_copy_text(symbols->arena, name, strlen(name));
    symbol->number = number;
    insert(symbols, symbol);
    return symbol;
}
