/* Where a tool stands on the part, and which way it points. */
#ifndef PARTC_GEOM_POSE_H
#define PARTC_GEOM_POSE_H

#include "geom/vector.h"

struct pose {
    vector tip;
    vector axis; /* of unit length, from the tip to the spindle */
};

static inline vector pose_point(const struct pose *pose, double height) {
    return vector_along(pose->tip, pose->axis, height);
}

/* The tip moves along a line, and the axis turns evenly in one plane. */
static inline struct pose pose_between(const struct pose *from, const struct pose *to,
                                       double share) {
    double cosine = vector_dot(from->axis, to->axis);
    vector across = vector_along(to->axis, from->axis, -cosine);
    double angle = share * atan2(vector_length(across), cosine);
    return (struct pose){
        vector_between(from->tip, to->tip, share),
        vector_along(vector_scale(from->axis, cos(angle)), vector_unit(across), sin(angle))};
}

/* The furthest that two poses lie apart, from the tip up to `reach`. */
static inline double pose_distance(const struct pose *a, const struct pose *b, double reach) {
    return fmax(vector_distance(a->tip, b->tip),
                vector_distance(pose_point(a, reach), pose_point(b, reach)));
}

#endif
