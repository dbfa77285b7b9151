/* A standard grinding wheel: a flat face, a rounded corner, then a cone up to the back face.
 * Its profile is drawn with x along the wheel's axis from the flat face, and y as the radius. */
#ifndef PARTC_GEOM_SOLVERS_WHEEL_H
#define PARTC_GEOM_SOLVERS_WHEEL_H

#include "geom/vector.h"

struct wheel {
    double radius; /* at the corner's outermost point */
    double width, corner;
    double bevel; /* degrees between the flat face and the cone; 90 makes a cylinder */
};

/* The width that the corner takes up. */
double wheel_corner_width(const struct wheel *wheel);
/* The radius of the back face. */
double wheel_back_radius(const struct wheel *wheel);
/* The point of the profile that lies furthest along the unit direction, whose y is positive. */
vector wheel_support(const struct wheel *wheel, vector direction);
/* How far a point of the profile's plane lies outside the wheel; negative inside. It is convex in
 * the point, and `slope` receives its gradient. */
double wheel_clearance(const struct wheel *wheel, vector point, vector *slope);

#endif
