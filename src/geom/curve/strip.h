/* A plane polyline, indexed for quick questions about distance. It is a strip tree: each stretch of
 * the polyline lies within a known width of its chord, and has two halves. */
#ifndef PARTC_GEOM_CURVE_STRIP_H
#define PARTC_GEOM_CURVE_STRIP_H

#include <stdbool.h>

#include "base/arena.h"
#include "geom/vector.h"

struct strip {
    const vector *points;
    size_t count;
    double *widths; /* of each stretch, by the index of the point that halves it */
};

struct strip_hit {
    double distance;
    size_t chord;
    size_t effort; /* how many stretches were looked at */ /* from this point to the next */
};

/* There are at least two points, and they must outlive the strip. */
struct strip strip_build(struct arena *arena, const vector *points, size_t count);
/* The chord that is nearest to the segment, which may be a single point. If none is nearer than
 * `bound`, the distance is `bound`. */
struct strip_hit strip_nearest(const struct strip *strip, vector from, vector to, double bound);
/* The last chord from `first` on that the segment crosses or touches. */
bool strip_last_crossing(const struct strip *strip, vector from, vector to, size_t first,
                         size_t *chord);

#endif
