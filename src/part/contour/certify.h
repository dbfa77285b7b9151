/* What has been worked out in numbers for each valuation, as conditions for the prover. */
#ifndef PARTC_PART_CONTOUR_CERTIFY_H
#define PARTC_PART_CONTOUR_CERTIFY_H

#include "part/contour/segment.h"

/* Any point of a segment: its place is a new dimension of the questions that use it. */
struct rover {
    expr place; /* on a curve, the value of its parameter */
    pair point;
    pair heading; /* of any length, in the direction of travel when the contour was offset */
};

/* A curve's very ends are left out, since its formulas may have no value there. */
struct rover segment_rover(const struct builder *builder, const struct segment *segment,
                           enum plane plane);

/* The condition that an arc turns by no more than this, up to half a turn. */
expr arc_is_within(const struct segment *arc, enum plane plane, double degrees);

/* Proves that a circle whose centre follows the path, `distance` to the left of the contour, enters
 * that by no more than the tolerance. `owners` has the segment that each piece runs beside. */
void certify_offset(struct builder *builder, const struct contour *contour, expr distance,
                    const struct contour *path, const size_t *owners);
/* Whether the same is proved of lines and curves that have been moved off the contour in any way.
 */
bool certify_border(struct builder *builder, const struct contour *contour, expr distance,
                    const struct contour *border, const size_t *owners);
/* The same for a quarter circle that leads in or out, and the way to its centre. */
void certify_lead(struct builder *builder, const struct contour *contour, expr distance,
                  const struct segment *lead, bool leaves);

/* Proves that the stretch of a curve from which `piece` is offset to the left bends no more tightly
 * than the circle. */
void certify_bend(struct builder *builder, const struct segment *curve, const struct segment *piece,
                  enum plane plane, expr distance);

#endif
