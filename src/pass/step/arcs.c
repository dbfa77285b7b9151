/* Arcs chosen at build time. Each has its ends on the curve, and is as long as the tolerance
 * allows. It passes through the curve's middle too, as far as it can while meeting the one before
 * within half a degree. */
#include <math.h>

#include "base/angle.h"
#include "base/tolerance.h"
#include "geom/solvers/extremum.h"
#include "pass/step/stepper.h"

static const double widest_kink = 0.44;   /* degrees, of which rounding takes some */
static const double widest_end_error = 4; /* from the curve's own direction */
static const double widest_sweep = 150;
static const double largest_radius = 9000;
enum { FEWEST_PROBES = 16 };
static const double shortest_arc = 20;  /* in steps of the resolution */
static const double corner_angle = 1.5; /* a sharper turn is the curve's own corner */

struct arc_search {
    const struct curve_trace *trace;
    enum axis first_axis, second_axis;
    double limit, resolution;
    bool is_smooth; /* the curve has no corner where the last piece ended, */
    double heading; /* in this direction, in degrees */
    struct curve_piece piece;
    double end_heading;
};

static vector offset_between(const struct arc_search *search, const struct position *from,
                             const struct position *to) {
    return (vector){to->axis[search->first_axis] - from->axis[search->first_axis],
                    to->axis[search->second_axis] - from->axis[search->second_axis], 0};
}

static double direction_of(vector offset) {
    return to_degrees(atan2(offset.y, offset.x));
}

static double turn_between(double from, double to) {
    return fabs(remainder(to - from, 360));
}

/* The curve's own direction at a point of the trace, on the side of the neighbour given. */
static double curve_heading(const struct arc_search *search, size_t index, size_t neighbour) {
    const struct position *point = &search->trace->points.items[index];
    struct position near = search->trace->points.items[neighbour];
    struct position nearer;
    if (curve_trace_at(search->trace, 0.99 * point->parameter + 0.01 * near.parameter, &nearer) &&
        position_distance(point, &nearer) > ROUNDING_NOISE)
        near = nearer;
    return direction_of(offset_between(search, point, &near)) + (neighbour < index ? 180 : 0);
}

/* The point of the curve that lies as far from one end as from the other. */
static struct position halfway(const struct arc_search *search, const struct position *start,
                               const struct position *end) {
    struct position middle = *start;
    double low = start->parameter;
    double high = end->parameter;
    for (int i = 0; i < 12 && curve_trace_at(search->trace, (low + high) / 2, &middle); i++)
        *(position_distance(&middle, start) < position_distance(&middle, end) ? &low : &high) =
            middle.parameter;
    return middle;
}

/* How far a point lies from the arc, or from the helix that the other axes make of it. */
static double miss(const struct arc_search *search, const struct position *start,
                   const struct position *point, double sweep) {
    const struct curve_piece *piece = &search->piece;
    if (piece->motion == MOTION_LINE)
        return position_height(point, start, &piece->end, NULL);
    struct position centre = {.axis = {piece->centre[0], piece->centre[1], piece->centre[2]}};
    vector from = offset_between(search, &centre, start);
    vector to = offset_between(search, &centre, point);
    double turned = atan2(vector_turn(from, to), vector_dot(from, to));
    double share = fmin(fmax(turned / to_radians(sweep), 0), 1);
    struct position on_arc = *start;
    for (size_t axis = 0; axis < AXIS_COUNT; axis++)
        on_arc.axis[axis] += share * (piece->end.axis[axis] - start->axis[axis]);
    double sine = sin(share * to_radians(sweep));
    double cosine = cos(share * to_radians(sweep));
    on_arc.axis[search->first_axis] =
        centre.axis[search->first_axis] + from.x * cosine - from.y * sine;
    on_arc.axis[search->second_axis] =
        centre.axis[search->second_axis] + from.x * sine + from.y * cosine;
    return position_distance(point, &on_arc);
}

