/* Measures a `turn`'s finishing cut: how far a round nose stays from the contour as it was given,
 * and how evenly the tool is loaded. */
#include "ir/expr/algebra.h"
#include "ir/expr/tape.h"
#include "ir/lathe.h"
#include "verify/part/checks.h"
#include "verify/part/load.h"

enum { POINTS_OF_STROKE = 4, LOAD_SAMPLES = 400 };

/* Of the tolerance. */
static const double TRACE_SHARE = 0.05;

static bool is_on_contour(const struct lathe_design *design, uint32_t origin) {
    return origin >= design->first_contour_origin && origin <= design->last_contour_origin;
}

static bool is_finishing(const struct lathe_design *design, const struct stroke *stroke) {
    return stroke_cuts(stroke) && !stroke->from_rough_cycle &&
           is_on_contour(design, stroke->origin);
}

/* The distance to a trace, or `reach` if that is less. No point within a length s along the trace
 * can be more than s nearer, so most chords are passed over. */
static double distance_to_trace(const struct trace *trace, const double *lengths, vector point,
                                double reach) {
    const vector *points = trace->points.items;
    size_t count = trace->points.count;
    for (size_t i = 0; i + 1 < count;) {
        double safe = lengths[i] + vector_distance(point, points[i]) - reach;
        size_t stride = 1;
        while (i + 2 * stride < count && lengths[i + 2 * stride] < safe)
            stride *= 2;
        if (stride == 1)
            reach = fmin(reach, segment_distance(point, points[i], points[i + 1]));
        i += stride;
    }
    return reach;
}

static bool measure_nose(struct trial *trial, const struct visit *visit,
                         const struct lathe_design *design) {
    double nose = expr_evaluate(design->nose, visit->values);
    double fineness = TRACE_SHARE * visit->operation->tolerance;
    vector shift = {expr_evaluate(design->nose_centre.u, visit->values),
                    expr_evaluate(design->nose_centre.v, visit->values), 0};
    struct trace trace = contour_trace(trial->scratch, &design->contour, visit->values, fineness);
    double *lengths = NEW_ARRAY(trial->scratch, double, trace.points.count);
    for (size_t i = 1; i < trace.points.count; i++)
        lengths[i] =
            lengths[i - 1] + vector_distance(trace.points.items[i - 1], trace.points.items[i]);
    double error = 0;
    for (size_t i = 0; i < visit->stroke_count; i++) {
        for (int k = 1; k <= POINTS_OF_STROKE && is_finishing(design, &visit->strokes[i]); k++) {
            struct position at = stroke_at(&visit->strokes[i], (double)k / POINTS_OF_STROKE);
            vector centre = vector_add((vector){at.axis[AXIS_Z], at.axis[AXIS_X], 0}, shift);
            error =
                fmax(error, fabs(distance_to_trace(&trace, lengths, centre, 2 * nose + 1) - nose));
        }
    }
    return trial_measure_error(trial, visit->operation, visit->operation->span,
                               fmax(0, error - fineness));
}

/* Moves on to the stroke that cuts the point. Points come in the order of the cut. */
static const struct stroke *stroke_near(const struct stroke *stroke, const struct stroke *last,
                                        vector point, double tolerance) {
    for (; stroke < last; stroke++) {
        double distance = stroke_distance(stroke, point);
        if (distance <= 2 * tolerance && distance <= stroke_distance(stroke + 1, point))
            break;
    }
    return stroke;
}

/* The force goes with the feed per turn over the sine of the path's angle to the face. Where the
 * least feed keeps any law from making up for that, it is left out. */
static void add_loads(struct trial *trial, const struct visit *visit,
                      const struct statement *statement, struct loads *loads) {
    const struct curve *curve = statement->curve;
    const struct stroke *stroke = NULL;
    const struct stroke *last = NULL;
    for (const struct stroke *at = visit->strokes; at < visit->strokes + visit->stroke_count;
         at++) {
        if (at->origin == statement->origin && stroke_cuts(at) && !at->from_rough_cycle) {
            stroke = stroke ? stroke : at;
            last = at;
        }
    }
    pair point = pair_of(&curve->point, PLANE_ZX);
    const expr outputs[] = {point.u, point.v, expr_derivative(point.u, curve->parameter),
                            expr_derivative(point.v, curve->parameter)};
    struct tape *tape =
        tape_compile(trial->scratch, outputs, COUNT_OF(outputs), curve->parameter, visit->values);
    double least_share = curve->law.minimum.number / curve->feed.rate.number;
    for (int i = 0; i < LOAD_SAMPLES && stroke; i++) {
        double share = (i + 0.5) / LOAD_SAMPLES;
        double at[COUNT_OF(outputs)];
        if (!tape_run(tape, curve->from.number + share * (curve->to.number - curve->from.number),
                      at))
            continue;
        stroke = stroke_near(stroke, last, (vector){at[1], 0, at[0]}, curve->tolerance);
        double sine = fabs(at[2]) / hypot(at[2], at[3]);
        if (!(sine > least_share))
            continue;
        loads_add(loads, stroke->feed / (stroke->state.rpm > 0 ? stroke->state.rpm : 1) / sine);
    }
}

static void measure_load(struct trial *trial, const struct visit *visit,
                         const struct lathe_design *design) {
    struct loads loads = {0};
    uint32_t done = 0;
    for (size_t i = 0; i < trial->exact.count; i++) {
        const struct statement *statement = &trial->exact.items[i];
        if (statement->kind == STATEMENT_CURVE && is_on_contour(design, statement->origin) &&
            statement->origin > done) {
            add_loads(trial, visit, statement, &loads);
            done = statement->origin;
        }
    }
    operation_record(trial->context->arena, visit->operation, "load_cv", loads_spread(loads));
}

bool check_turn(struct trial *trial, const struct visit *visit) {
    const struct lathe_design *design = lathe_design_of(visit->operation);
    if (design->work != LATHE_TURN)
        return true;
    bool sound =
        !(expr_evaluate(design->nose, visit->values) > 0 || design->is_finished_by_cycle) ||
        measure_nose(trial, visit, design);
    if (trial->is_nominal && !operation_measurement(visit->operation, "load_cv"))
        measure_load(trial, visit, design);
    return sound;
}
