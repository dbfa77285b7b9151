/* A program with flow or variables is patched without running it. states.c finds what holds before
 * each block on all paths; macro.c then sends each block through the passes once. */
#ifndef PARTC_PATCH_MACRO_H
#define PARTC_PATCH_MACRO_H

#include "control/decode.h"
#include "ir/flow.h"
#include "patch/patcher.h"

/* A coordinate of `here` is a number, a formula, or its holder where neither holds on all paths. */
struct block_state {
    struct modal modal;
    struct tracker here;
    struct feed feed;
};

struct macro_step {
    struct block_state *state; /* before it; only where paths meet, or a run of blocks starts */
    const struct block *block; /* with a variable in place of each computed coordinate */
    size_t twin;               /* the step that stands for the same text, or its own index */
    bool is_meeting, is_reached, has_twin;
    bool is_contour;  /* of a cycle, which the control uses in its own way */
    bool shares_line; /* with a call, a jump or a return */
    bool ends;
    /* AXIS_BITs: the holders that it needs, the coordinates that it changes, those of them that owe
     * nothing to their holders, and the holders that are needed after it. */
    uint8_t reads, changes, settles, live;
};

/* A word's expression, under a variable whose name is its text. */
struct quotation {
    expr written;
    struct variable *variable;
};

struct macro {
    struct sink actions; /* of the block in hand */
    struct patcher *patcher;
    struct context *context;
    struct context unheard; /* gets the decoder's diagnostics */
    struct pool *pool;
    statement_list list;
    struct flow flow;
    struct macro_step *steps;
    size_t *order; /* of the text */
    const struct source *source;
    const char **lines; /* of that source */
    LIST(struct quotation) quotations;
    unsigned coupled; /* the axes that the correction makes depend on each other */
    struct variable *holders[LINEAR_AXIS_COUNT];
    expr held[LINEAR_AXIS_COUNT]; /* the coordinate that each stands for */

    struct decoder *decoder;
    struct block_state now;
    struct macro_step *step;
    bool is_fixed;          /* the moves of the block in hand */
    struct sink *next;      /* gets its actions; may be NULL */
    struct tracker reached; /* by the last step, before a holder stood for any of it */
};

/* quote.c: fills in the list, the order, and each step's block and place in the text. */
bool macro_prepare(struct macro *macro);
/* Whether the value may be another after an assignment to `place`; a constant stands for none. */
bool macro_is_spoilt(const struct macro *macro, expr value, expr place);

/* states.c */
bool macro_find_states(struct macro *macro);
/* Takes `now` over the statement. False if it is a block that moves and cannot be decoded. */
bool macro_step(struct macro *macro, size_t index);

#endif
