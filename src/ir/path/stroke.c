/* Lengths, points and distances of strokes. */
#include "ir/path/stroke.h"

static double sweep_of(const struct stroke *stroke) {
    return arc_sweep(stroke_shape(stroke), stroke->kind == STROKE_CW, stroke->turns);
}

double stroke_sweep(const struct stroke *stroke) {
    return stroke_is_arc(stroke) ? to_degrees(sweep_of(stroke)) : 0;
}

double stroke_length(const struct stroke *stroke) {
    if (!stroke_is_arc(stroke))
        return vector_distance(position_point(&stroke->from), position_point(&stroke->to));
    double start = arc_radius(stroke_shape(stroke), stroke->from.axis);
    double end = arc_radius(stroke_shape(stroke), stroke->to.axis);
    enum axis normal = plane_normal(stroke->plane);
    return vector_length((vector){sweep_of(stroke) * (start + end) / 2, end - start,
                                  stroke->to.axis[normal] - stroke->from.axis[normal]});
}

/* A chord of length L that turns through the angle a misses its arc by L a / 8. */
size_t stroke_chord_count(const struct stroke *stroke, double tolerance) {
    if (!stroke_is_arc(stroke))
        return 1;
    return 1 + (size_t)sqrt(stroke_length(stroke) * fabs(sweep_of(stroke)) / (8 * tolerance));
}

double stroke_rotation(const struct stroke *stroke) {
    const double *from = stroke->from.axis;
    const double *to = stroke->to.axis;
    return vector_length(
        (vector){to[AXIS_A] - from[AXIS_A], to[AXIS_B] - from[AXIS_B], to[AXIS_C] - from[AXIS_C]});
}

static struct position position_at(const struct stroke *stroke, double sweep, double share) {
    struct position at;
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++)
        at.axis[axis] = stroke->from.axis[axis] * (1 - share) + stroke->to.axis[axis] * share;
    if (stroke_is_arc(stroke) && share != 0 && share != 1)
        arc_point(stroke_shape(stroke), sweep, share, at.axis);
    return at;
}

struct position stroke_at(const struct stroke *stroke, double share) {
    return position_at(stroke, stroke_is_arc(stroke) ? sweep_of(stroke) : 0, share);
}

static vector point_at(const struct stroke *stroke, double sweep, double share) {
    struct position at = position_at(stroke, sweep, share);
    return position_point(&at);
}

/* On a helix or a spiral the nearest point is not quite at the point's own angle, so slide along
 * the tangent from there. */
static double distance_near(const struct stroke *stroke, double sweep, double share, vector point) {
    enum { MOST_SLIDES = 8 };
    double step = 1e-4 / fabs(sweep);
    double least = INFINITY;
    for (int slide = 0; slide < MOST_SLIDES; slide++) {
        share = fmin(1, fmax(0, share));
        vector at = point_at(stroke, sweep, share);
        double distance = vector_distance(at, point);
        if (!(distance < least - 1e-10))
            return fmin(distance, least);
        least = distance;
        vector tangent = vector_subtract(point_at(stroke, sweep, share + step), at);
        share +=
            step * vector_dot(vector_subtract(point, at), tangent) / vector_dot(tangent, tangent);
    }
    return least;
}

static double arc_distance(const struct stroke *stroke, vector point) {
    const double axes[] = {point.x, point.y, point.z};
    struct arc_shape toward = {stroke->plane, stroke->from.axis, axes, stroke->centre};
    double sweep = sweep_of(stroke);
    double turn = 2 * PI / fabs(sweep);
    double share = arc_sweep(toward, stroke->kind == STROKE_CW, 1) / sweep;
    double ends = fmin(vector_distance(point, position_point(&stroke->from)),
                       vector_distance(point, position_point(&stroke->to)));

    enum axis normal = plane_normal(stroke->plane);
    double height = axes[normal] - stroke->from.axis[normal];
    double rise = stroke->to.axis[normal] - stroke->from.axis[normal];
    double radius = arc_radius(toward, stroke->from.axis);
    double growth = arc_radius(toward, stroke->to.axis) - radius;
    double outside = arc_radius(toward, axes) - radius;
    if (rise == 0 && fabs(growth) < 1e-9)
        return share <= 1 ? sqrt(outside * outside + height * height) : ends;

    /* Only the two turns on either side of the point's own level can be the nearest. */
    double level = (height * rise + outside * growth) / (rise * rise + growth * growth);
    share += turn * floor((fmin(1, fmax(0, level)) - share) / turn);
    return fmin(ends, fmin(distance_near(stroke, sweep, share, point),
                           distance_near(stroke, sweep, share + turn, point)));
}

double stroke_distance(const struct stroke *stroke, vector point) {
    if (stroke_is_arc(stroke))
        return arc_distance(stroke, point);
    return segment_distance(point, position_point(&stroke->from), position_point(&stroke->to));
}
