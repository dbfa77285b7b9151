/* A curve for one set of values: its points, and a track that follows it very closely. */
#ifndef PARTC_IR_PATH_CURVE_TRACE_H
#define PARTC_IR_PATH_CURVE_TRACE_H

#include "base/context.h"
#include "ir/expr/tape.h"
#include "ir/path/track.h"
#include "ir/statement.h"

/* The track lies within this share of the curve's tolerance. */
#define TRACE_FINENESS 0.01
/* Nothing that a machine cuts lies this far out. */
#define FARTHEST_CUT 1e7

struct curve_trace {
    struct tape *tape;
    double from, to;
    struct position start, end; /* axes that the curve does not name are 0 */
    track points;
};

/* Where a curve was found, for messages. */
struct curve_place {
    struct span span;
    const char *when; /* such as " when a = 10" */
};

/* False after an error: the curve is undefined somewhere, or has a pole or a jump. `values` may be
 * NULL if the curve has no variable but its own. */
bool curve_trace(struct context *context, struct arena *arena, const struct curve *curve,
                 const double *values, struct curve_place place, struct curve_trace *trace);
/* False where the curve is undefined. */
bool curve_trace_at(const struct curve_trace *trace, double parameter, struct position *point);

#endif
