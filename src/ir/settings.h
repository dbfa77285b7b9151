/* Reads a sentence's clauses into a struct, as a table describes them. The same tables serve
 * diagnostics, completion and hover. */
#ifndef PARTC_IR_SETTINGS_H
#define PARTC_IR_SETTINGS_H

#include "ir/action.h"
#include "ir/scope.h"
#include "ir/speed.h"

enum setting_type {
    SETTING_VALUE,    /* any expression */
    SETTING_CONSTANT, /* an expression that must fold */
    SETTING_RANGE,
    SETTING_VALUE_OR_RANGE,
    SETTING_TEXT,  /* a string, or a bare word */
    SETTING_CHOICE /* one of the row's words */
};

/* The rules on size are checked here for constants only. */
enum setting_rule {
    SETTING_REQUIRED = 1,
    SETTING_POSITIVE = 2,
    SETTING_NOT_NEGATIVE = 4,
    SETTING_WHOLE = 8,
    /* A number that is not whole is a length or a feed, unless one of these says otherwise. */
    SETTING_ANGLE = 16,
    SETTING_SURFACE_SPEED = 32,
    SETTING_BARE = 64
};

/* All zeros if it was not given, so a choice defaults to its first word. */
struct setting {
    bool given, is_range;
    bool is_tools; /* it was not written here, but comes from the tool */
    struct span span;
    expr value, end; /* a range runs from value to end; a single value is both */
    const char *text;
    int choice;
};

struct setting_row {
    const char *name;
    size_t offset; /* of its struct setting */
    enum setting_type type;
    unsigned rules;
    const char *choices; /* such as "no|yes" */
    const char *help;    /* marked with N_() */
    size_t owner_size;   /* of the struct that holds it */
};

/* Rows for the member of that name. A table ends with {0}. */
#define SETTING(owner, member, type, rules, help)                                                  \
    { #member, offsetof(owner, member), type, rules, NULL, help, sizeof(owner) }
#define CHOICE(owner, member, choices, rules, help)                                                \
    { #member, offsetof(owner, member), SETTING_CHOICE, rules, choices, help, sizeof(owner) }

/* A table, and the struct that it fills. What the struct holds already is the default, and
 * satisfies SETTING_REQUIRED. */
struct setting_group {
    const struct setting_row *rows;
    void *settings;
};

/* Reads `clauses` of the sentence into the first group that knows each name. Reports unknown,
 * repeated, missing and ill-typed settings, all in one go. */
bool settings_read(struct context *context, const struct scope *scope,
                   const struct sentence *sentence, const struct clause *clauses,
                   const struct setting_group *groups, size_t group_count);

/* The struct that the rows fill, with nothing given. `rows` may be NULL. */
static inline void *settings_create(struct arena *arena, const struct setting_row *rows) {
    return rows ? arena_allocate(arena, 1, rows->owner_size) : NULL;
}

/* What turns the row's value into our units, where bare lengths are inches. */
static inline double setting_inch_factor(const struct setting_row *row) {
    return row->rules & (SETTING_WHOLE | SETTING_ANGLE | SETTING_BARE) ? 1
           : row->rules & SETTING_SURFACE_SPEED                        ? METRES_PER_FOOT
                                                                       : MILLIMETRES_PER_INCH;
}

/* The first clause of that name, in any letter case; NULL if there is none. */
const struct clause *settings_find_clause(const struct clause *clause, const char *name);

static inline struct setting *setting_in(void *settings, const struct setting_row *row) {
    return (struct setting *)((char *)settings + row->offset);
}

static inline expr setting_or(const struct setting *setting, double fallback) {
    return setting->given ? setting->value : expr_number(fallback);
}

#endif
