/* Turns an input's blocks into actions with its variables, loops and subprograms intact, in a form
 * that the writer takes for any control. */
#ifndef PARTC_TRANSLATE_TRANSLATE_H
#define PARTC_TRANSLATE_TRANSLATE_H

#include "job/input.h"

/* What the attempts so far have had to give up. */
struct translate_plan;

/* For an input that does not stream. The plan lives in the input's arena. */
struct translate_plan *translate_plan(const struct input *input, const struct dialect *target);

/* One attempt. Sends the statements and finishes the sink. False after an error at the line that
 * has no safe equal. */
bool translate_input(struct context *attempt, struct translate_plan *plan, struct sink *statements);

/* After an attempt has failed, here or further on: gives up a little more of the input's form.
 * False if only plain moves are left to try. */
bool translate_concede(struct translate_plan *plan, const struct context *attempt);

#endif
