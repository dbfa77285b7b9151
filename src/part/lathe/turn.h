/* One `turn`, as the files that judge its shape and rough it see it. */
#ifndef PARTC_PART_LATHE_TURN_H
#define PARTC_PART_LATHE_TURN_H

#include "part/lathe/lathe.h"

/* Of the traces by which shapes are judged. */
#define SHAPE_TOLERANCE 0.002
/* Lengths below this come from rounding. */
#define SHAPE_NOISE 0.0001

/* A contour from front to back, with a lathe_trace for each valuation. */
struct shape {
    struct contour contour;
    const struct trace *traces;
    size_t trace_count;
    const struct valuation *valuations; /* of the traces; within a branch the builder has fewer */
    const struct lathe *lathe;
};

/* Radii and Z are those of the programmed point, wherever that lies on the tool. */
struct turning {
    struct lathe lathe;
    struct shape path;
    bool reversed; /* the finishing cut runs from back to front */
    expr front;    /* Z at which a rapid toward an open front ends */
    expr stock;
};

static inline pair segment_start(const struct segment *segment) {
    return pair_of(&segment->start, PLANE_ZX);
}

static inline pair segment_end(const struct segment *segment) {
    return pair_of(&segment->end, PLANE_ZX);
}

static inline pair shape_start(const struct shape *shape) {
    return segment_start(&shape->contour.segments.items[0]);
}

static inline pair shape_end(const struct shape *shape) {
    return segment_end(&LIST_LAST(&shape->contour.segments));
}

struct shape shape_of(const struct lathe *lathe, const struct contour *contour);
/* The index of the point at which a segment starts; the last one for a segment past the end. */
size_t shape_first_point(const struct trace *trace, size_t segment);
/* Whether, for some values, the segment has a stretch that runs in the direction. */
bool shape_runs(const struct shape *shape, size_t segment, vector direction);
/* The first such segment, or NULL. */
const struct segment *shape_find_run(const struct shape *shape, vector direction);
/* A radius that the segment never rises above (sense 1) or falls below (sense -1). */
expr shape_extreme(const struct lathe *lathe, const struct shape *shape, size_t index,
                   double sense);
/* Whether it is the same for all values that the parameters may take. */
bool shape_is_settled(const struct lathe *lathe, const struct shape *shape);
/* As builder_fix, for all that the shape depends on. */
bool shape_fix(const struct lathe *lathe, const struct shape *shape);
/* Refuses a contour whose ends the tool cannot reach, and one that falls more steeply than
 * `back_angle`, if that is given. `backward` says that the tool is made to cut toward the front. */
bool shape_check(const struct lathe *lathe, const struct shape *shape,
                 const struct setting *back_angle, bool backward);

/* Turns `path`, which is the contour in the direction of the cut, into that of the programmed
 * point. */
bool nose_offset(const struct turning *turning, struct contour *path);

#define TOWARD_FRONT ((vector){1, 0, 0})
#define UPWARD ((vector){0, 1, 0})
#define DOWNWARD ((vector){0, -1, 0})

#endif
