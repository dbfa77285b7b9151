/* A program with no motion, which tries on a real control what a dialect says about it. */
#ifndef PARTC_JOB_PROBE_H
#define PARTC_JOB_PROBE_H

#include "base/buffer.h"
#include "machine/machine.h"

struct dialect;

/* Appends the program to `text`, once it has been read back and run. False after a diagnostic. */
bool probe_write(struct context *context, const struct dialect *dialect,
                 const struct machine *machine, struct buffer *text);

#endif
