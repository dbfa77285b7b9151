/* The arithmetic of an arc in numbers, which legs and strokes share. */
#ifndef PARTC_IR_PATH_ARC_SHAPE_H
#define PARTC_IR_PATH_ARC_SHAPE_H

#include "ir/action.h"

/* Each point is an array by axis. */
struct arc_shape {
    enum plane plane;
    const double *from, *to, *centre;
};

/* In radians, counter-clockwise positive. Ends that meet make a whole turn. */
double arc_sweep(struct arc_shape arc, bool clockwise, int turns);
/* The distance of a point from the centre, within the plane. */
double arc_radius(struct arc_shape arc, const double *point);
/* Sets the plane's two axes of `point`. Between unequal radii the arc is a spiral. */
void arc_point(struct arc_shape arc, double sweep, double share, double *point);

#endif
