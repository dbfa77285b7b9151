/* Traces a curve by halving its range. Bounds (interval.h) find what probes would miss. */
#include "ir/path/curve_trace.h"

#include <math.h>

#include "ir/expr/algebra.h"

static const double nudge_share = 1e-8;  /* of the span, to pass a point without a value */
static const double last_digits = 1e-15; /* of a double, as a share of it */

/* Not a power of two, so that the probes of a periodic curve do not all agree. */
enum { FIRST_CELLS = 23, MOST_BOUNDED_DEPTH = 40 };

struct curve_tracer {
    struct context *context;
    struct arena *arena;
    const struct curve *curve;
    struct curve_place place;
    struct curve_trace *trace;
    double finest; /* the least step of the parameter that doubles can take */
    size_t bounds_left;
};

bool curve_trace_at(const struct curve_trace *trace, double parameter, struct position *point) {
    *point = parameter == trace->from ? trace->start : trace->end;
    if (parameter == trace->from || parameter == trace->to)
        return true;
    point->parameter = parameter;
    if (tape_run(trace->tape, parameter, point->axis))
        return true;
    /* A lone 0/0, or the root of a rounding error, is no fault of the curve. */
    double nudge = nudge_share * (trace->to - trace->from);
    double share = (parameter - trace->from) / (trace->to - trace->from);
    return tape_run(trace->tape, parameter + (share < 0.5 ? nudge : -nudge), point->axis);
}

static double tidy(double parameter) {
    return round(parameter * 1e6) / 1e6 + 0.0;
}

static bool refuse_pole(const struct curve_tracer *tracer, double parameter) {
    return diagnose_error(tracer->context, tracer->place.span,
                          "the curve has a pole at %s = %g%s; end its range before that value",
                          tracer->curve->parameter->name, tidy(parameter), tracer->place.when);
}

/* Narrows down where the curve stops being defined. */
static bool refuse_undefined(const struct curve_tracer *tracer, double good, double bad) {
    struct position point;
    for (int i = 0; i < 50; i++)
        *(curve_trace_at(tracer->trace, (good + bad) / 2, &point) ? &good : &bad) =
            (good + bad) / 2;
    return diagnose_error(tracer->context, tracer->place.span,
                          "the curve is undefined from %s = %g on%s: a root, logarithm or division "
                          "has no value there; shorten its range",
                          tracer->curve->parameter->name, tidy(bad), tracer->place.when);
}

static bool probe(const struct curve_tracer *tracer, double parameter, struct position *point) {
    if (!curve_trace_at(tracer->trace, parameter, point))
        return refuse_undefined(tracer, LIST_LAST(&tracer->trace->points).parameter, parameter);
    return true;
}

/* How far the curve can stray from its chord between two parameters, at most. */
static double hidden_height(struct curve_tracer *tracer, double from, double to) {
    struct bounds bounds[AXIS_COUNT];
    tape_bound(tracer->trace->tape, fmin(from, to), fmax(from, to), bounds);
    double height = 0;
    for (size_t i = 0; i < AXIS_COUNT; i++)
        height =
            fmax(height, fmin(bounds[i].value.high - bounds[i].value.low,
                              (bounds[i].slope.high - bounds[i].slope.low) * fabs(to - from) / 4));
    return height;
}

static bool is_far_out(const struct position *point) {
    return position_size(point) > FARTHEST_CUT;
}

/* The parameter can be divided no further. A root's steep flank keeps closing in as the step
 * shrinks, and a jump does not. */
static bool check_gap(const struct curve_tracer *tracer, const struct position *a,
                      const struct position *b) {
    const struct curve_trace *trace = tracer->trace;
    double gap = position_distance(a, b);
    if (gap <= tracer->curve->tolerance / 4)
        return true;
    double reach = copysign(1e5 * tracer->finest, trace->to - trace->from);
    struct position before = *a;
    struct position after = *b;
    if (fabs(a->parameter - trace->from) > fabs(reach))
        curve_trace_at(trace, a->parameter - reach, &before);
    if (fabs(b->parameter - trace->to) > fabs(reach))
        curve_trace_at(trace, b->parameter + reach, &after);
    double flanks = position_distance(&before, a) + position_distance(b, &after);
    if (flanks > gap)
        return gap < 1 || refuse_pole(tracer, a->parameter);
    if (a->parameter == trace->from || b->parameter == trace->to)
        return diagnose_error(
            tracer->context, tracer->place.span,
            "the path jumps by %.4g mm at the curve's end, %s = %g%s; stop short of it, "
            "or keep the factor of a root there away from 0",
            gap, tracer->curve->parameter->name, tidy(a->parameter), tracer->place.when);
    return diagnose_error(tracer->context, tracer->place.span,
                          "the curve jumps by %.4g mm at %s = %g%s; split it there into two curves "
                          "with a line between them",
                          gap, tracer->curve->parameter->name, tidy(a->parameter),
                          tracer->place.when);
}

