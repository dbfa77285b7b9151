/* Settles which safe sequences a job gets, and reads the shop's own. */
#ifndef PARTC_JOB_SEQUENCES_H
#define PARTC_JOB_SEQUENCES_H

#include "job/input.h"
#include "pass/sequence/sequence.h"

/* `source` is the dialect of an input program, or NULL for a part. NULL after a diagnostic at the
 * machine file's line, if the control would refuse one of the shop's sequences. */
struct sequence_plan *sequences_plan(struct context *context, const struct program *program,
                                     const struct machine *machine, const struct dialect *dialect,
                                     const struct dialect *source);

/* Reads an input once beforehand, if the machine asks for that: for the tools to preload, and for a
 * speed above the spindle's highest. False after a diagnostic. */
bool sequences_survey(struct sequence_plan *plan, struct input *input,
                      const struct machine *machine);

#endif
