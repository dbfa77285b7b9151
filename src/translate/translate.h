/* Turns an input's blocks into actions with its variables, loops and subprograms intact, in a form
 * that the writer takes for any control. */
#ifndef PARTC_TRANSLATE_TRANSLATE_H
#define PARTC_TRANSLATE_TRANSLATE_H

#include "control/dialect.h"
#include "control/execution.h"

/* What the attempts so far have had to give up. */
struct translate_plan;

/* For a whole program, which is also run, to see what its cycles and references do. The plan lives
 * in the context's arena. */
struct translate_plan *translate_plan(struct context *context, struct program *program,
                                      const struct dialect *source, const struct dialect *target,
                                      program_runner *run);

/* One attempt. Sends the statements and finishes the sink. False after an error at the line that
 * has no safe equal. */
bool translate_input(struct context *attempt, struct translate_plan *plan, struct sink *statements);

/* After an attempt has failed, here or further on: gives up a little more of the input's form.
 * False if only plain moves are left to try. */
bool translate_concede(struct translate_plan *plan, const struct context *attempt);

#endif
