/* What a `mill` operation is meant to make: its operation->design. */
#ifndef PARTC_IR_MILL_H
#define PARTC_IR_MILL_H

#include "ir/path/contour.h"

struct mill_design {
    /* Both are empty if the contour keeps loops or branches, and so has no one shape. */
    struct contour contour, path;
    expr offset; /* of the cutter's centre, to the left of the contour */
    expr top, bottom, stepdown;
    expr least_feed_share;
    uint32_t first_contour_origin, last_contour_origin; /* the moves along `path` */
};

#endif
