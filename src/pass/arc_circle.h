/* The circle of an arc, in whichever form the arc gives it. */
#ifndef PARTC_PASS_ARC_CIRCLE_H
#define PARTC_PASS_ARC_CIRCLE_H

#include "geom/curve/helix.h"
#include "ir/expr/pair.h"
#include "ir/path/tracker.h"

/* Seen from the arc's start. */
struct arc_circle {
    pair chord, centre;
    expr rise;
    bool clockwise;
};

/* The axes whose place before the move must be known to tell its shape. */
unsigned arc_circle_needs(const struct move *move);
/* An arc through a point must have constant operands. */
struct arc_circle arc_circle_of(const struct move *move, const struct tracker *start);
/* The shape as numbers, with the plane's axes as x and y. False if it is not constant. */
bool arc_circle_helix(const struct arc_circle *shape, int extra_turns, struct helix *helix);

#endif
