/* A chain of lines, arcs and curves whose operands are expressions: the shape that an operation is
 * meant to make. Checks trace it for one set of values. */
#ifndef PARTC_IR_CONTOUR_H
#define PARTC_IR_CONTOUR_H

#include "geom/vector.h"
#include "ir/pair.h"

enum segment_kind { SEGMENT_LINE, SEGMENT_ARC, SEGMENT_CURVE };

struct segment {
    enum segment_kind kind;
    struct span span;
    struct target start, end; /* all axes that are known; X is a radius on a lathe */
    bool has_feed;
    expr feed; /* in mm/min, or in mm/rev if the operation's feed is */

    /* Of an arc. */
    pair centre;
    expr radius;
    bool clockwise;
    bool whole;      /* a full circle */
    bool may_vanish; /* at most half a turn, and for some parameters nothing at all */
    bool of_spline;  /* this line or arc is one of a tangent chain that stands for a spline */

    /* Of a curve. `point` may be undefined at the very ends, where `start` and `end` hold. */
    struct variable *parameter;
    expr from, to;
    struct target point;
};

struct contour {
    enum plane plane;
    LIST(struct segment) segments;
    bool closed;
    double slack; /* how far its arcs may lie from the splines that they stand for */
};

/* A traced contour. A point's x and y lie along the plane's first and second axis, so on a lathe
 * they are Z and the radius. */
struct trace_place {
    size_t segment; /* that the chord ending here belongs to */
    double share;   /* of that segment's length, angle or range, from 0 to 1 */
};

struct trace {
    LIST(vector) points;
    LIST(struct trace_place) places; /* one for each point */
};

/* Chords within `tolerance` of the contour, with a point at every segment's end. */
struct trace contour_trace(struct arena *arena, const struct contour *contour, const double *values,
                           double tolerance);
/* A copy, moved by `shift`. */
struct contour contour_shift(struct arena *arena, const struct contour *contour, pair shift);
/* The angle that an arc turns through, counter-clockwise positive. */
double segment_sweep(const struct segment *arc, enum plane plane, const double *values);

#endif