/* Sets the search's piece, and returns its sweep in degrees: 0 for a line. */
static double lay_arc(struct arc_search *search, size_t first, size_t last) {
    const struct position *start = &search->trace->points.items[first];
    const struct position *end = &search->trace->points.items[last];
    struct position middle = halfway(search, start, end);
    vector chord = offset_between(search, start, end);
    double length = hypot(chord.x, chord.y);
    double sweep = 2 * remainder(direction_of(offset_between(search, &middle, end)) -
                                     direction_of(offset_between(search, start, &middle)),
                                 360);
    if (search->is_smooth) {
        double leeway = fmax(widest_kink - to_degrees(1.2 * search->resolution / length), 0.1);
        double tangent = 2 * remainder(direction_of(chord) - search->heading, 360);
        sweep = fmin(fmax(sweep, tangent - 2 * leeway), tangent + 2 * leeway);
    }
    search->piece = (struct curve_piece){first, last, *end, MOTION_LINE, {0}};
    if (length < shortest_arc * search->resolution ||
        fabs(to_radians(sweep)) * largest_radius < length)
        return 0;
    double reach = 0.5 / tan(to_radians(sweep / 2));
    search->piece.motion = sweep > 0 ? MOTION_CCW : MOTION_CW;
    search->piece.centre[search->first_axis] =
        start->axis[search->first_axis] + chord.x / 2 - chord.y * reach;
    search->piece.centre[search->second_axis] =
        start->axis[search->second_axis] + chord.y / 2 + chord.x * reach;
    return sweep;
}

/* Where the curve is straight its points lie far apart, and an arc could bulge between them. */
static bool fits_between(const struct arc_search *search, const struct position *start,
                         const struct position *point, double sweep) {
    double parts = ceil(FEWEST_PROBES * position_distance(point - 1, point) /
                        position_distance(start, &search->piece.end));
    for (int i = 1; i < parts && parts <= 2 * FEWEST_PROBES; i++) {
        struct position between = *point;
        for (size_t axis = 0; axis < AXIS_COUNT; axis++)
            between.axis[axis] += (point[-1].axis[axis] - point->axis[axis]) * i / parts;
        if (miss(search, start, &between, sweep) > search->limit)
            return false;
    }
    return true;
}

static bool arc_fits(void *data, size_t first, size_t last) {
    struct arc_search *search = data;
    const struct position *points = search->trace->points.items;
    double sweep = lay_arc(search, first, last);
    vector chord = offset_between(search, &points[first], &points[last]);
    search->end_heading = direction_of(chord) + sweep / 2;
    if (fabs(sweep) > widest_sweep ||
        turn_between(curve_heading(search, last, last - 1), search->end_heading) > widest_end_error)
        return false;
    double length = 0;
    for (size_t i = first + 1; i <= last; i++) {
        length += position_distance(&points[i - 1], &points[i]);
        if (miss(search, &points[first], &points[i], sweep) > search->limit ||
            !fits_between(search, &points[first], &points[i], sweep))
            return false;
    }
    /* A curve of several turns lies on the circle too. */
    return length < 1.5 * position_distance(&points[first], &points[last]) + search->limit;
}

piece_list step_arcs(const struct stepper *stepper) {
    const struct curve_trace *trace = &stepper->instances.items[0].trace;
    double resolution = stepper->options->resolution;
    /* The centre is rounded as well as the ends. */
    struct arc_search search = {.trace = trace,
                                .first_axis = plane_first(stepper->plane),
                                .second_axis = plane_second(stepper->plane),
                                .limit = stepper->limit - stepper->rounding - 0.4 * resolution,
                                .resolution = resolution};
    piece_list pieces = {0};
    for (size_t first = 0, guess = 32; first + 1 < trace->points.count && search.limit > 0;) {
        double heading = curve_heading(&search, first, first + 1);
        search.heading = search.end_heading;
        search.is_smooth =
            first > 0 &&
            turn_between(curve_heading(&search, first, first - 1), heading) < corner_angle &&
            turn_between(search.heading, heading) <= 2 * widest_end_error;
        size_t last = farthest_fitting(first, trace->points.count, guess, arc_fits, &search);
        if (!arc_fits(&search, first, last))
            search.piece.motion = MOTION_LINE;
        LIST_APPEND(stepper->scratch, &pieces, search.piece);
        guess = last - first;
        first = last;
    }
    return pieces;
}
