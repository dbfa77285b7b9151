/* The safe sequences round a program's cuts: what the jobs need to know of that pass. */
#ifndef PARTC_PASS_SEQUENCE_SEQUENCE_H
#define PARTC_PASS_SEQUENCE_SEQUENCE_H

#include "pass/pass.h"

enum sequencing {
    SEQUENCE_NOTHING,
    SEQUENCE_GAPS, /* G-code has an author, so only what that left out is added */
    SEQUENCE_ALL   /* a part or a CL file says only what to cut */
};

/* Statements that were added before or after the action on a line of the input. */
struct addition {
    struct span span;
    enum statement_kind kind;
    bool is_after;
    statement_list statements;
};

struct sequence_plan {
    enum sequencing sequencing;
    const struct part *part; /* NULL for an input program */
    /* What each of the shop's sequences does, as the control reads it. */
    const statement_list *shop_actions;
    LIST(double) tools; /* in the order of their calls; to preload them where the input streams */
    /* With a program for each tool: the one to write, from 1, or 0 for all in one; and how many
     * have been met, which is one more if there is a further one. */
    size_t piece, pieces_met;
    /* Filled in for a macro, whose additions cannot be worked out again from one run of it. */
    LIST(struct addition) additions;
};

pass_opener sequence_open, split_open;
/* Sends the statement; or, for a line of the shop's, what the control does for it. */
static inline bool sequence_send_actions(const struct statement *statement, struct sink *sink) {
    return statement->kind == STATEMENT_RAW && statement->raw.actions
               ? statements_send(statement->raw.actions, sink)
               : sink_take(sink, statement);
}
/* Makes the plan's additions to a run of the input. */
struct sink *sequence_replay(struct arena *arena, const struct sequence_plan *plan,
                             struct sink *next);

#endif
