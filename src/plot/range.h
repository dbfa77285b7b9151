/* The least and the greatest of some values, and the same along X, Y and Z. */
#ifndef PARTC_PLOT_RANGE_H
#define PARTC_PLOT_RANGE_H

#include <stdbool.h>

#include "geom/vector.h"

/* All zeros is empty, and reads as 0..0. */
struct range {
    double low, high;
    bool is_set;
};

struct box {
    struct range x, y, z;
};

static inline void range_include(struct range *range, double value) {
    if (!isfinite(value))
        return;
    if (!range->is_set || value < range->low)
        range->low = value;
    if (!range->is_set || value > range->high)
        range->high = value;
    range->is_set = true;
}

static inline double range_size(struct range range) {
    return range.high - range.low;
}

static inline double range_at(struct range range, double share) {
    return range.low + share * range_size(range);
}

static inline double range_share(struct range range, double value) {
    return (value - range.low) / range_size(range);
}

static inline struct range range_widened(struct range range, double margin) {
    return (struct range){range.low - margin, range.high + margin, true};
}

static inline void box_include(struct box *box, vector point) {
    range_include(&box->x, point.x);
    range_include(&box->y, point.y);
    range_include(&box->z, point.z);
}

/* `shares` run from 0 to 1 along each side. */
static inline vector box_at(const struct box *box, vector shares) {
    return (vector){range_at(box->x, shares.x), range_at(box->y, shares.y),
                    range_at(box->z, shares.z)};
}

static inline vector box_sides(const struct box *box) {
    return (vector){range_size(box->x), range_size(box->y), range_size(box->z)};
}

#endif
