/* Measures the kinematics pass. Each cut that leaves it is taken back to the part, and held against
 * the move that went in. */
#ifndef PARTC_VERIFY_POST_POSE_WATCH_H
#define PARTC_VERIFY_POST_POSE_WATCH_H

#include "pass/pass.h"

struct pose_findings {
    double error;       /* the largest distance of the tool's tip from its way */
    size_t added_moves; /* by the passes */
};

/* Opens the passes that reshape a program, between two taps. A distance beyond the options'
 * tolerance is an error. */
struct sink *pose_watch_open(const struct pass_options *options, struct pose_findings *findings,
                             struct sink *next);

#endif
