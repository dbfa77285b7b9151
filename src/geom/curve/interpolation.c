/* Solves for the slopes at the points, and then covers the spline with the longest bends that hold.
 */
#include "geom/curve/interpolation.h"

#include "base/tolerance.h"

static const double settled_change = 1e-13; /* of the slopes in one sweep */

enum { MOST_SWEEPS = 2000, LEAST_PROBES = 12, PROBES_PER_SPAN = 4, HALVINGS = 7 };
/* Controls limit an arc's radius, and lose precision long before that. */
static const double largest_radius = 5000;
static const double shortest_stretch = 1e-4;

static double span_length(const struct interpolant *spline, size_t span) {
    return vector_distance(spline->points[span], spline->points[span + 1]);
}

static vector span_slope(const struct interpolant *spline, size_t span) {
    return vector_unit(vector_subtract(spline->points[span + 1], spline->points[span]));
}

/* One equation of continuous curvature, as: before * m[-1] + own * m + after * m[+1] = right. */
struct equation {
    double before, own, after;
    vector right;
};

static struct equation joint_equation(const struct interpolant *spline, size_t left, size_t right) {
    double a = span_length(spline, left);
    double b = span_length(spline, right);
    return (struct equation){b, 2 * (a + b), a,
                             vector_along(vector_scale(span_slope(spline, left), 3 * b),
                                          span_slope(spline, right), 3 * a)};
}

/* With no knot between the outer span and the inner one, b * m[end] + (a + b) * m[next] is this. */
static vector end_sum(const struct interpolant *spline, size_t outer, size_t inner) {
    double a = span_length(spline, outer);
    double b = span_length(spline, inner);
    return vector_along(vector_scale(span_slope(spline, outer), (3 * a + 2 * b) * b / (a + b)),
                        span_slope(spline, inner), a * a / (a + b));
}

static vector end_slope(const struct interpolant *spline, size_t outer, size_t inner, vector next) {
    double a = span_length(spline, outer);
    double b = span_length(spline, inner);
    return vector_scale(vector_along(end_sum(spline, outer, inner), next, -(a + b)), 1 / b);
}

static void eliminate_end(struct equation *equation, double *factor, vector sum) {
    equation->own -= equation->before + equation->after;
    equation->right = vector_subtract(equation->right, sum);
    *factor = 0;
}

/* The equations are diagonally dominant, so plain sweeps converge, round a closed spline too. */
static void solve(const struct interpolant *spline, const struct equation *equations,
                  size_t first) {
    size_t spans = spline->count - 1;
    vector *slopes = spline->slopes;
    double change = 1;
    for (int sweep = 0; sweep < MOST_SWEEPS && change > settled_change; sweep++) {
        change = 0;
        for (size_t i = first; i < spans; i++) {
            const struct equation *row = &equations[i];
            vector rest = vector_along(row->right, slopes[i ? i - 1 : spans - 1], -row->before);
            rest = vector_along(rest, slopes[i + 1 < spans ? i + 1 : 0], -row->after);
            vector slope = vector_scale(rest, 1 / row->own);
            change = fmax(change, vector_distance(slope, slopes[i]));
            slopes[i] = slope;
        }
    }
}

struct interpolant interpolant_through(struct arena *arena, const vector *points, size_t count,
                                       bool closed) {
    struct interpolant spline = {points, NEW_ARRAY(arena, vector, count), count};
    size_t spans = count - 1;
    if (spans == 1) {
        spline.slopes[0] = spline.slopes[1] = span_slope(&spline, 0);
        return spline;
    }
    struct equation *equations = NEW_ARRAY(arena, struct equation, spans);
    for (size_t i = 0; i < spans; i++)
        equations[i] = joint_equation(&spline, i ? i - 1 : spans - 1, i);
    if (closed) {
        solve(&spline, equations, 0);
        spline.slopes[spans] = spline.slopes[0];
        return spline;
    }
    if (spans == 2) {
        spline.slopes[1] = vector_scale(equations[1].right, 1 / (1.5 * equations[1].own));
    } else {
        eliminate_end(&equations[1], &equations[1].before, end_sum(&spline, 0, 1));
        eliminate_end(&equations[spans - 1], &equations[spans - 1].after,
                      end_sum(&spline, spans - 1, spans - 2));
        solve(&spline, equations, 1);
    }
    spline.slopes[0] = end_slope(&spline, 0, 1, spline.slopes[1]);
    spline.slopes[spans] = end_slope(&spline, spans - 1, spans - 2, spline.slopes[spans - 1]);
    return spline;
}

struct station {
    vector point, direction;
};

/* `place` counts spans. */
static struct station station_at(const struct interpolant *spline, double place) {
    size_t span = (size_t)fmin(place, (double)(spline->count - 2));
    double t = place - (double)span;
    double length = span_length(spline, span);
    vector chord = vector_subtract(spline->points[span + 1], spline->points[span]);
    vector first = vector_along(vector_scale(chord, -1), spline->slopes[span], length);
    vector last = vector_along(chord, spline->slopes[span + 1], -length);
    vector bulge = vector_between(first, last, t);
    vector velocity = vector_along(vector_along(chord, bulge, 1 - 2 * t),
                                   vector_subtract(last, first), t * (1 - t));
    vector point = vector_along(vector_along(spline->points[span], chord, t), bulge, t * (1 - t));
    return (struct station){t == 1 ? spline->points[span + 1] : point, vector_unit(velocity)};
}