static bool add_point(const struct curve_tracer *tracer, const struct position *point) {
    LIST_APPEND(tracer->arena, &tracer->trace->points, *point);
    return within_limit(tracer->context, tracer->place.span, LIMIT_MOVES,
                        tracer->trace->points.count);
}

/* Follows a pole's flank inward, without the millions of points that tracing it would take. */
static bool find_pole(struct curve_tracer *tracer, double from, double to, int depth,
                      double *pole) {
    struct position point;
    *pole = (from + to) / 2;
    if (tracer->bounds_left == 0 || hidden_height(tracer, from, to) < FARTHEST_CUT)
        return false;
    tracer->bounds_left--;
    if (depth == MOST_BOUNDED_DEPTH)
        return curve_trace_at(tracer->trace, *pole, &point) && is_far_out(&point);
    double middle = *pole;
    return find_pole(tracer, from, middle, depth + 1, pole) ||
           find_pole(tracer, middle, to, depth + 1, pole);
}

/* Adds the points after `a`, up to `b`. Once bounds show that nothing hides between two points,
 * probes alone decide. `hidden` is about what bounds would show, and 0 once they have passed. */
static bool refine(struct curve_tracer *tracer, const struct position *a, const struct position *b,
                   double hidden) {
    double tolerance = tracer->curve->tolerance;
    struct position middle;
    if (fabs(b->parameter - a->parameter) <= tracer->finest)
        return check_gap(tracer, a, b) && add_point(tracer, b);
    if (!probe(tracer, (a->parameter + b->parameter) / 2, &middle))
        return false;
    double height = position_height(&middle, a, b, NULL);
    if (hidden > 0 && hidden <= tolerance && height < tolerance / 2) {
        hidden = tracer->bounds_left == 0 ? 0 : hidden_height(tracer, a->parameter, b->parameter);
        hidden = hidden <= tolerance ? 0 : fmin(hidden, 16 * tolerance);
        tracer->bounds_left -= tracer->bounds_left > 0;
    }
    /* The middle is kept, which leaves a quarter of the height. It says little where it lies near
     * one end. */
    double halves[] = {position_distance(a, &middle), position_distance(&middle, b)};
    bool is_even = fabs(halves[0] - halves[1]) < 0.3 * (halves[0] + halves[1]) + tolerance / 10;
    if (hidden == 0 && is_even && height <= 4 * TRACE_FINENESS * tolerance)
        return add_point(tracer, &middle) && add_point(tracer, b);
    return refine(tracer, a, &middle, hidden / 4) && refine(tracer, &middle, b, hidden / 4);
}

static bool set_end(const struct curve_tracer *tracer, const struct target *target,
                    const double *values, double parameter, struct position *point) {
    bool defined = isfinite(parameter);
    point->parameter = parameter;
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++) {
        if (target_has(&tracer->curve->point, axis))
            point->axis[axis] = expr_evaluate(target->value[axis], values);
        defined &= isfinite(point->axis[axis]) != 0;
    }
    return defined ||
           diagnose_error(tracer->context, tracer->place.span,
                          "the curve is undefined at its end, %s = %g%s; shorten its range",
                          tracer->curve->parameter->name, tidy(parameter), tracer->place.when);
}

bool curve_trace(struct context *context, struct arena *arena, const struct curve *curve,
                 const double *values, struct curve_place place, struct curve_trace *trace) {
    expr outputs[AXIS_COUNT] = {{0}};
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++)
        if (target_has(&curve->point, axis))
            outputs[axis] = curve->point.value[axis];
    *trace = (struct curve_trace){
        .tape = tape_compile(arena, outputs, AXIS_COUNT, curve->parameter, values),
        .from = expr_evaluate(curve->from, values),
        .to = expr_evaluate(curve->to, values)};
    struct curve_tracer tracer = {context,
                                  arena,
                                  curve,
                                  place,
                                  trace,
                                  .finest = last_digits * fmax(fabs(trace->from), fabs(trace->to)),
                                  .bounds_left = 200000};
    double pole = 0;
    if (!set_end(&tracer, &curve->start, values, trace->from, &trace->start) ||
        !set_end(&tracer, &curve->end, values, trace->to, &trace->end))
        return false;
    if (find_pole(&tracer, trace->from, trace->to, 0, &pole))
        return refuse_pole(&tracer, pole);
    add_point(&tracer, &trace->start);
    for (int i = 1; i <= FIRST_CELLS; i++) {
        struct position from = LIST_LAST(&trace->points);
        struct position to;
        double parameter = trace->from + (trace->to - trace->from) * i / FIRST_CELLS;
        if (!probe(&tracer, i == FIRST_CELLS ? trace->to : parameter, &to) ||
            !refine(&tracer, &from, &to, curve->tolerance))
            return false;
    }
    return true;
}
