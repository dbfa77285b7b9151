/* Warnings of what ruins parts: a cut with the spindle stopped or with no feed. sim/motion.h warns
 * of an arc off its circle, and sim/summary.h checks the travel limits. */
#ifndef PARTC_SIM_LINT_H
#define PARTC_SIM_LINT_H

#include "base/context.h"
#include "ir/path/stroke.h"

/* Strokes are passed on to `next`, unless that is NULL. */
struct stroke_sink *lint_open(struct context *context, struct stroke_sink *next);

#endif
