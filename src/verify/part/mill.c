/* Proves from the moves of a `mill` that the cutter stands at its radius from the contour, on the
 * right side and nowhere nearer, that no pass is deeper than asked, and that no rapid runs through
 * the work. It uses the contour as it was given, so it does not rest on the offset's mathematics.
 */

#include "ir/mill.h"
#include "geom/curve/strip.h"
#include "ir/expr/algebra.h"
#include "verify/part/checks.h"
#include "verify/part/load.h"

static const double probe_share = 1e-3; /* of a course, over which its bend is taken */

enum { LEAST_PROBES_OF_ARC = 6, LOAD_SAMPLES = 200, LOAD_SAMPLES_OF_SPLINE_PIECE = 4 };
static const double trace_share = 0.05, degrees_per_probe = 5;

struct inspection {
    struct trial *trial;
    const struct visit *visit;
    const struct mill_design *design;
    double offset, top, fineness, tolerance;
    struct trace trace;
    struct strip strip;
    double error;
    struct span worst_place;
    bool has_own_side; /* some move was seen beside the contour, on the side that was asked for */
    bool has_other_side;
};

static vector in_plane(struct position position) {
    return (vector){position.axis[AXIS_X], position.axis[AXIS_Y], 0};
}

static bool is_on_contour(const struct mill_design *design, const struct stroke *stroke) {
    return stroke->origin >= design->first_contour_origin &&
           stroke->origin <= design->last_contour_origin && stroke_cuts(stroke);
}

static bool check_heights(const struct inspection *inspection) {
    const struct visit *visit = inspection->visit;
    struct trial *trial = inspection->trial;
    double slack = inspection->tolerance + trial->resolution;
    double stepdown = expr_evaluate(inspection->design->stepdown, visit->values);
    double bottom = expr_evaluate(inspection->design->bottom, visit->values);
    double deepest = inspection->top;
    for (size_t i = 0; i < visit->stroke_count; i++) {
        const struct stroke *stroke = &visit->strokes[i];
        if (!(stroke->to.known & AXIS_BIT(AXIS_Z)))
            continue;
        double to = stroke->to.axis[AXIS_Z];
        double from = stroke->from.known & AXIS_BIT(AXIS_Z) ? stroke->from.axis[AXIS_Z] : to;
        /* A machine that is out of square leans a little on its way up. */
        bool only_rises = vector_distance(in_plane(stroke->from), in_plane(stroke->to)) <=
                              slack + (to - from) / 50 &&
                          to > from;
        if (stroke->motion == MOTION_RAPID && fmin(from, to) < inspection->top - slack &&
            !only_rises)
            return diagnose_error(
                trial->context, visit->operation->span,
                "a rapid move runs through the work at X%.3f Y%.3f Z%.3f%s; check "
                "top, and the machine's tool change position",
                stroke->to.axis[AXIS_X], stroke->to.axis[AXIS_Y], to, trial->when);
        if (stroke_cuts(stroke) && to < fmax(deepest - stepdown, bottom) - slack)
            return diagnose_error(trial->context, visit->operation->span,
                                  "a pass goes down to Z%.3f%s, which is deeper than stepdown and "
                                  "bottom allow; please report this fault of partc",
                                  to, trial->when);
        deepest = stroke_cuts(stroke) ? fmin(deepest, to) : deepest;
    }
    return deepest <= bottom + slack ||
           diagnose_error(
               trial->context, visit->operation->span,
               "the passes end at Z%.3f%s, above the bottom; please report this fault of "
               "partc",
               deepest, trial->when);
}

static void note_error(struct inspection *inspection, struct strip_hit hit, double error) {
    if (!(error > inspection->error))
        return;
    size_t segment = inspection->trace.places.items[hit.chord + 1].segment;
    inspection->error = error;
    inspection->worst_place = inspection->design->contour.segments.items[segment].span;
}