/* The arc between two points that has this direction at one of them, its `anchor`. */
static struct bend bend_from(struct station anchor, vector other, vector end) {
    vector chord = vector_subtract(other, anchor.point);
    double curvature = 2 * vector_turn(anchor.direction, chord) / vector_dot(chord, chord);
    if (!(fabs(curvature) * largest_radius > 1))
        return (struct bend){.end = end};
    vector left = vector_left(anchor.direction);
    return (struct bend){end, vector_along(anchor.point, left, 1 / curvature), curvature};
}

/* The two arcs meet where their four tangents are equally long. */
static bool make_biarc(struct station start, struct station end, struct bend bends[2]) {
    vector chord = vector_subtract(end.point, start.point);
    vector along = vector_unit(chord);
    if (vector_dot(along, start.direction) < 0.5 || vector_dot(along, end.direction) < 0.5)
        return false;
    double reach = vector_dot(chord, vector_add(start.direction, end.direction));
    double square = vector_dot(chord, chord);
    double spread = 2 * (1 - vector_dot(start.direction, end.direction));
    double tangent = square / (reach + sqrt(reach * reach + spread * square));
    vector joint = vector_along(vector_between(start.point, end.point, 0.5),
                                vector_subtract(start.direction, end.direction), tangent / 2);
    bends[0] = bend_from(start, joint, joint);
    bends[1] = bend_from(end, joint, end.point);
    return true;
}

static double bend_distance(const struct bend *bend, vector start, vector point) {
    double to_chord = segment_distance(point, start, bend->end);
    if (bend->curvature == 0 || to_chord > vector_distance(start, bend->end) / 2)
        return to_chord;
    double share = segment_nearest(point, start, bend->end);
    double to_circle = fabs(vector_distance(point, bend->centre) - 1 / fabs(bend->curvature));
    return share == 0 || share == 1 ? to_chord : to_circle;
}

struct stretch {
    double to, error;
    struct bend bends[2];
    size_t count;
};

static struct stretch try_stretch(const struct interpolant *spline, double from, double to,
                                  bool with_arcs) {
    struct station start = station_at(spline, from);
    struct station end = station_at(spline, to);
    struct stretch stretch = {to, 0, {{.end = end.point}}, 1};
    if (with_arcs && make_biarc(start, end, stretch.bends))
        stretch.count = 2;
    size_t probes = LEAST_PROBES + (size_t)(PROBES_PER_SPAN * (to - from));
    for (size_t i = 1; i < probes; i++) {
        vector point = station_at(spline, from + (to - from) * (double)i / (double)probes).point;
        double distance = bend_distance(&stretch.bends[0], start.point, point);
        if (stretch.count == 2)
            distance =
                fmin(distance, bend_distance(&stretch.bends[1], stretch.bends[0].end, point));
        stretch.error = fmax(stretch.error, distance);
    }
    if (stretch.count == 2 && stretch.bends[0].curvature == 0 && stretch.bends[1].curvature == 0 &&
        segment_distance(stretch.bends[0].end, start.point, end.point) < ROUNDING_NOISE)
        return (struct stretch){to, stretch.error, {stretch.bends[1]}, 1};
    return stretch;
}

static struct stretch longest_stretch(const struct interpolant *spline, double from, double guess,
                                      double tolerance, bool with_arcs) {
    double last = (double)(spline->count - 1);
    struct stretch best = try_stretch(spline, from, fmin(from + guess, last), with_arcs);
    double too_far = INFINITY;
    while (best.error > tolerance && best.to - from > shortest_stretch) {
        too_far = best.to;
        best = try_stretch(spline, from, (from + best.to) / 2, with_arcs);
    }
    for (int halvings = 0; best.to < last && halvings < HALVINGS; halvings += isfinite(too_far)) {
        double to = isfinite(too_far) ? (best.to + too_far) / 2 : fmin(2 * best.to - from, last);
        struct stretch longer = try_stretch(spline, from, to, with_arcs);
        if (longer.error <= tolerance)
            best = longer;
        else
            too_far = to;
    }
    /* Two even stretches are better than a long one and a sliver. */
    if (best.to < last && last - best.to < (best.to - from) / 2) {
        struct stretch half = try_stretch(spline, from, (from + last) / 2, with_arcs);
        best = half.error <= tolerance ? half : best;
    }
    return best;
}

struct bend_chain interpolant_follow(struct arena *arena, const struct interpolant *spline,
                                     double tolerance, bool with_arcs) {
    /* The largest error lies between the probes. */
    const double margin = 1.05;
    struct bend_chain chain = {0};
    double guess = 1;
    for (double from = 0; from < (double)(spline->count - 1);) {
        struct stretch stretch =
            longest_stretch(spline, from, guess, tolerance / margin, with_arcs);
        for (size_t i = 0; i < stretch.count; i++)
            LIST_APPEND(arena, &chain.bends, stretch.bends[i]);
        chain.error = fmax(chain.error, stretch.error * margin);
        guess = stretch.to - from;
        from = stretch.to;
    }
    return chain;
}
