/* The space that a cylindrical cutter sweeps, and how far a point lies from it. */
#ifndef PARTC_GEOM_SOLVERS_SWEEP_H
#define PARTC_GEOM_SOLVERS_SWEEP_H

#include <stdbool.h>

#include "base/arena.h"
#include "geom/pose.h"

struct sweep_stop {
    struct pose pose;
    double travel;   /* no point of the cutter has moved further since the first stop */
    bool is_reached; /* by a move from the last stop, and not by a jump */
};

/* The cutter has no upper end. It counts from `below` under its tip. */
struct sweep {
    double radius, below;
    double reach; /* the highest point of interest above the tip */
    LIST(struct sweep_stop) stops;
};

/* A straight move, whose axis turns evenly. */
void sweep_add(struct arena *arena, struct sweep *sweep, const struct pose *from,
               const struct pose *to);
/* The distance to the cutter's surface, negative inside, where it passes the point nearest to
 * stop `*stop`. That is moved to the stop found, ready for a point close by. */
double sweep_near_clearance(const struct sweep *sweep, vector point, size_t *stop);
/* The least such distance on the whole sweep, or `most` if that is less. */
double sweep_clearance(const struct sweep *sweep, vector point, double most);

#endif
