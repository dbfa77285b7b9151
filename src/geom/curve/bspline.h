/* Clamped uniform B-splines in space, and their arc length. */
#ifndef PARTC_GEOM_CURVE_BSPLINE_H
#define PARTC_GEOM_CURVE_BSPLINE_H

#include "base/arena.h"
#include "geom/vector.h"

enum { BSPLINE_MOST_DEGREE = 7 };

/* Its parameter runs from 0 to 1. Outside that, the end spans go on as polynomials. */
struct bspline {
    int degree;
    size_t span_count;
    const vector *powers; /* degree + 1 coefficients for each span */
};

/* A point of a curve, and the derivative there. */
struct curve_point {
    vector at, rate;
};

/* Needs more control points than the degree. */
struct bspline bspline_create(struct arena *arena, int degree, const vector *points, size_t count);
struct curve_point bspline_at(const struct bspline *spline, double parameter);

/* The same curve with its share of the arc length for a parameter. */
struct even_bspline {
    struct bspline spline;
    double length;
    size_t count;
    struct length_mark *marks;
};

struct even_bspline even_bspline_create(struct arena *arena, struct bspline spline);
struct curve_point even_bspline_at(const struct even_bspline *even, double share);

#endif
