/* Fills in a trial: first what the part asks for, then what the written program does. */
#ifndef PARTC_VERIFY_PART_TRIAL_FILL_H
#define PARTC_VERIFY_PART_TRIAL_FILL_H

#include "sim/execute.h"
#include "verify/part/self_check.h"

/* The exact actions, and the visits without their strokes. */
bool trial_fill_exact(struct trial *trial, size_t sample);
/* Executes `written`, with its diagnostics going to `running`. The first trial also measures each
 * operation's moves and time. */
bool trial_fill_strokes(struct trial *trial, const struct build *build, struct context *running,
                        const struct program *written, const struct execute_options *options,
                        struct summary *summary);

#endif
