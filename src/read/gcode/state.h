/* What the G-code reader knows: of the line in hand, of open structures, and of its routines. */
#ifndef PARTC_READ_GCODE_STATE_H
#define PARTC_READ_GCODE_STATE_H

#include "base/buffer.h"
#include "control/block.h"
#include "control/family.h"
#include "read/gcode/read.h"
#include "read/gcode/symbols.h"

/* An expression, with what its spelling says besides. */
struct term {
    expr value;
    const char *text;        /* of a string */
    struct symbol *declared; /* the variable or array that it is, or is an element of */
    bool lacks_point;        /* a bare whole number */
    bool is_missing;         /* an empty position among arguments */
    uint8_t distance;        /* enum word_distance */
};

/* Terms in a row, such as the arguments of a call. */
struct term_row {
    const struct term *items; /* NULL if there are none */
    size_t count;
};

/* Where a control's operation is not quite the IR's. */
enum nuance {
    NUANCE_NONE,
    NUANCE_SQUARE,         /* a power with no second operand */
    NUANCE_WHOLE_QUOTIENT, /* DIV */
    NUANCE_JOIN,           /* << between texts */
    NUANCE_IN_ADDRESS,     /* ROUND in a word's value, which rounds to the least increment */
    NUANCE_PASSED          /* AR[#n]: whether an argument was given, and in which distance mode */
};

struct nc_operator {
    enum operator_kind kind;
    enum nuance nuance;
};

union token_value {
    char letter;
    const char *name;
    struct term term;
    struct nc_operator operation;
    struct label label;
    double number;
    int choice;
    size_t count;
};

enum opening_kind {
    OPENING_IF,
    OPENING_WHILE,
    OPENING_DO, /* DO m ... END m */
    OPENING_FOR,
    OPENING_LOOP,
    OPENING_REPEAT,  /* tested at its end */
    OPENING_COUNTED, /* o100 repeat */
    OPENING_SUB
};

/* A structure that has not been closed yet. */
struct opening {
    enum opening_kind kind;
    struct span span;
    struct label mark; /* its o-word, or the m of DO m */
    bool has_else;
    size_t else_ifs;
    const char *top, *next_turn, *exit; /* labels; NULL until something needs them */
    expr counter;
};

/* A parameter on a PROC line. */
struct formal {
    struct variable *variable;
    bool by_reference;
};

struct routine {
    struct label label;
    struct span span;
    long serial;           /* 0 for the main program */
    long serial_of_labels; /* for a section, that of the routine which it is a part of */
    statement_list statements;
    LIST(struct formal) formals;
    bool has_locals, restores_modes;
};

enum section_kind {
    SECTION_TO_RETURN, /* M97 */
    SECTION_TO_HERE,   /* REPEAT label */
    SECTION_BETWEEN    /* REPEAT first last */
};

/* Blocks of a routine that are called as if they were a routine of their own. */
struct section {
    enum section_kind kind;
    struct routine *within, *copy;
    struct label first, last;
    size_t called_at; /* among the statements of `within` */
    struct span span;
};

enum result { RESULT_VALUE, RESULT_RETURNED, RESULT_COUNT };

/* GOTOC does nothing if its label is missing. The linker drops it, or makes it a plain jump. */
#define SEARCH_IF_THERE ((enum jump_search)(SEARCH_BACKWARD + 1))
#define NO_ARGUMENTS SIZE_MAX
enum { DEEPEST_ARC_TANGENT = 64 };

/* The line in hand. Its lists are emptied for the next line, not freed. */
struct line {
    struct span span;
    const char *text, *end;
    bool is_expanded; /* `text` is not the source's, so it has no columns */
    bool skippable, ends_subroutine;

    const char *token, *token_end;
    const char *supplied; /* how far the scanner has been given the text */
    const char *parsed;   /* where the grammar began */
    const char *previous_token;
    bool is_unscanned; /* the scanner has yet to pick its start condition */
    bool in_address;   /* after a letter, and before any '=' */
    bool initialises;  /* a DEF has come to an '=' */
    bool follows_arc_tangent, has_open_string;
    size_t depth;          /* of brackets */
    uint64_t arc_tangents; /* bit of each depth that ATAN opened */
    enum value_type type;  /* of the declaration */

    LIST(struct term) terms; /* a stack, for lists of arguments */
    LIST(struct word) words;
    LIST(struct assignment) assignments; /* that take effect after the words */
    struct statement call;               /* by name, if its kind is STATEMENT_CALL */
    statement_list statements;
    struct buffer comment;
    struct block block;
    LIST(struct argument) arguments;
};

struct nc_reader {
    struct context *context;
    struct arena *arena;
    const struct dialect *dialect;
    const struct dialect_variant *variant;
    const struct family_facts *family;
    struct program *program;
    struct pool *pool;
    struct line_heads *heads; /* the program's, if this reader is to fill them in */
    struct sink *sink;        /* NULL unless it streams */
    bool stopped, has_faults, skips_rest, uses_grammar_only;
    size_t earlier_errors;

    void *scanner;
    struct line line;
    struct statement plain;       /* reused for each plain block */
    struct block_record *records; /* NULL unless the sink takes batches */
    batch_query *batch_query;
    struct buffer scratch, expansion;
    struct symbols symbols;
    bool has_macros, has_declarations, has_references, has_modal_call, computes_labels;
    expr results[RESULT_COUNT];
    bool reads_result[RESULT_COUNT];
    size_t array_elements, expanded_bytes;

    LIST(struct routine *) routines;     /* the first is the main program */
    struct routine *routine, *outermost; /* in hand; of the file in hand */
    uint32_t line_count;                 /* of all files; the origin of a statement */
    LIST(const struct source *) files;   /* of the subprograms that were found beside it */
    LIST(struct opening) openings;
    LIST(double) targets;                         /* the block numbers that something refers to */
    const struct excerpt *excerpt, *excerpts_end; /* those of an outline that are still ahead */
    LIST(struct section) sections;
    size_t statement_count, label_count;
    bool has_begun;      /* the routine has a statement that is no comment */
    bool has_ended;      /* and nothing can reach the next line but a label */
    bool in_inches;      /* as far as the text so far tells */
    bool lost_structure; /* a line that was not understood may have opened or closed one */
};

#endif
