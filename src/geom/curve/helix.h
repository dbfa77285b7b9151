/* An arc about the z axis that may climb, and whose radius may change evenly on the way. */
#ifndef PARTC_GEOM_CURVE_HELIX_H
#define PARTC_GEOM_CURVE_HELIX_H

#include <stdbool.h>

#include "geom/vector.h"

struct helix {
    vector centre;       /* at the height of the start */
    double start, sweep; /* radians, counter-clockwise positive */
    double radius, growth, rise;
};

/* Ends that meet make a whole turn. */
struct helix helix_between(vector from, vector to, vector centre, bool clockwise, int extra_turns);
/* `share` runs from 0 to 1. `velocity`, if not NULL, gets the derivative by the share. */
vector helix_at(const struct helix *helix, double share, vector *velocity);
double helix_length(const struct helix *helix);

/* Seen along z. Not finite if the points are in line. */
static inline vector circle_centre_through(vector first, vector second, vector third) {
    vector a = vector_subtract(second, first);
    vector b = vector_subtract(third, first);
    double a_square = a.x * a.x + a.y * a.y;
    double b_square = b.x * b.x + b.y * b.y;
    double scale = 0.5 / vector_turn(a, b);
    return (vector){first.x + (a_square * b.y - b_square * a.y) * scale,
                    first.y + (b_square * a.x - a_square * b.x) * scale, first.z};
}

#endif
