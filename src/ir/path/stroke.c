/* Lengths, points and distances of strokes. */
#include "ir/path/stroke.h"

#include "base/tolerance.h"

static const double least_gain = 1e-10; /* of a slide that is worth another */

double stroke_sweep(const struct stroke *stroke) {
    if (!stroke_is_arc(stroke))
        return 0;
    unsigned first = plane_first(stroke->plane);
    vector centre = vector_of(stroke->centre);
    vector start = vector_from_axis(vector_subtract(position_point(&stroke->from), centre), first);
    vector end = vector_from_axis(vector_subtract(position_point(&stroke->to), centre), first);
    double sense = stroke->motion == MOTION_CW ? -1 : 1;
    double angle = atan2(sense * vector_turn(start, end), start.x * end.x + start.y * end.y);
    if (fabs(end.x - start.x) < SAME_PLACE && fabs(end.y - start.y) < SAME_PLACE)
        angle = 2 * PI;
    else if (angle <= 0)
        angle += 2 * PI;
    return sense * (angle + 2 * PI * (stroke->turns > 1 ? stroke->turns - 1 : 0));
}

double stroke_length(const struct stroke *stroke) {
    if (!stroke_is_arc(stroke))
        return vector_distance(position_point(&stroke->from), position_point(&stroke->to));
    double start = stroke_radius(stroke, &stroke->from);
    double end = stroke_radius(stroke, &stroke->to);
    enum axis normal = plane_normal(stroke->plane);
    return vector_length((vector){stroke_sweep(stroke) * (start + end) / 2, end - start,
                                  stroke->to.axis[normal] - stroke->from.axis[normal]});
}

size_t stroke_chord_count(const struct stroke *stroke, double tolerance) {
    if (!stroke_is_arc(stroke))
        return 1;
    double step = fmin(PI / 4, sqrt(8 * tolerance / stroke_radius(stroke, &stroke->from)));
    return (size_t)fmin(CHORD_COUNT_BOUND, ceil(fabs(stroke_sweep(stroke)) / step));
}

double stroke_rotation(const struct stroke *stroke) {
    const double *from = stroke->from.axis;
    const double *to = stroke->to.axis;
    return vector_length(
        (vector){to[AXIS_A] - from[AXIS_A], to[AXIS_B] - from[AXIS_B], to[AXIS_C] - from[AXIS_C]});
}

struct helix stroke_helix(const struct stroke *stroke) {
    if (!stroke_is_arc(stroke))
        return (struct helix){0};
    unsigned first = plane_first(stroke->plane);
    vector from = vector_from_axis(position_point(&stroke->from), first);
    vector centre = vector_from_axis(vector_of(stroke->centre), first);
    double radius = stroke_radius(stroke, &stroke->from);
    return (struct helix){.centre = {centre.x, centre.y, from.z},
                          .start = atan2(from.y - centre.y, from.x - centre.x),
                          .sweep = stroke_sweep(stroke),
                          .radius = radius,
                          .growth = stroke_radius(stroke, &stroke->to) - radius,
                          .rise = stroke->to.axis[plane_normal(stroke->plane)] - from.z};
}

struct position stroke_sample(const struct stroke *stroke, const struct helix *helix, double share,
                              struct position *velocity) {
    struct position at = stroke->to;
    const struct position travel = position_minus(&stroke->to, &stroke->from);
    vector heading = position_point(&travel);
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++)
        at.axis[axis] = stroke->from.axis[axis] * (1 - share) + stroke->to.axis[axis] * share;
    if (stroke_is_arc(stroke)) {
        unsigned first = plane_first(stroke->plane);
        position_place(&at, vector_to_axis(helix_at(helix, share, &heading), first));
        heading = vector_to_axis(heading, first);
    }
    if (velocity) {
        *velocity = travel;
        position_place(velocity, heading);
    }
    return at;
}

struct position stroke_at(const struct stroke *stroke, double share) {
    if (share == 0 || share == 1)
        return share == 0 ? stroke->from : stroke->to;
    const struct helix helix = stroke_helix(stroke);
    return stroke_sample(stroke, &helix, share, NULL);
}

/* On a helix or a spiral the nearest point is not quite at the point's own angle, so slide along
 * the tangent from there. */
static double distance_near(const struct helix *helix, double share, vector point) {
    enum { MOST_SLIDES = 8 };
    double least = INFINITY;
    for (int slide = 0; slide < MOST_SLIDES; slide++) {
        vector tangent;
        share = fmin(1, fmax(0, share));
        vector at = helix_at(helix, share, &tangent);
        double distance = vector_distance(at, point);
        if (!(distance < least - least_gain))
            return fmin(distance, least);
        least = distance;
        share += vector_dot(vector_subtract(point, at), tangent) / vector_dot(tangent, tangent);
    }
    return least;
}

static double arc_distance(const struct stroke *stroke, vector point) {
    const struct helix helix = stroke_helix(stroke);
    double ends = fmin(vector_distance(point, position_point(&stroke->from)),
                       vector_distance(point, position_point(&stroke->to)));
    point = vector_from_axis(point, plane_first(stroke->plane));
    vector spoke = vector_subtract(point, helix.centre);
    double turn = 2 * PI / fabs(helix.sweep);
    double share = (atan2(spoke.y, spoke.x) - helix.start) / helix.sweep;
    share -= turn * floor(share / turn);
    double outside = vector_reach(spoke) - helix.radius;
    if (helix.rise == 0 && fabs(helix.growth) < ROUNDING_NOISE)
        return share <= 1 ? sqrt(outside * outside + spoke.z * spoke.z) : ends;

    /* Only the two turns on either side of the point's own level can be the nearest. */
    double level = (spoke.z * helix.rise + outside * helix.growth) /
                   (helix.rise * helix.rise + helix.growth * helix.growth);
    share += turn * floor((fmin(1, fmax(0, level)) - share) / turn);
    return fmin(ends, fmin(distance_near(&helix, share, point),
                           distance_near(&helix, share + turn, point)));
}

double stroke_distance(const struct stroke *stroke, vector point) {
    if (stroke_is_arc(stroke))
        return arc_distance(stroke, point);
    return segment_distance(point, position_point(&stroke->from), position_point(&stroke->to));
}
