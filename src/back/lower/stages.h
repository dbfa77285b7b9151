/* The stages that fit a draft's expressions and flow to the control, in the order in which they
 * run. Each is one file. Those that return a truth value give false after a diagnostic. */
#ifndef PARTC_BACK_LOWER_STAGES_H
#define PARTC_BACK_LOWER_STAGES_H

#include "back/gcode/print.h"

/* Drops assignments to temporaries that nothing needs, and branches that are left empty. */
void prune_steps(struct draft *draft);
/* Computes a repeated term once, and before a loop in which it does not change. If `thrifty`,
 * terms are shared only within a step, which takes the fewest variables. For a draft with no
 * jumps or calls. */
void share_terms(struct draft *draft, bool thrifty);
/* Leaves only operations and constants that the control has, in its own angle unit. */
bool lower_steps(struct draft *draft);
/* Writes each ELSE as a branch of its own. */
void lower_else(struct draft *draft);
/* Breaks up expressions that are too long or too deep for one block. */
void split_steps(struct printer *printer);
/* Gives each variable its place. Returns the step at which they ran out; NULL if they did not. */
const struct step *place_variables(struct printer *printer);
/* Replaces the loops and branches that the control lacks with jumps, and indents the steps. */
bool lower_flow(struct printer *printer);

/* Takes the draft through all of these, and prints it. */
bool print_draft(struct printer *printer);

#endif
