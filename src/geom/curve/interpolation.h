/* A cubic spline through points, with continuous curvature, and the arcs or chords that follow it.
 */
#ifndef PARTC_GEOM_CURVE_INTERPOLATION_H
#define PARTC_GEOM_CURVE_INTERPOLATION_H

#include <stdbool.h>

#include "base/arena.h"
#include "geom/vector.h"

/* Its parameter is the length of the polygon through the points. */
struct interpolant {
    const vector *points;
    vector *slopes;
    size_t count;
};

/* Neighbours differ, and a closed spline's last point is its first. An open one is a single cubic
 * through its first three points, and through its last three. */
struct interpolant interpolant_through(struct arena *arena, const vector *points, size_t count,
                                       bool closed);

struct bend {
    vector end, centre;
    double curvature; /* positive to the left; 0 for a line */
};

struct bend_chain {
    LIST(struct bend) bends;
    double error; /* the farthest that the spline was found from them */
};

/* Pairs of tangent arcs in the XY plane, or else lines in space, as long as the tolerance allows.
 */
struct bend_chain interpolant_follow(struct arena *arena, const struct interpolant *spline,
                                     double tolerance, bool with_arcs);

#endif
