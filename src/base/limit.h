/* Named limits, which turn endless or enormous input into a quick refusal. */
#ifndef PARTC_BASE_LIMIT_H
#define PARTC_BASE_LIMIT_H

#include <stddef.h>

enum limit {
    LIMIT_NESTING,
    LIMIT_LINE_LENGTH,
    LIMIT_INCLUDES,
    LIMIT_CALLS,
    LIMIT_EXPRESSION,
    LIMIT_PROGRAM,
    LIMIT_STATEMENTS,
    LIMIT_MOVES,
    LIMIT_POINTS,
    LIMIT_TOOLS,
    LIMIT_FILE,
    LIMIT_PROOF,
    LIMIT_CHORDS,
    LIMIT_CELLS,
    LIMIT_COUNT
};

struct limit_row {
    const char *name;    /* as in --limit name=N */
    const char *counted; /* completes "more than N ..." */
    size_t standard;
};

extern const struct limit_row limit_table[LIMIT_COUNT];

#endif
