/* Shared by the files of the sequence pass. Before a change of tool or work offset it takes the
 * tool clear. It then owes the program whatever that undid, and pays it before the next move. */
#ifndef PARTC_PASS_SEQUENCE_SEQUENCER_H
#define PARTC_PASS_SEQUENCE_SEQUENCER_H

#include "control/dialect.h"
#include "ir/emit.h"
#include "ir/path/tracker.h"
#include "ir/state.h"
#include "pass/sequence/sequence.h"

/* The end points of the cuts so far, where they are numbers. */
struct cut_extent {
    bool has_cuts;
    double front, least_x, greatest_x; /* the front is the greatest Z */
};

/* What holds at one point of the program. It is a plain value. */
struct progress {
    struct state wanted, sent; /* by the input; by what has been sent on */
    struct tracker here;
    struct tracker left; /* where the tool was taken from */
    unsigned clear;      /* axes that stand at a place in machine coordinates */
    unsigned lifted;     /* axes that the pass has moved, and the program not since */
    unsigned unplaced;   /* a mill's X and Y, until the first move after a change */
    bool has_moved, has_tool, is_in_cut, has_stopped;
    bool holds_back; /* spindle, coolant and work offset wait for the next move */
    bool owes_length, changes_work;
    unsigned forgotten; /* 1 << each item that a restart must say again, whatever has been sent */
    struct tool length; /* what turned the length offset on */
};

struct sequencer {
    struct sink sink, follower;
    struct pass_options options;
    struct sequence_plan *plan;
    const struct habits *habits;
    const struct dialect_variant *variant;
    struct sink *next;
    struct emitter out;
    bool is_lathe, has_begun, has_ended, has_tilted;
    bool is_over;         /* the rest is for another program */
    struct program whole; /* with its own name and number, while one of its pieces is written */
    bool is_tangled; /* a frame, a declared position or a subprogram: a retract is not sure to work
                      */
    bool has_restart_point; /* since the last move */
    struct progress now;
    LIST(struct progress) ways; /* before, or at the end of the other way of, each open structure */
    struct progress *anywhere;  /* what holds at each label and call; NULL until it is needed */
    struct cut_extent cuts, tool_cuts;
    size_t tool_count;
    /* The whole program and the place in it, unless it streams. */
    const statement_list *list;
    statement_list held;
    const size_t *partners;
    size_t at, covered_until; /* restart points before that are within a structure that has one */
    struct statement last_action;
    statement_list added; /* since the last of the input's statements, in a macro */
};

static inline bool sequencer_owns(const struct sequencer *pass) {
    return pass->plan->sequencing == SEQUENCE_ALL;
}

static inline bool statement_is_flow(const struct statement *statement) {
    return statement->kind >= STATEMENT_IF && statement->kind < STATEMENT_MOVE;
}

static inline bool statement_changes_tool(const struct statement *statement) {
    return statement->kind == STATEMENT_TOOL && statement->tool.changes;
}

/* replay.c: files what has been added since the last call, under that action of the input. */
void note_additions(struct sequencer *pass, const struct statement *action, bool is_after);

/* follow.c */
void follow_sent(struct sequencer *pass, const struct statement *statement);
void follow_batch(struct sequencer *pass, const struct batch *batch);
void follow_flow(struct sequencer *pass, const struct statement *statement);

/* retract.c */
/* Whether the machine has a way clear that needs no offset. */
bool can_retract(const struct sequencer *pass);
/* False after a diagnostic. */
bool check_retract(const struct sequencer *pass);
/* To the machine file's `change`, if there is an offset for it to count from. */
void go_to_change(struct sequencer *pass);
/* With the coolant off, and the spindle if it `stops`. */
void retract(struct sequencer *pass, bool stops);
/* For an input with an author: only if that has left the tool by the work. */
void retract_if_close(struct sequencer *pass);
void switch_off(struct sequencer *pass);
void run_shop_sequences(struct sequencer *pass, enum occasion at);

/* resume.c: pays what is owed, before the statement. */
void resume(struct sequencer *pass, const struct statement *next);

/* ahead.c: what a part goes on to do. Each looks on from the statement at `from`. */
/* Whether it is none that moves, waits or steers the program. */
bool statement_only_sets(const struct statement *statement);
size_t structure_end(const struct sequencer *pass, size_t opener);
/* Whether the structure that opens there holds more than assignments and alarms. */
bool structure_acts(const struct sequencer *pass, size_t from);
/* Whether each way calls a tool before it moves. */
bool calls_tool_first(const struct sequencer *pass, size_t from);
/* Whether the tool is taken clear before it next moves. */
bool retracts_next(const struct sequencer *pass, size_t from);
enum feed_mode feed_mode_ahead(const struct sequencer *pass, size_t from);
/* Where the next rapid or hole takes these axes, in terms of the variables as they now are. */
struct target place_ahead(const struct sequencer *pass, size_t from, unsigned axes);
/* False if there is none. Also for an input that streams. */
bool tool_ahead(const struct sequencer *pass, expr *number);

/* loops.c: a copy in which a loop that works with one tool calls that before it begins. */
statement_list hoist_tool_calls(struct arena *arena, const statement_list *list);

#endif
