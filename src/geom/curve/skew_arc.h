/* A skew makes a circle an ellipse. These are the arcs that stand in for it. */
#ifndef PARTC_GEOM_CURVE_SKEW_ARC_H
#define PARTC_GEOM_CURVE_SKEW_ARC_H

#include <stddef.h>

#include "geom/curve/helix.h"
#include "geom/squareness.h"

struct skewed_arc {
    struct helix helix;
    unsigned first_axis; /* the helix's x, as in vector_from_axis */
    struct skew skew;
};

/* Into how few pieces of equal angle the arc can be cut; `most` + 1 if that is not enough. */
size_t skewed_arc_count(const struct skewed_arc *arc, double tolerance, size_t most);
/* The centre of one of `count` pieces, from the piece's skewed start, in the helix's axes. */
vector skewed_arc_centre(const struct skewed_arc *arc, size_t piece, size_t count);

#endif
