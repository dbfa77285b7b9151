/* An offset in two stages. A plan works out in numbers, for one valuation, which pieces are left
 * and where they cross; the plans then guide the expressions that the control computes. */
#ifndef PARTC_PART_CONTOUR_OFFSET_H
#define PARTC_PART_CONTOUR_OFFSET_H

#include "part/contour/segment.h"

/* Every segment offset by itself. Piece 2i is segment i, and piece 2i + 1 is the arc round the
 * corner at its end. */
struct raw_offset {
    struct builder *builder;
    const struct contour *contour; /* has no kinks inside its curves */
    expr distance;
    double side;  /* 1 on the left, -1 on the right */
    size_t count; /* of segments */
    struct segment *pieces;
    pair (*directions)[2]; /* at the start and end of each segment */
};

/* The segment after one, round the contour. */
static inline size_t raw_offset_next(const struct raw_offset *raw, size_t segment) {
    return (segment + 1) % raw->count;
}

/* The circle's. */
static inline expr raw_offset_radius(const struct raw_offset *raw) {
    return expr_scale(raw->distance, raw->side);
}

enum joint_kind { JOINT_SMOOTH, JOINT_OUTER, JOINT_INNER };

/* At the end of a segment. */
struct joint {
    enum joint_kind kind;
    /* Of an inner corner: the pieces that cross. Those between them are left out. */
    size_t pieces[2];
    struct crossing crossing;
};

/* offset.c */
struct raw_offset raw_offset_of(struct builder *builder, const struct contour *contour,
                                expr distance);
/* One list of joints for each valuation; NULL if the circle does not fit. */
struct joint **offset_plan_all(const struct raw_offset *raw, bool checks, struct misfit *misfit);
/* Offset ends that lie closer than this are one point. */
double raw_offset_slop(const struct raw_offset *raw);
/* By how much a hollow arc's radius may differ from the circle's, and count as the same. */
double raw_offset_play(const struct raw_offset *raw);

/* offset_plan.c */
/* Fills in one joint for each segment. With `checks`, it also makes sure that the circle stays
 * clear of the contour everywhere. If it does not fit, the misfit gets its span and place. */
bool offset_plan(const struct raw_offset *raw, const double *values, bool checks,
                 struct joint *joints, struct misfit *misfit);

#endif
