/* What may be asked of a run of a program. The executor itself is sim/execute.h. */
#ifndef PARTC_CONTROL_EXECUTION_H
#define PARTC_CONTROL_EXECUTION_H

#include "ir/program.h"

struct cycle_contour;
struct dialect;
struct modal;

/* Replaces what the assignment on a line gives, as an operator would by editing it. */
struct edit {
    uint32_t line;
    double value;
};

/* A statement that is about to run. */
struct execution {
    size_t at;
    bool is_outermost; /* no call or contour is under way, and no modal call is on */
    struct store *store;
};

struct execute_options {
    const struct dialect *dialect; /* the one that the program was read as */
    const struct edit *edits;
    size_t edit_count;
    size_t *macro_blocks; /* may be set; counts the assignments, tests, jumps and calls that run */
    bool doubts;          /* warns of a result that depends on the control's version */
    bool warns;           /* of a variable read before it is set, and the like */
    bool keeps_skips;     /* as in decode_options */
    bool judges, needs_tools; /* likewise */
    /* May be set. Hears of each cycle's block, and of the statements of its contour, by index. */
    void (*see_contour)(void *data, size_t block, const struct cycle_contour *contour, size_t start,
                        size_t stop);
    /* These may be set too. The second hears of each R parameter that a cycle reads. */
    void (*see_statement)(void *data, const struct execution *execution);
    void (*see_parameter)(void *data, long number);
    void *data;
    /* If set, what only the machine knows passes with a warning, and makes this true: probing,
     * system variables, and its builder's codes and routines. */
    bool *left_to_machine;
    const struct modal **modal; /* may be NULL; is pointed at the control's live state */
};

/* `actions` gets comments, and actions whose operands are constants; then it is finished. The
 * program is not changed, so it can be run again. False after an error or an alarm. */
typedef bool program_runner(struct context *context, const struct program *program,
                            const struct execute_options *options, struct sink *actions);

#endif
