/* The control: runs a program's flow and variables, and sends on the actions that it reaches. */
#ifndef PARTC_SIM_EXECUTE_H
#define PARTC_SIM_EXECUTE_H

#include "control/execution.h"
#include "ir/path/batch.h"

program_runner execute_program;
/* The same for a program that streams, which has no jumps, loops or calls. */
struct sink *execute_open(struct context *context, const struct program *program,
                          const struct execute_options *options, struct sink *actions);
/* For such a sink. */
batch_query execute_batch_terms;

#endif
