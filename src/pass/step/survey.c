/* What the traces tell about a curve's shape. */
#include <math.h>

#include "base/tolerance.h"
#include "ir/expr/algebra.h"
#include "pass/step/certify.h"
#include "pass/step/stepper.h"

static const double no_turn = 1e-12;        /* the cross product of chords in line */
static const double vanishing_share = 1e-6; /* of a value's greatest */
static const double end_jump = 1e-5;        /* between a curve's end and its limit there */

enum { NEIGHBOURS = 3, ROOT_SAMPLES = 64, STRAIGHT_RATIO = 10 };

static const double least_corner_angle = 2;
static const double least_share = 1e-6; /* between stops */

bool step_is_straight(const struct stepper *stepper) {
    for (size_t i = 0; i < stepper->instances.count; i++) {
        const struct curve_trace *trace = &stepper->instances.items[i].trace;
        if (track_length(&trace->points) >
            position_distance(&trace->start, &trace->end) + ROUNDING_NOISE)
            return false;
    }
    /* A wave whose height is 0 now may be edited to more. */
    const struct curve *curve = &stepper->curve;
    for (size_t i = 0; i < stepper->axis_count && !stepper->is_constant; i++) {
        expr slope = expr_derivative(curve->point.value[stepper->axes[i]], curve->parameter);
        if (expr_uses(slope, curve->parameter))
            return false;
    }
    return true;
}

int step_bend(const struct stepper *stepper) {
    bool left = false;
    bool right = false;
    enum axis x = stepper->axes[0];
    enum axis y = stepper->axes[1];
    if (!stepper->is_planar || stepper->has_unseen_instances)
        return 0;
    for (size_t i = 0; i < stepper->instances.count; i++) {
        const track *points = &stepper->instances.items[i].trace.points;
        for (size_t k = 2; k < points->count; k++) {
            const double *a = points->items[k - 2].axis;
            const double *b = points->items[k - 1].axis;
            const double *c = points->items[k].axis;
            double turn = (b[x] - a[x]) * (c[y] - b[y]) - (b[y] - a[y]) * (c[x] - b[x]);
            left |= turn > no_turn;
            right |= turn < -no_turn;
        }
    }
    return left != right && step_certify_bend(stepper, left - right, 1, 0) ? left - right : 0;
}

static double turn_at(const track *points, size_t index) {
    if (index == 0 || index >= points->count - 1)
        return 0;
    const struct position *point = &points->items[index];
    return position_angle(point - 1, point, point, point + 1);
}

static bool is_corner(const track *points, size_t index) {
    double turn = turn_at(points, index);
    if (turn < least_corner_angle)
        return false;
    for (size_t reach = 1; reach < NEIGHBOURS; reach++)
        if (turn_at(points, index - reach) >= turn || turn_at(points, index + reach) > turn)
            return false;
    return turn > 3 * turn_at(points, index - NEIGHBOURS) &&
           turn > 3 * turn_at(points, index + NEIGHBOURS);
}

/* The roundest value of the parameter that still means the same place. */
static double rounded_parameter(const struct stepper *stepper, const struct position *corner) {
    const struct curve_trace *trace = &stepper->instances.items[0].trace;
    for (int decimals = -1; decimals < 7; decimals++) {
        double scale = pow(10, decimals);
        double parameter = round(corner->parameter * scale) / scale;
        struct position point;
        if (fabs(parameter - corner->parameter) < fabs(trace->to - trace->from) / 100 &&
            curve_trace_at(trace, parameter, &point) &&
            position_distance(&point, corner) < stepper->curve.tolerance / 5)
            return parameter;
    }
    return corner->parameter;
}

double step_share_of(const struct stepper *stepper, double parameter) {
    const struct curve_trace *trace = &stepper->instances.items[0].trace;
    return (parameter - trace->from) / (trace->to - trace->from);
}

bool step_add_stop(struct loop_plan *plan, double share, enum stop_reason kind) {
    if (plan->stop_count == MOST_STOPS || !(share > least_share && share < 1 - least_share))
        return false;
    for (size_t i = 0; i < plan->stop_count; i++)
        if (fabs(plan->stops[i].share - share) < least_share)
            return false;
    size_t place = plan->stop_count++;
    for (; place > 0 && plan->stops[place - 1].share > share; place--)
        plan->stops[place] = plan->stops[place - 1];
    plan->stops[place] = (struct stop_place){share, kind};
    return true;
}

void step_find_corners(const struct stepper *stepper, struct loop_plan *plan) {
    const track *points = &stepper->instances.items[0].trace.points;
    for (size_t i = 1; i + 1 < points->count; i++) {
        if (!is_corner(points, i))
            continue;
        if (plan->stop_count == MOST_STOPS) {
            plan->stop_count = 0;
            return;
        }
        step_add_stop(plan, step_share_of(stepper, rounded_parameter(stepper, &points->items[i])),
                      STOP_AT_CORNER);
    }
}

