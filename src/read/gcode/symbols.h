/* Everything that a program names or numbers, in one hash table. */
#ifndef PARTC_READ_GCODE_SYMBOLS_H
#define PARTC_READ_GCODE_SYMBOLS_H

#include "ir/statement.h"

enum symbol_kind {
    SYMBOL_TEXT,
    SYMBOL_VARIABLE,
    SYMBOL_LABEL,
    SYMBOL_PLACED_LABEL,
    SYMBOL_ROUTINE,
    SYMBOL_MACRO
};

enum value_type { TYPE_REAL, TYPE_WHOLE, TYPE_TEXT };
enum { MOST_DIMENSIONS = 3 };

struct symbol {
    enum symbol_kind kind;
    const char *name; /* "" if it has only a number */
    long number;      /* of a declared variable or a placed label: that of its routine */
    struct symbol *next;

    struct variable *variable;
    enum value_type type;
    size_t dimensions[MOST_DIMENSIONS], dimension_count;
    const char *text;        /* a macro, the last value of a string variable, or a routine's file */
    size_t uses;             /* of a label or a routine */
    struct routine *routine; /* NULL while it has not been found */
};

struct symbols {
    struct arena *arena;
    struct symbol **buckets;
    size_t bucket_count, count;
};

/* NULL if there is none. */
struct symbol *symbol_find(const struct symbols *symbols, enum symbol_kind kind, const char *name,
                           long number);
/* Adds it, with a copy of the name, if it is new. */
struct symbol *symbol_get(struct symbols *symbols, enum symbol_kind kind, const char *name,
                          long number);

#endif
