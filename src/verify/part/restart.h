/* The self-check of restarts. */
#ifndef PARTC_VERIFY_PART_RESTART_H
#define PARTC_VERIFY_PART_RESTART_H

#include "verify/part/self_check.h"

/* Warns of each restart point from which the program, as read back, does not run as in full. */
void check_restarts(struct context *context, const struct build *build,
                    const struct program *written);

/* Whether the program for one tool, from 1, makes the moves that the whole makes with that. */
bool check_piece(struct context *context, const struct build *whole, const struct build *part,
                 size_t piece);

#endif
