/* The self-check of restarts. */
#ifndef PARTC_VERIFY_PART_RESTART_H
#define PARTC_VERIFY_PART_RESTART_H

#include "verify/part/self_check.h"

/* Warns of each restart point from which the program, as read back, does not run as in full. */
void check_restarts(struct context *context, const struct build *build,
                    const struct program *written);

#endif
