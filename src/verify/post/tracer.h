/* A program's strokes as the comparison of two programs wants them. */
#ifndef PARTC_VERIFY_POST_TRACER_H
#define PARTC_VERIFY_POST_TRACER_H

#include "geom/squareness.h"
#include "sim/motion.h"

/* A programmed stop is a dwell of one of these lengths. */
enum { PAUSE_ALWAYS = -1, PAUSE_OPTIONAL = -2 };

struct tracer_options {
    struct motion_options motion;
    /* If set, a hole leans away from its top as the axes of this machine do. */
    const struct skew *machine;
};

/* Takes actions with constant operands. The strokes' sources have a name but no text, so another
 * thread may look at them. */
struct sink *tracer_open(struct context *context, const struct tracer_options *options,
                         struct stroke_sink *next);

#endif
