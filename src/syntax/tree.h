/* The syntax tree of .part, .machine and .dialect files. */
#ifndef PARTC_SYNTAX_TREE_H
#define PARTC_SYNTAX_TREE_H

#include "base/context.h"
#include "syntax/operator.h"

enum term_kind { TERM_NUMBER, TERM_NAME, TERM_TEXT, TERM_OPERATION, TERM_CALL, TERM_RANGE };

struct term {
    enum term_kind kind;
    struct span span;
    double number;    /* with its unit applied */
    bool is_length;   /* the number has a unit of length */
    const char *text; /* a name, a called function, or a string */
    enum operator_kind operation;
    struct term *operands; /* a list; a range has two */
    struct term *next;
};

/* `name = value`, `name = value in range` or `name in range`. */
struct clause {
    const char *name;
    struct span span;
    struct term *value, *range;
    struct clause *next;
};

enum sentence_kind {
    SENTENCE_WORD,
    SENTENCE_PARAM,
    SENTENCE_LET,
    SENTENCE_FOR,
    SENTENCE_IF,
    SENTENCE_DEF,
    SENTENCE_INCLUDE
};

/* A statement as it was written. */
struct sentence {
    enum sentence_kind kind;
    struct span span; /* of its first word; of the name in a `def` */
    uint32_t last_line;
    const char *name;       /* the word, the defined name, or the included file */
    struct clause *clauses; /* of a `def`: its parameters, with names only */
    struct term *term;      /* the condition, or a function's value */
    bool has_block;
    struct sentence *block, *otherwise;
    const char *comment; /* on its last line, without the # */
    struct sentence *next;
};

/* A word that may follow a number, and what it multiplies by. */
struct unit_row {
    const char *name;
    double numerator, denominator;
    bool is_length;
};

/* Ends with {0}. */
extern const struct unit_row unit_table[];

/* Reports every fault that it can, and returns the sentences that were sound. */
struct sentence *syntax_parse(struct context *context, const struct source *source);

#endif