static double span_of(const struct stepper *stepper, const struct curve_piece *chord) {
    const struct position *points = stepper->instances.items[0].trace.points.items;
    return fabs(points[chord->last].parameter - points[chord->first].parameter);
}

void step_find_straights(const struct stepper *stepper, const piece_list *chords,
                         struct loop_plan *plan) {
    const struct position *points = stepper->instances.items[0].trace.points.items;
    for (size_t i = 1; i < chords->count; i++) {
        double before = span_of(stepper, &chords->items[i - 1]);
        double after = span_of(stepper, &chords->items[i]);
        if (fmax(before, after) < STRAIGHT_RATIO * fmin(before, after))
            continue;
        /* A little way into the straight, so that it is still one for other parameters. */
        double inward = 0.7 * fmin(before, after) * (after > before ? 1 : -1);
        double range = fabs(stepper->instances.items[0].trace.to - points[0].parameter);
        double share = step_share_of(stepper, points[chords->items[i].first].parameter);
        step_add_stop(plan, round((share + inward / range) * 1e5) / 1e5,
                      after > before ? STOP_BEFORE_STRAIGHT : STOP_AT_FEATURE);
    }
}

/* Whether a quantity that must not be negative comes near zero anywhere. At the curve's end that
 * makes the end singular, since a root magnifies the control's rounding. */
static bool nears_zero(struct stepper *stepper, expr margin) {
    bool is_near = stepper->has_unseen_instances;
    for (size_t i = 0; i < stepper->instances.count; i++) {
        const struct curve_instance *instance = &stepper->instances.items[i];
        const struct curve_trace *trace = &instance->trace;
        struct tape *tape =
            tape_compile(stepper->scratch, &margin, 1, stepper->curve.parameter, instance->values);
        double least = INFINITY;
        double greatest = 0;
        double value = 0;
        for (int k = 0; k <= ROOT_SAMPLES; k++) {
            tape_run(tape, trace->from + (trace->to - trace->from) * k / ROOT_SAMPLES, &value);
            least = fmin(least, value);
            greatest = fmax(greatest, value);
        }
        is_near |= !(least > 0.01 * greatest);
        stepper->has_singular_end |= !(value > vanishing_share * greatest);
    }
    return is_near || !step_holds(stepper, expr_greater(margin, expr_number(vanishing_share)));
}

static bool is_fractional_power(const struct stepper *stepper, expr exponent) {
    for (size_t i = 0; i < stepper->instances.count; i++) {
        double value = expr_evaluate(exponent, stepper->instances.items[i].values);
        if (value != floor(value))
            return true;
    }
    return false;
}

static expr guard_node(void *data, const struct node *node, expr left, expr right) {
    struct stepper *stepper = data;
    bool is_root = node->kind == OPERATOR_SQRT ||
                   (node->kind == OPERATOR_POWER && is_fractional_power(stepper, right));
    bool is_arc = node->kind == OPERATOR_ASIN || node->kind == OPERATOR_ACOS;
    if ((!is_root && !is_arc) || !expr_uses(left, stepper->curve.parameter))
        return expr_rebuild(node, left, right);
    expr one = expr_number(1);
    if (is_root && nears_zero(stepper, left) && !expr_is_never_negative(left))
        left = expr_abs(left);
    else if (is_arc && nears_zero(stepper, expr_subtract(one, expr_square(left))))
        left = expr_min(expr_max(left, expr_negate(one)), one);
    return expr_rebuild(node, left, right);
}

void step_guard_roots(struct stepper *stepper) {
    for (size_t i = 0; i < stepper->axis_count; i++) {
        expr *value = &stepper->curve.point.value[stepper->axes[i]];
        *value = expr_rewrite(*value, guard_node, stepper);
    }
    for (size_t i = 0; i < stepper->instances.count; i++) {
        const struct curve_trace *trace = &stepper->instances.items[i].trace;
        struct position end;
        stepper->has_singular_end |= !tape_run(trace->tape, trace->to, end.axis) ||
                                     position_distance(&end, &trace->end) > end_jump;
    }
}

bool step_is_never_negative(const struct stepper *stepper, expr value) {
    const struct program *program = stepper->options->program;
    for (size_t i = 0; i < program->parameters.count; i++)
        if (expr_same(program->parameters.items[i].variable->value, value))
            return program->parameters.items[i].has_range && program->parameters.items[i].low >= 0;
    return expr_is_never_negative(value);
}
