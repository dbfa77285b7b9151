/* The stages of a translation, in the order in which they run. Each is one file, rewrites `list`,
 * and returns false after a diagnostic. */
#ifndef PARTC_TRANSLATE_TRANSLATOR_H
#define PARTC_TRANSLATE_TRANSLATOR_H

#include "control/decode.h"
#include "control/dialect.h"
#include "translate/translate.h"

/* Each makes the result less like its input, but more often possible. */
enum concession {
    CONCESSION_FIXED_PASSES = 1, /* a roughing cycle becomes the moves that it makes now */
    CONCESSION_COPIES = 2,       /* each call gets its own copy of its subprogram */
    CONCESSION_POLAR_ANGLE = 4,  /* which the control remembers, gets a variable */
    CONCESSION_DEAD_CODE = 8,    /* blocks that a jump always passes over are left out */
    CONCESSION_CYCLE_MOVES = 16, /* threads and grooves do without the target's cycles */
    CONCESSION_ALL = 31
};

/* A part of the main program that is unrolled, and what it did when the input was run. */
struct fixed_stretch {
    size_t first, end;
    statement_list actions;
    LIST(struct assignment) inputs, outputs; /* the values that it found, and those that it left */
    struct modal before, after;
    const char *opening, *closing; /* the comments that mark it in the translator's list */
};

/* Why a stretch is unrolled. */
struct cause {
    struct span span;
    const char *message;
};

struct translate_plan {
    struct context *context;
    struct program *program;
    const struct dialect *source, *target;
    program_runner *run;
    bool has_variables; /* the input */
    unsigned concessions;
    unsigned helpful; /* the concessions that would change the result */
    size_t faults;    /* that have been answered by unrolling */
    /* These are by statement of the input, and NULL until the first such fault. */
    const bool *is_spanned;
    struct cause *causes;
    struct fixed_stretch **stretches;
    struct context recording; /* has the warnings of the expansion */
};

/* What a block that names a contour did when the input was run. */
struct cycle_run {
    struct cycle_contour contour;
    size_t start, stop; /* the contour's statements; the first is after the ROUTINE of its own */
    size_t runs;
    statement_list passes;
    bool has_hollows;
};

/* Arguments are kept as bits, by the numbers of their variables. */
enum { ARGUMENT_BITS = 64 };

/* The local variables of the main program, or of a macro. */
struct scope_of_locals {
    struct variable **own, **flags; /* by the input's variable; NULL until they are needed */
    size_t first, end;              /* the statements of the macro; both 0 for the main program */
    bool is_leaf;      /* no other macro runs while it does, so all such share their variables */
    uint64_t given;    /* a bit for the number of each argument */
    uint64_t decisive; /* those whose presence has shaped the blocks */
};

/* How the input's variables take part in tests of whether they have a value. */
struct vacancy {
    bool is_tested, is_cleared, is_argument;
    bool is_chosen; /* by a computed number, which only ever found it set */
};

struct translator {
    struct context *context;
    struct arena *arena;
    struct program *program;
    const struct dialect *source, *target;
    struct translate_plan *plan;
    size_t variable_count;     /* of the input */
    struct cycle_run **cycles; /* by statement of the input */
    struct vacancy *vacancy;   /* by variable of the input */
    struct choice *choices;    /* by node of the input */
    LIST(const struct fixed_stretch *) fixed;
    statement_list *prelude; /* takes what must run before the statement being bound; may be NULL */
    struct scope_of_locals main;
    struct variable **of_leaves; /* by the input's variable; NULL until one is needed */
    bool has_modal_call;
    statement_list list;
    size_t last_label; /* labels are numbered through the whole program */
    size_t effort;
    bool failed;
};

/* translate.c */
size_t end_of_main(const statement_list *list);
/* Counts work, and is false once there has been too much. */
bool translator_may_go_on(struct translator *translator, struct span span, size_t effort);
/* The comment of an assignment that gives a variable the 0 that it has while it is not set. */
extern const char first_value[];
/* That of one that follows an unrolled stretch. Both are dropped if nothing reads the value. */
extern const char last_value[];

/* references.c */
typedef void reference_visitor(void *data, const struct node *node);
/* Each variable, indirect reference and array element that the statement reads. */
void visit_references(const struct statement *statement, reference_visitor *visit, void *data);
const struct block *map_block(struct arena *arena, const struct block *written,
                              expr_changer *change, void *data);

/* stretches.c: adds the stretches that run the line at fault to those that are unrolled. False if
 * that is no help, or would leave nothing of the macro. */
bool fix_stretches(struct translate_plan *plan, const struct diagnostic *fault);
/* fixed.c: if the comment opens such a stretch, sends the guards of its start. If it closes one,
 * `modal` becomes what that leaves. */
bool follow_fixed(const struct translator *translator, const struct statement *comment,
                  struct modal *modal, struct sink *actions);

/* cycles.c: runs the input, to see where its contours lie and what passes they get. */
bool find_cycles(struct translator *translator);
/* Whether another block names the same contour, for that use. */
bool shares_contour(const struct translator *translator, const struct cycle_run *cycle,
                    enum contour_use use);
/* Sends a thread or a groove as the target's cycle if that does the same, and else as its moves. */
bool send_cycle(struct translator *translator, const struct statement *statement,
                struct sink *actions);

/* choices.c: runs an input that has indirect references, to see which variables they reach. */
bool find_choices(struct translator *translator);
void refuse_choice(struct translator *translator, struct span span);
/* The value of such a reference or of an array's element, whose `number` is bound already. It gets
 * the value `assigned`, unless that is NULL. */
expr bind_choice(struct translator *translator, struct scope_of_locals *scope, struct span span,
                 const struct node *node, expr number, const expr *assigned);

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

/* states.c, for actions.c. NULL if the program reads no system variable. */
struct state_reader *state_reader_open(struct translator *translator);
/* Puts in the values of the system variables. `modal` is NULL where no path leads. */
bool read_states(struct state_reader *reader, const struct modal *modal,
                 struct statement *statement);

/* values.c: sets the variables that may be read first, and spells out the input control's
 * tolerance in comparisons. */
bool settle_values(struct translator *translator);

/* structure.c: turns jumps into loops, and into branches where the target has no jumps. */
bool recover_structure(struct translator *translator);

#endif
