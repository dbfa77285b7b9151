/* The stages that fit a listing's expressions and flow to the control, in the order in which they
 * run. Each is one file. Those that return a truth value give false after a diagnostic. */
#ifndef PARTC_BACK_LOWER_STAGES_H
#define PARTC_BACK_LOWER_STAGES_H

#include "back/gcode/print.h"

/* Drops assignments to temporaries that nothing needs, and branches that are left empty. */
void eliminate_dead_code(struct listing *listing);
/* Puts a temporary's value in its place where it is a copy, or is read only once. */
void propagate_values(struct listing *listing);
/* Computes a repeated term once, and before a loop in which it does not change, where that saves
 * `worth` operations. If `thrifty`, terms are shared only within an instruction, which takes the
 * fewest variables. For a listing with no jumps or calls. */
void eliminate_common_subexpressions(struct listing *listing, size_t worth, bool thrifty);
/* Leaves only operations and constants that the control has, in its own angle unit. */
bool lower_expressions(struct listing *listing);
/* Writes each ELSE as a branch of its own. */
void lower_else(struct listing *listing);
/* Breaks up expressions that are too long or too deep for one block. */
void split_expressions(struct printer *printer);
/* Marks the runs of instructions that are worth a subprogram. Returns the lines that this saves. */
size_t find_subprograms(struct listing *listing);
/* Gives each variable its place. Returns the instruction at which they ran out; NULL if they did
 * not. */
const struct instruction *allocate_variables(struct listing *listing);
/* Puts calls in place of the marked runs, and the subprograms after the main program. */
void extract_subprograms(struct listing *listing);
/* Replaces the loops and branches that the control lacks with jumps, and indents the instructions.
 */
bool lower_flow(struct printer *printer);
void explain_lines(struct listing *listing);

/* Takes the listing through all of these, and prints it. */
bool print_listing(struct printer *printer);

/* shared_alarms.c */
void share_alarms(struct listing *listing);

#endif
