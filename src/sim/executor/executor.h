/* The executor's state, shared by execute.c (statements and loops) and calls.c. */
#ifndef PARTC_SIM_EXECUTOR_EXECUTOR_H
#define PARTC_SIM_EXECUTOR_EXECUTOR_H

#include "control/decode.h"
#include "control/store.h"
#include "control/targets.h"
#include "sim/execute.h"

/* A call or a contour that is under way. */
struct activation {
    size_t from;   /* the statement that began it */
    size_t start;  /* its first statement */
    size_t stop;   /* where a contour of numbered blocks ends; else NO_TARGET */
    size_t resume; /* where the caller goes on */
    size_t serial;
    double repeats_left;
    size_t saved_from, saved_count; /* on the stack of saved values */
    bool own_locals, is_modal;
    struct kept_modes callers_modes;
    struct cycle_contour contour;
};

/* The state at an earlier jump back. If it comes round again, the loop never ends. */
struct loop_watch {
    size_t jumps, next_snapshot;
    size_t at, serial, live_reads;
    value_list values;
};

struct executor {
    struct sink sink; /* of a program that streams */
    struct context *context;
    struct execute_options options;
    struct sink *actions;
    struct decode_options decoding;
    struct decoder *decoder;
    struct store store;
    LIST(struct word) words;
    LIST(struct argument) arguments;
    uint32_t last_edited_line;
    size_t faults, moves;
    bool has_ended;

    const statement_list *list;
    struct nc_reader *reader; /* of its excerpts, once there is one */
    size_t *links; /* partners of structures; targets of jumps and calls, or 0 until known */
    struct targets *targets;
    size_t at, next, stop;
    LIST(struct activation) activations;
    size_t activation_count, macro_depth;
    value_list saved;
    const struct call *modal_call;
    value_list call_arguments, modal_arguments;
    bool in_modal_call, in_contour;
    struct loop_watch watch;
    struct span last_loop;
};

/* These take `at` for the statement in hand, set `next`, and return false after a diagnostic. */
bool executor_call(struct executor *executor, const struct statement *statement);
bool executor_call_modal(struct executor *executor);
bool executor_run_contour(struct executor *executor, const struct cycle_contour *contour);
/* Ends the innermost activation. `statement` is a RETURN, or NULL. */
bool executor_leave(struct executor *executor, const struct statement *statement);
/* NO_TARGET after a diagnostic. */
size_t executor_find_label(struct executor *executor, struct label label, size_t from,
                           enum jump_search search);

#endif
