/* Symbolic geometry of single segments, shared by the files that read and offset contours. */
#ifndef PARTC_PART_CONTOUR_SEGMENT_H
#define PARTC_PART_CONTOUR_SEGMENT_H

#include "base/tolerance.h"
#include "part/contour/contour.h"

/* By how much a trimmed line may run backwards before the program raises an alarm. */
#define BACKWARD_SLACK 0.001

static inline pair pair_number(vector point) {
    return (pair){expr_number(point.x), expr_number(point.y)};
}

/* segment.c */
pair pair_substitute(pair point, const struct variable *variable, expr value);
pair pair_derivative(pair point, const struct variable *variable);
/* From its start to its end. */
pair segment_chord(const struct segment *segment, enum plane plane);
/* At a share of its range, from 0 to 1. */
expr curve_parameter_at(const struct segment *curve, double share);
pair curve_point_at(const struct segment *curve, enum plane plane, expr parameter);
/* builder_settle for both coordinates. */
pair pair_settle(const struct builder *builder, pair point);
/* The value in a form fit for repeated use: a constant if it never varies, a variable if long. */
expr value_keep(struct builder *builder, const char *name, expr value);
pair pair_keep(struct builder *builder, const char *name, pair point);
/* The root of a value that only rounding can make negative. */
expr root_of(const struct builder *builder, expr value);
/* What a function of the curve's parameter tends to at one end, safe to compute on the control.
 * Not finite at a pole. */
expr curve_limit(const struct builder *builder, const struct segment *curve, expr value,
                 bool at_end);
/* segment_as_curve, for questions: it sends nothing. */
struct segment segment_parametrised(const struct builder *builder, const struct segment *segment,
                                    enum plane plane);
/* The segment moved to its left. An arc's radius is negative if it passes its centre. */
struct segment segment_offset(struct builder *builder, const struct segment *segment,
                              enum plane plane, expr distance);
/* Moves one end to a point on the segment. Only a curve needs the `parameter` there. */
void segment_trim(struct segment *segment, enum plane plane, bool at_end, pair point,
                  expr parameter);
/* The parts of a curve before and after a value of its parameter. */
void curve_split(const struct builder *builder, const struct segment *curve, expr parameter,
                 struct segment parts[2]);

/* arc.c */
double widest_sweep(const struct builder *builder, const struct segment *arc, enum plane plane);
/* The first valuation in which the value is past the limit or undefined; NULL if there is none. */
const struct valuation *find_excess(const struct builder *builder, expr value, double limit);

/* segment_operands.c */
/* The last resort for a shape that changes its nature with a `param`: has the part evaluated again
 * with those of the segment fixed. False if there were any. */
bool segment_fix(struct builder *builder, const struct segment *segment);
bool segment_varies(const struct builder *builder, const struct segment *segment);
/* Whether it is proved the same throughout. */
bool segment_is_settled(const struct builder *builder, const struct segment *segment);
bool contour_varies(const struct builder *builder, const struct contour *contour);
bool segment_is_open_ended(const struct builder *builder, const struct segment *segment);
/* For each valuation, the first one in which the segments and `other` have the same values. */
const size_t *valuation_twins(const struct builder *builder, const struct segment *segments,
                              size_t count, expr other);

/* crossing.c */
/* Zero where the point lies on the line or circle, and about how far to its left nearby. */
expr segment_side_of(const struct segment *segment, enum plane plane, pair direction, pair point);
/* Where two segments cross in one valuation. */
struct crossing {
    double shares[2];
    vector point;
};

struct meeting {
    pair point;
    expr parameters[2]; /* on those that are curves */
};

/* Computes on the control what has been `found` for each valuation. A line needs its unit
 * `direction`. False if the parameters have to be fixed, or after a diagnostic. */
bool segments_meet(struct builder *builder, enum plane plane, const struct segment segments[2],
                   const pair directions[2], const struct crossing *found, struct meeting *meeting);

/* corner.c */
/* The share at which the course first lies `reach` from one of its ends. */
double course_share_at_reach(const struct course *course, bool from_end, double reach);
struct corner_break {
    enum corner_kind kind;
    expr size;
    struct span span;
};

/* Shortens two segments, and gives the chamfer or fillet between them. It is a line of no length
 * if they make no corner. */
bool corner_break(struct builder *builder, enum plane plane, struct corner_break corner,
                  struct segment *before, struct segment *after, struct segment *between);

/* kink.c */
/* The contour with each curve split at its corners and cusps. False if parameters must be fixed. */
bool contour_split_kinks(struct builder *builder, const struct contour *contour,
                         struct contour *smooth);

#endif
