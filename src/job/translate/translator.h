/* The stages of a translation, in the order in which they run. Each is one file, rewrites `list`,
 * and returns false after a diagnostic. */
#ifndef PARTC_JOB_TRANSLATE_TRANSLATOR_H
#define PARTC_JOB_TRANSLATE_TRANSLATOR_H

#include "control/decode.h"
#include "control/dialect.h"
#include "job/translate/translate.h"

/* What a block that names a contour did when the input was run. */
struct cycle {
    struct contour contour;
    size_t start, stop; /* the contour's statements; the first is after the ROUTINE of its own */
    size_t runs;
    statement_list passes;
};

/* The local variables of the main program, or of a macro. */
struct scope_of_locals {
    struct variable **own, **flags; /* by the input's variable; NULL until they are needed */
    size_t first, end;              /* the statements of the macro; both 0 for the main program */
    uint64_t given;                 /* a bit for the number of each argument */
    uint64_t decisive;              /* those whose presence has shaped the blocks */
};

/* How the input's variables take part in tests of whether they have a value. */
struct vacancy {
    bool is_tested, is_cleared, is_argument;
};

struct translator {
    struct context *context;
    struct arena *arena;
    struct program *program;
    const struct dialect *source, *target;
    const struct translate_options *options;
    size_t variable_count;   /* of the input */
    struct cycle **cycles;   /* by statement of the input */
    struct vacancy *vacancy; /* by variable of the input */
    struct scope_of_locals main;
    statement_list list;
    size_t last_label; /* labels are numbered through the whole program */
    size_t effort;
    bool failed;
};

/* translate.c */
/* Counts work, and is false once there has been too much. */
bool translator_may_go_on(struct translator *translator, struct span span, size_t effort);
/* The comment of an assignment that gives a variable the 0 that it has while it is not set. */
extern const char first_value[];

/* cycles.c: runs the input, to see where its contours lie and what passes they get. */
bool find_cycles(struct translator *translator);

/* link.c: leaves only plain calls, and labels with a number of their own. A cycle's block is
 * followed by a ROUGH and an END_ROUGH. Between them stands a copy of the contour, or, if the ROUGH
 * has no `rough`, the fixed passes. */
bool link_routines(struct translator *translator);

/* locals.c, for link.c. Faults set `failed`. */
void find_vacancies(struct translator *translator);
/* As the input writes it. */
const char *variable_spelling(const struct translator *translator, const struct variable *variable);
/* The expression in the scope's own variables, with no vacant or computed ones. */
expr bind_expr(struct translator *translator, struct scope_of_locals *scope, struct span span,
               expr value);
const struct block *bind_block(struct translator *translator, struct scope_of_locals *scope,
                               const struct statement *statement);
/* Appends an assignment, whose place is in scope `to` and whose value is in scope `from`. */
void bind_assignment(struct translator *translator, statement_list *list,
                     struct scope_of_locals *to, struct scope_of_locals *from,
                     struct statement statement);

/* actions.c: decodes each block, in the modal state that all paths to it agree on. */
bool decode_blocks(struct translator *translator);

/* values.c: sets the variables that may be read first, and spells out the input control's
 * tolerance in comparisons. */
bool settle_values(struct translator *translator);

/* structure.c: turns jumps into loops, and into branches where the target has no jumps. */
bool recover_structure(struct translator *translator);

#endif
