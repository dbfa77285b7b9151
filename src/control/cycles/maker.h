/* What the cycles' moves are made with. A repetition is written once, as a C loop, and comes out
 * either turn by turn in numbers or as one loop of the IR. */
#ifndef PARTC_CONTROL_CYCLES_MAKER_H
#define PARTC_CONTROL_CYCLES_MAKER_H

#include "control/cycles/cycle_moves.h"
#include "ir/path/position.h"

enum { ALONG_X = 1 << AXIS_X, ALONG_Z = 1 << AXIS_Z };

struct maker {
    struct emitter *out;
    const expr *value; /* by slot */
    bool loops;
    struct target at; /* where the tool is known to stand */
};

/* A value that changes from turn to turn. */
struct running {
    expr value;
    const struct variable *variable; /* NULL while the turns are made one by one */
};

struct repetition {
    const char *comment;
    unsigned steady; /* the axes that each turn leaves where it found them */
    bool is_loop, is_open;
};

/* It is a loop if the maker asks for one, or if any of the `sizes` that settle it is symbolic. */
struct repetition maker_repetition(const struct maker *maker, const char *comment, unsigned steady,
                                   const expr *sizes, size_t count);
struct running maker_running(struct maker *maker, const struct repetition *repetition,
                             const char *name, expr first);
void maker_set(struct maker *maker, struct running *running, expr value);
/* The condition of a C loop. */
bool maker_while(struct maker *maker, struct repetition *repetition, expr condition);

/* These leave out what stays where it is. */
void maker_go(struct maker *maker, enum motion motion, struct lathe_point to);
void maker_go_along(struct maker *maker, enum motion motion, enum axis axis, expr to);
void maker_thread(struct maker *maker, struct thread_lead thread, struct lathe_point to);
void maker_send(struct maker *maker, struct move move, struct lathe_point to);

/* 1 if `to` lies above `from`, and -1 if below. */
expr cycle_sense(expr from, expr to);
/* The same, in a variable of its own if it is not a constant. */
expr maker_sense(struct maker *maker, expr from, expr to);
/* These need no branch, which most controls spend three blocks on. */
expr cycle_least(expr a, expr b);
expr cycle_most(expr a, expr b);
expr cycle_tangent(expr degrees);

/* thread_moves.c and groove_moves.c */
void make_thread_pass(struct maker *maker);
void make_box_thread(struct maker *maker);
void make_line_thread(struct maker *maker);
void make_counted_thread(struct maker *maker);
struct lathe_point counted_thread_exit(const expr *value);
void make_groove(struct maker *maker, enum axis in);
void make_shaped_groove(struct maker *maker);
struct lathe_point shaped_groove_exit(const expr *value);

#endif
