/* Measures the kinematics pass. Each cut that leaves it is taken back to the part, and held against
 * the move that went in. */
#ifndef PARTC_JOB_POSE_WATCH_H
#define PARTC_JOB_POSE_WATCH_H

#include "pass/pass.h"

/* Opens the passes that reshape a program, between two taps. `*error` follows the largest distance
 * of the tool's tip from its way; one beyond the options' tolerance is an error. */
struct sink *pose_watch_open(const struct pass_options *options, double *error, struct sink *next);

#endif
