/* A stride as a curve in the space of all six axes, in which a degree counts as a millimetre. */
#ifndef PARTC_VERIFY_POST_ROUTE_H
#define PARTC_VERIFY_POST_ROUTE_H

#include "geom/curve/helix.h"
#include "verify/post/stride.h"

struct route {
    const struct stride *stride;
    const struct skew *skew; /* takes the stride to where it really runs; may be NULL */
    struct helix helix;
    bool is_arc;
    double length;
};

/* Where a route comes nearest to a point. */
struct route_approach {
    double share;
    struct position miss; /* from the route to the point */
};

static inline struct position position_skewed(struct position position, const struct skew *skew) {
    if (skew)
        position_place(&position, skew_apply(skew, position_point(&position)));
    return position;
}

void route_start(struct route *route, const struct stride *stride, const struct skew *skew);
struct position route_at(const struct route *route, double share);
/* Searches near the share `guess`, between `least` and the route's end. */
struct route_approach route_approach(const struct route *route, const struct position *point,
                                     double guess, double least);

#endif
