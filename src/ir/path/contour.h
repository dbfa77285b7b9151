/* A chain of lines, arcs and curves whose operands are expressions: the shape that an operation is
 * meant to make. Checks trace it for one set of values. */
#ifndef PARTC_IR_PATH_CONTOUR_H
#define PARTC_IR_PATH_CONTOUR_H

#include "geom/vector.h"
#include "ir/expr/pair.h"
#include "ir/statement.h"

enum segment_kind { SEGMENT_LINE, SEGMENT_ARC, SEGMENT_CURVE };

struct segment {
    enum segment_kind kind;
    struct span span;
    struct target start, end; /* all axes that are known; X is a radius on a lathe */
    bool has_feed;
    enum feed_mode feed_mode;
    expr feed;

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
    expr step;    /* as in struct curve */
    pair tangent; /* likewise: that of the curve which this one is an offset of */
    struct beside beside;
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
    bool is_coarse;                  /* a curve would need too many chords, and has not got them */
    size_t coarse_segment;
};

/* One segment in numbers, for one set of values. */
struct course {
    enum segment_kind kind;
    vector start, end, centre;
    double sweep; /* counter-clockwise positive */
    double from, to;
    struct tape *tape;
};

struct course course_of(struct arena *arena, const struct segment *segment, enum plane plane,
                        const double *values);
/* A line or arc goes on beyond the shares 0 and 1, and a curve stops there. */
vector course_at(const struct course *course, double share);
/* Adds chords within `tolerance` of the course, and its start if the trace is empty. */
void course_trace(struct arena *arena, const struct course *course, size_t segment,
                  double tolerance, struct trace *trace);
/* Moves the two shares from a guess to where the courses cross. False if they do not get there. */
bool courses_cross(const struct course *first, const struct course *second, double shares[2]);

vector pair_evaluate(pair point, const double *values);

/* Chords within `tolerance` of the contour, with a point at every segment's end. */
struct trace contour_trace(struct arena *arena, const struct contour *contour, const double *values,
                           double tolerance);
/* A copy, moved by `shift`. */
struct contour contour_shift(struct arena *arena, const struct contour *contour, pair shift);
/* A copy of an open contour that runs the other way. */
struct contour contour_reverse(struct arena *arena, const struct contour *contour);
/* The angle that an arc turns through, counter-clockwise positive. */
double segment_sweep(const struct segment *arc, enum plane plane, const double *values);

#endif