static void probe_point(struct inspection *inspection, vector point, bool is_on_path) {
    double radius = fabs(inspection->offset);
    struct strip_hit hit =
        strip_nearest(&inspection->strip, point, point, is_on_path ? INFINITY : radius);
    note_error(inspection, hit, fabs(hit.distance - radius));
    const vector *chord = &inspection->trace.points.items[hit.chord];
    double share = segment_nearest(point, chord[0], chord[1]);
    if (!is_on_path || share == 0 || share == 1)
        return;
    double left =
        vector_cross(vector_subtract(chord[1], chord[0]), vector_subtract(point, chord[0])).z;
    inspection->has_own_side |= left * inspection->offset > 0;
    inspection->has_other_side |= left * inspection->offset < 0;
}

static size_t probes_of(const struct stroke *stroke) {
    return stroke_is_arc(stroke)
               ? LEAST_PROBES_OF_ARC +
                     (size_t)(fabs(to_degrees(stroke_sweep(stroke))) / degrees_per_probe)
               : 2;
}

static void probe_stroke(struct inspection *inspection, const struct stroke *stroke) {
    bool is_on_path = is_on_contour(inspection->design, stroke);
    size_t probes = probes_of(stroke);
    for (size_t i = 1; i <= probes; i++)
        probe_point(inspection, in_plane(stroke_at(stroke, (double)i / (double)probes)),
                    is_on_path);
    if (stroke_is_arc(stroke))
        return;
    double radius = fabs(inspection->offset);
    struct strip_hit hit = strip_nearest(&inspection->strip, in_plane(stroke->from),
                                         in_plane(stroke->to), radius - inspection->error);
    if (hit.distance < radius - inspection->error)
        note_error(inspection, hit, radius - hit.distance);
}

static bool repeats(const struct stroke *stroke, const struct stroke *earlier) {
    return stroke->motion == earlier->motion && stroke->origin == earlier->origin &&
           vector_distance(in_plane(stroke->from), in_plane(earlier->from)) == 0 &&
           vector_distance(in_plane(stroke->to), in_plane(earlier->to)) == 0 &&
           stroke->centre[AXIS_X] == earlier->centre[AXIS_X] &&
           stroke->centre[AXIS_Y] == earlier->centre[AXIS_Y];
}

/* A move that the pass above has made too needs no second look. */
static void probe_strokes(struct inspection *inspection) {
    const struct stroke *strokes = inspection->visit->strokes;
    size_t first_pass = SIZE_MAX;
    size_t twin = SIZE_MAX;
    for (size_t i = 0; i < inspection->visit->stroke_count; i++) {
        const struct stroke *stroke = &strokes[i];
        if (is_on_contour(inspection->design, stroke) &&
            (i == 0 || !is_on_contour(inspection->design, stroke - 1))) {
            twin = first_pass;
            first_pass = first_pass == SIZE_MAX ? i : first_pass;
        }
        if (twin < i && repeats(stroke, &strokes[twin]))
            twin++;
        else if (stroke_cuts(stroke) && stroke->to.axis[AXIS_Z] < inspection->top)
            probe_stroke(inspection, stroke);
    }
}

static bool check_distance(struct inspection *inspection) {
    struct trial *trial = inspection->trial;
    struct operation *operation = inspection->visit->operation;
    const struct contour *contour = &inspection->design->contour;
    inspection->trace =
        contour_trace(trial->scratch, contour, inspection->visit->values, inspection->fineness);
    if (inspection->trace.points.count < 2)
        return true;
    inspection->strip =
        strip_build(trial->scratch, inspection->trace.points.items, inspection->trace.points.count);
    probe_strokes(inspection);
    if (inspection->has_other_side && !inspection->has_own_side)
        return diagnose_error(trial->context, operation->span,
                              "the cutter runs on the wrong side of the contour%s; please report "
                              "this fault of partc",
                              trial->when);
    return trial_measure_error(trial, operation, inspection->worst_place,
                               fmax(inspection->error - inspection->fineness, 0) + contour->slack);
}

