/* Each leg is moved aside, and each corner gets an arc. Of all that, only the stretches are kept
 * that come no nearer to any leg than the distance. */
#include "control/expander/parallel.h"

#include "geom/vector.h"

/* Rounded numbers leave kinks and gaps of about this size in a smooth contour. */
#define ROUNDING 1e-4

struct parallel {
    struct arena *arena;
    const struct stroke *legs;
    size_t count;
    double distance;
    stroke_list *path;
    size_t first; /* in `path` */
};

static vector in_plane(const double *axes) {
    return (vector){axes[AXIS_Z], axes[AXIS_X], 0};
}

static double distance_to_leg(const struct stroke *leg, const struct position *place) {
    vector point = in_plane(place->axis);
    if (!motion_is_arc(leg->motion))
        return segment_distance(point, in_plane(leg->from.axis), in_plane(leg->to.axis));
    struct stroke toward = *leg;
    toward.to = *place;
    struct position nearest = stroke_at(leg, fmin(1, stroke_sweep(&toward) / stroke_sweep(leg)));
    return fmin(vector_distance(point, in_plane(nearest.axis)),
                vector_distance(point, in_plane(leg->from.axis)));
}

static bool is_clear(const struct parallel *parallel, const struct stroke *leg, double share) {
    struct position place = stroke_at(leg, share);
    for (size_t i = 0; i < parallel->count; i++)
        if (distance_to_leg(&parallel->legs[i], &place) < fabs(parallel->distance) - ROUNDING / 10)
            return false;
    return true;
}

/* The share at which the leg stops being clear, between one at which it is and one at which not. */
static double find_edge(const struct parallel *parallel, const struct stroke *leg, double clear,
                        double hidden) {
    enum { HALVINGS = 30 };
    for (int i = 0; i < HALVINGS; i++) {
        double middle = (clear + hidden) / 2;
        *(is_clear(parallel, leg, middle) ? &clear : &hidden) = middle;
    }
    return clear;
}

static double gap_between(const struct position *a, const struct position *b) {
    return vector_distance(in_plane(a->axis), in_plane(b->axis));
}

static void keep(const struct parallel *parallel, const struct stroke *whole, double from,
                 double to) {
    struct stroke piece = *whole;
    piece.from = stroke_at(whole, from);
    piece.to = stroke_at(whole, to);
    if (gap_between(&piece.from, &piece.to) < 10 * ROUNDING)
        return;
    if (parallel->path->count > parallel->first) {
        struct stroke bridge = {MOTION_LINE, PLANE_ZX, LIST_LAST(parallel->path).to, piece.from,
                                .turns = 1};
        if (gap_between(&bridge.from, &bridge.to) > 20 * ROUNDING)
            LIST_APPEND(parallel->arena, parallel->path, bridge);
        else
            piece.from = bridge.from;
    }
    LIST_APPEND(parallel->arena, parallel->path, piece);
}

static double length_of(const struct stroke *leg) {
    if (!motion_is_arc(leg->motion))
        return gap_between(&leg->from, &leg->to);
    return fabs(stroke_sweep(leg)) *
           vector_distance(in_plane(leg->from.axis), in_plane(leg->centre));
}

static void keep_clear_stretches(const struct parallel *parallel, const struct stroke *leg) {
    enum { MOST_SAMPLES = 64 };
    size_t samples = (size_t)fmin(MOST_SAMPLES, 2 + 4 * length_of(leg) / fabs(parallel->distance));
    bool was_clear = is_clear(parallel, leg, 0);
    double start = 0;
    for (size_t i = 1; i <= samples; i++) {
        double last = (double)(i - 1) / (double)samples;
        double share = (double)i / (double)samples;
        bool now_clear = is_clear(parallel, leg, share);
        if (now_clear && !was_clear)
            start = find_edge(parallel, leg, share, last);
        if (was_clear && !now_clear)
            keep(parallel, leg, start, find_edge(parallel, leg, last, share));
        was_clear = now_clear;
    }
    if (was_clear)
        keep(parallel, leg, start, 1);
}

/* The unit vector to the left of the leg, at one of its ends. */
static vector left_at(const struct stroke *leg, const struct position *end) {
    if (motion_is_arc(leg->motion))
        return vector_scale(
            vector_unit(vector_subtract(in_plane(leg->centre), in_plane(end->axis))),
            leg->motion == MOTION_CCW ? 1 : -1);
    return vector_left(
        vector_unit(vector_subtract(in_plane(leg->to.axis), in_plane(leg->from.axis))));
}

static struct position aside(struct position place, vector left, double distance) {
    place.axis[AXIS_Z] += distance * left.x;
    place.axis[AXIS_X] += distance * left.y;
    return place;
}

static void round_corner(const struct parallel *parallel, const struct stroke *in,
                         const struct stroke *out) {
    vector before = left_at(in, &in->to);
    vector after = left_at(out, &out->from);
    struct stroke corner = {
        .motion = parallel->distance > 0 ? MOTION_CW : MOTION_CCW,
        .plane = PLANE_ZX,
        .from = aside(in->to, before, parallel->distance),
        .to = aside(in->to, after, parallel->distance),
        .centre = {in->to.axis[AXIS_X], in->to.axis[AXIS_Y], in->to.axis[AXIS_Z]},
        .turns = 1};
    corner.origin = in->origin;
    if (vector_cross(before, after).z * parallel->distance <= 0 &&
        gap_between(&corner.from, &corner.to) > ROUNDING)
        keep_clear_stretches(parallel, &corner);
}

void parallel_path(struct arena *arena, const struct stroke *legs, size_t count, double distance,
                   stroke_list *path) {
    const struct parallel parallel = {arena, legs, count, distance, path, path->count};
    const struct stroke *last = NULL;
    for (const struct stroke *leg = legs; leg < legs + count; leg++) {
        if (length_of(leg) < SAME_PLACE)
            continue;
        if (last)
            round_corner(&parallel, last, leg);
        struct stroke moved = *leg;
        moved.from = aside(leg->from, left_at(leg, &leg->from), distance);
        moved.to = aside(leg->to, left_at(leg, &leg->to), distance);
        if (length_of(&moved) > SAME_PLACE)
            keep_clear_stretches(&parallel, &moved);
        last = leg;
    }
}
