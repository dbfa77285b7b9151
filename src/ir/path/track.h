/* A path through all six axes as a fine polyline, and how far two such paths lie apart. A degree
 * of a rotary axis counts as a millimetre. */
#ifndef PARTC_IR_PATH_TRACK_H
#define PARTC_IR_PATH_TRACK_H

#include "ir/action.h"

struct waypoint {
    double axis[AXIS_COUNT];
    double parameter; /* of the curve that it lies on, if any */
};

typedef LIST(struct waypoint) track;

double waypoint_distance(const struct waypoint *a, const struct waypoint *b);
/* The point's distance from the segment. `offset`, if set, gets the way from there to the point. */
double waypoint_height(const struct waypoint *point, const struct waypoint *start,
                       const struct waypoint *end, struct waypoint *offset);
/* In degrees, between the directions a to b and c to d. */
double waypoint_angle(const struct waypoint *a, const struct waypoint *b, const struct waypoint *c,
                      const struct waypoint *d);

/* Continues the track along an arc about `centre`, by `sweep` degrees, to within `fineness`. */
void track_add_arc(struct arena *arena, track *path, const struct waypoint *end, enum plane plane,
                   const double *centre, double sweep, double fineness);
double track_length(const track *path);

/* The way from the nearest place on the track to the point. The search starts at the segment
 * `*index`, which it moves there, and is quick if the point lies within `expected`. */
struct waypoint track_offset(const track *path, const struct waypoint *point, size_t *index,
                             double expected);

struct deviation {
    double distance;
    struct waypoint place;
};

/* The farthest that a point of `from` lies from `to`. Quick where that is within `expected`; once
 * it is well past that, the answer is only a lower bound. */
struct deviation track_distance(const track *from, const track *to, double expected);
/* The same, both ways. */
struct deviation track_deviation(const track *first, const track *second, double expected);

#endif