/* The first pass along the contour, and the feed on each of its chords. */
struct first_pass {
    LIST(vector) points;
    LIST(double) feeds;
};

static struct first_pass trace_first_pass(const struct inspection *inspection) {
    struct arena *arena = inspection->trial->scratch;
    struct first_pass pass = {0};
    for (size_t i = 0; i < inspection->visit->stroke_count; i++) {
        const struct stroke *stroke = &inspection->visit->strokes[i];
        if (!is_on_contour(inspection->design, stroke) && pass.points.count)
            break;
        if (!is_on_contour(inspection->design, stroke))
            continue;
        if (!pass.points.count)
            LIST_APPEND(arena, &pass.points, in_plane(stroke->from));
        for (size_t k = 1, probes = probes_of(stroke); k <= probes; k++) {
            LIST_APPEND(arena, &pass.points,
                        in_plane(stroke_at(stroke, (double)k / (double)probes)));
            LIST_APPEND(arena, &pass.feeds, stroke->feed);
        }
    }
    return pass;
}

/* How much faster the cutter's edge moves than its centre. */
static double edge_ratio(const struct course *course, double share, double offset) {
    vector before =
        vector_subtract(course_at(course, share), course_at(course, share - probe_share));
    vector after =
        vector_subtract(course_at(course, share + probe_share), course_at(course, share));
    double curvature = 2 * vector_cross(vector_unit(before), vector_unit(after)).z /
                       vector_length(vector_add(before, after));
    return fabs(1 + offset * curvature);
}

/* The load goes with the feed at the cutter's edge. It is sampled along curves and splines, but not
 * where the least feed keeps any law from making up for a hollow. */
static double load_spread(const struct inspection *inspection) {
    struct arena *arena = inspection->trial->scratch;
    const double *values = inspection->visit->values;
    const struct contour *path = &inspection->design->path;
    struct first_pass pass = trace_first_pass(inspection);
    if (pass.points.count < 2)
        return 0;
    struct strip strip = strip_build(arena, pass.points.items, pass.points.count);
    double least_share = expr_evaluate(inspection->design->least_feed_share, values);
    struct loads loads = {0};
    for (size_t i = 0; i < path->segments.count; i++) {
        const struct segment *segment = &path->segments.items[i];
        struct course course = course_of(arena, segment, PLANE_XY, values);
        int samples = segment->kind == SEGMENT_CURVE ? LOAD_SAMPLES
                      : segment->of_spline           ? LOAD_SAMPLES_OF_SPLINE_PIECE
                                                     : 0;
        for (int k = 0; k < samples; k++) {
            double share = (k + 0.5) / samples;
            double ratio = edge_ratio(&course, share, inspection->offset);
            vector point = course_at(&course, share);
            if (!(ratio * least_share < 1))
                continue;
            size_t chord = strip_nearest(&strip, point, point, INFINITY).chord;
            loads_add(&loads, ratio * pass.feeds.items[chord]);
        }
    }
    return loads_spread(loads);
}

bool check_mill(struct trial *trial, const struct visit *visit) {
    struct operation *operation = visit->operation;
    const struct mill_design *design = operation->design;
    struct inspection inspection = {.trial = trial,
                                    .visit = visit,
                                    .design = design,
                                    .offset = expr_evaluate(design->offset, visit->values),
                                    .top = expr_evaluate(design->top, visit->values),
                                    .fineness = trace_share * operation->tolerance,
                                    .tolerance = operation->tolerance,
                                    .worst_place = operation->span};
    bool sound = check_heights(&inspection) && check_distance(&inspection);
    if (trial->is_nominal && !operation_measurement(operation, "load_cv"))
        operation_record(trial->context->arena, operation, "load_cv", load_spread(&inspection));
    return sound;
}
