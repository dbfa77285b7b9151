/* A ruled surface between two rails: u runs along them, and v from the bottom rail to the top. */
#ifndef PARTC_GEOM_CURVE_RULED_H
#define PARTC_GEOM_CURVE_RULED_H

#include <stdbool.h>

#include "geom/curve/bspline.h"

struct ruled_surface {
    struct even_bspline bottom, top;
    bool pairs_by_length; /* else a ruling joins points of equal spline parameter */
    double side;          /* 1 if normals point to the left, seen along u from above; else -1 */
};

struct ruling {
    struct curve_point bottom, top;
    double side;
};

/* Where a point is nearest to the surface. */
struct ruled_foot {
    double u;
    vector normal;
    double distance; /* along the normal */
};

struct ruling ruled_at(const struct ruled_surface *surface, double u);
/* The foot that is reached downhill from `u`. The surface goes on beyond its rails and ends. */
struct ruled_foot ruled_foot(const struct ruled_surface *surface, vector point, double u);
/* How many even steps of u resolve the surface's shape. */
size_t ruled_steps(const struct ruled_surface *surface);

static inline vector ruling_point(const struct ruling *ruling, double v) {
    return vector_between(ruling->bottom.at, ruling->top.at, v);
}

/* The derivative by u. */
static inline vector ruling_rate(const struct ruling *ruling, double v) {
    return vector_between(ruling->bottom.rate, ruling->top.rate, v);
}

/* The derivative by v. */
static inline vector ruling_span(const struct ruling *ruling) {
    return vector_subtract(ruling->top.at, ruling->bottom.at);
}

vector ruling_normal(const struct ruling *ruling, double v);
/* Degrees from the normal at the bottom to that at the top, counter-clockwise seen from above. */
double ruling_twist(const struct ruling *ruling);

struct ruled_twist {
    double largest;
    int reversals;
};

struct ruled_twist ruled_twist(const struct ruled_surface *surface);

#endif
