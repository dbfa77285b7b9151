/* An arc about the z axis that may climb, and whose radius may change evenly on the way. */
#ifndef PARTC_GEOM_HELIX_H
#define PARTC_GEOM_HELIX_H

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
vector circle_centre_through(vector first, vector second, vector third);

/* The coordinates in turn from the one at `first` (0 to 2), so that any main plane becomes XY. */
static inline vector vector_from_axis(vector a, unsigned first) {
    return first == 0 ? a : first == 1 ? (vector){a.y, a.z, a.x} : (vector){a.z, a.x, a.y};
}

/* Undoes vector_from_axis. */
static inline vector vector_to_axis(vector a, unsigned first) {
    return vector_from_axis(a, (3 - first) % 3);
}

/* Seen along z: positive if `b` points to the left of `a`. */
static inline double vector_turn(vector a, vector b) {
    return a.x * b.y - a.y * b.x;
}

/* Seen along z. */
static inline double vector_reach(vector a) {
    return sqrt(a.x * a.x + a.y * a.y);
}

#endif
