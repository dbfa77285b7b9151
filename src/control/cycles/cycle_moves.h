/* The moves that a lathe's cycle stands for, as its control makes them. */
#ifndef PARTC_CONTROL_CYCLES_CYCLE_MOVES_H
#define PARTC_CONTROL_CYCLES_CYCLE_MOVES_H

#include "ir/emit.h"

/* A point of a lathe's plane. */
struct lathe_point {
    expr x, z;
};

/* Passes become a loop where their number is not a constant, or if `loops` asks for that. `out`
 * then needs a pool. */
void cycle_moves(struct emitter *out, const struct cycle *cycle, bool loops);
/* Where the cycle leaves the tool. */
struct lathe_point cycle_exit(const struct cycle *cycle);

/* A box thread ends with a pull-out, in tenths of the lead and before its end point, or with a
 * run-out after it. These put the one for the other, where that gives the same moves. */
void cycle_use_run_out(struct cycle *cycle);
void cycle_use_pull_out(struct cycle *cycle);

#endif
