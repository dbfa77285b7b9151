/* The quarter circles on which a cutter enters and leaves its path, clear of the contour. */
#ifndef PARTC_PART_MILL_LEAD_H
#define PARTC_PART_MILL_LEAD_H

#include "part/contour/segment.h"

struct lead_request {
    expr offset; /* of the cutter's centre, to the left */
    expr radius; /* wanted; it is halved until it fits */
};

struct lead {
    bool exists;
    struct segment arc;
};

/* Makes a closed contour begin at a place that has room for both leads, if its own start has none.
 */
void lead_choose_start(struct builder *builder, struct lead_request request,
                       struct contour *contour);
/* The lead-in and the lead-out of the contour's offset path. */
void lead_plan(struct builder *builder, struct lead_request request, const struct contour *contour,
               const struct contour *path, struct lead leads[2]);

#endif
