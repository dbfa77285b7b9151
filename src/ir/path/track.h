/* A path through all six axes as a fine polyline, and how far two such paths lie apart. */
#ifndef PARTC_IR_PATH_TRACK_H
#define PARTC_IR_PATH_TRACK_H

#include "ir/path/stroke.h"

typedef LIST(struct position) track;

/* The point's distance from the segment. `offset`, if set, gets the way from there to the point. */
double position_height(const struct position *point, const struct position *start,
                       const struct position *end, struct position *offset);
/* In degrees, between the directions a to b and c to d. */
double position_angle(const struct position *a, const struct position *b, const struct position *c,
                      const struct position *d);

/* Continues the track along an arc that starts at its last point, to within `fineness`. */
void track_add_arc(struct arena *arena, track *path, const struct stroke *arc, double fineness);
double track_length(const track *path);

/* The way from the nearest place on the track to the point. The search starts at the segment
 * `*index`, which it moves there, and is quick if the point lies within `expected`. */
struct position track_offset(const track *path, const struct position *point, size_t *index,
                             double expected);

struct deviation {
    double distance;
    struct position place;
};

/* The farthest that a point of `from` lies from `to`. Quick where that is within `expected`; once
 * it is well past that, the answer is only a lower bound. */
struct deviation track_distance(const track *from, const track *to, double expected);
/* The same, both ways. */
struct deviation track_deviation(const track *first, const track *second, double expected);

#endif
