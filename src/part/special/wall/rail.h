/* `rail`, inside a wall: a B-spline from its control points. */
#ifndef PARTC_PART_SPECIAL_WALL_RAIL_H
#define PARTC_PART_SPECIAL_WALL_RAIL_H

#include "geom/curve/bspline.h"
#include "part/builder.h"

/* What the word takes for its data. */
struct rails {
    struct bspline splines[2];
    struct span spans[2];
    size_t count;
};

extern const struct builtin rail_builtin;

#endif
