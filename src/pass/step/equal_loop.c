/* Writes the loop of equal steps. It counts in whole numbers, so it ends where the curve does. */
#include "ir/expr/algebra.h"
#include "pass/step/trial_step.h"

struct equal_loop {
    struct trial_step trial;
    expr count, number; /* of steps, and of the one in hand, from 1 */
};

expr step_crowd(enum crowding crowding, expr share) {
    switch (crowding) {
    case CROWD_AT_START: return expr_square(share);
    case CROWD_AT_END: return expr_multiply(share, expr_subtract(expr_number(2), share));
    case CROWD_AT_BOTH:
        return expr_scale(
            expr_subtract(expr_number(1), expr_unary(OPERATOR_COS, expr_scale(share, 180))), 0.5);
    default: return share;
    }
}

expr step_derivative(const struct stepper *stepper, expr value) {
    const struct curve *curve = &stepper->curve;
    return expr_multiply(expr_derivative(value, curve->parameter),
                         expr_subtract(curve->to, curve->from));
}

double step_factor_of(expr value) {
    const struct node *node = value.node;
    if (expr_has_kind(value, OPERATOR_NEGATE))
        return step_factor_of(node->left);
    return expr_has_kind(value, OPERATOR_MULTIPLY) && !node->left.node ? node->left.number : 1;
}

bool step_measures_arcs(const struct stepper *stepper) {
    const struct curve *curve = &stepper->curve;
    enum machine_kind kind = stepper->options->program->kind;
    bool needs_curvature = kind != MACHINE_LATHE || curve->law.kind == FEED_LAW_CURVATURE;
    return !curve->visit && needs_curvature && feed_law_varies(&curve->law, kind);
}

/* The curve's parameter, so many steps before the end of the one in hand. */
static expr parameter_at(const struct equal_loop *loop, double before) {
    const struct trial_step *trial = &loop->trial;
    double trim = trial->plan->straddles ? STEP_END_TRIM : 0;
    expr share =
        expr_divide(expr_offset(loop->number, -before - trim), expr_offset(loop->count, -2 * trim));
    return expr_add(trial->from, expr_multiply(expr_subtract(trial->to, trial->from),
                                               step_crowd(trial->plan->crowding, share)));
}

static expr hold_parameter(const struct equal_loop *loop, double before) {
    const char *name = loop->trial.stepper->curve.parameter->name;
    return emit_variable(loop->trial.out, name, parameter_at(loop, before))->value;
}

/* The force on a lathe follows the slope, which is taken in the middle of the step. */
static void feed_by_slope(const struct equal_loop *loop) {
    const struct stepper *stepper = loop->trial.stepper;
    const struct curve *curve = &stepper->curve;
    if (loop->trial.is_rehearsal || curve->visit ||
        !feed_law_varies(&curve->law, stepper->options->program->kind))
        return;
    pair way = curve->tangent;
    if (expr_is(way.u, 0) && expr_is(way.v, 0))
        way = (pair){step_derivative(stepper, curve->point.value[AXIS_Z]),
                     step_derivative(stepper, curve->point.value[AXIS_X])};
    way = pair_divide(way, expr_number(step_factor_of(way.u)));
    expr share = expr_divide(expr_abs(way.u), expr_offset(pair_length(way), STEP_LEAST_DIVISOR));
    struct path_piece piece = {
        .axial_share = expr_substitute(share, curve->parameter, parameter_at(loop, 0.5))};
    step_set_feed(stepper, &piece, loop->trial.out);
}

/* Moved against P'' by half the sag, the points lie as far to one side as the chords' middles to
 * the other. */
static struct way straddling(const struct equal_loop *loop, expr parameter) {
    const struct stepper *stepper = loop->trial.stepper;
    struct way point = trial_step_point(stepper, parameter);
    for (size_t i = 0; i < stepper->axis_count && loop->trial.plan->straddles; i++) {
        expr value = stepper->curve.point.value[stepper->axes[i]];
        expr bend = expr_substitute(step_derivative(stepper, step_derivative(stepper, value)),
                                    stepper->curve.parameter, parameter);
        point.along[i] = expr_subtract(point.along[i],
                                       expr_divide(bend, expr_scale(expr_square(loop->count), 16)));
    }
    return point;
}

/* The circle through the step's ends and middle gives the arc, or the curvature for the feed. */
static void step_by_circle(struct equal_loop *loop) {
    struct trial_step *trial = &loop->trial;
    struct way middle = trial_step_reach(trial, hold_parameter(loop, 0.5));
    for (size_t i = 0; i < 2; i++)
        middle.along[i] =
            emit_variable(trial->out, trial_step_name(trial, "middle", i), middle.along[i])->value;
    trial_step_reach(trial, hold_parameter(loop, 0));
    trial_step_fit_circle(trial, middle);
    struct way point = trial_step_advance(trial);
    struct path_piece piece = {.curvature = trial->curvature, .flat_curvature = expr_number(1)};
    for (size_t i = 0; i < 2; i++)
        if (trial->stepper->axes[i] == AXIS_Z)
            piece.axial_share = expr_divide(expr_abs(trial->chord.along[i]), trial->length);
    if (!loop->trial.is_rehearsal)
        step_set_feed(trial->stepper, &piece, trial->out);
    if (trial->plan->form == LOOP_EQUAL_ARCS)
        trial_step_cut_arc(trial, point);
    else
        trial_step_cut_line(trial, point);
}

void step_emit_equal_loop(const struct stepper *stepper, const struct loop_plan *plan,
                          bool is_rehearsal, struct emitter *out) {
    const struct curve *curve = &stepper->curve;
    struct equal_loop loop = {.trial = {.stepper = stepper,
                                        .plan = plan,
                                        .out = out,
                                        .is_rehearsal = is_rehearsal,
                                        .from = curve->from,
                                        .to = curve->to}};
    bool by_circle =
        plan->form == LOOP_EQUAL_ARCS ||
        (step_measures_arcs(stepper) && stepper->is_planar && !stepper->has_singular_end);
    /* The end is never moved, and the formula may have no value there. */
    bool ends_apart = plan->straddles || stepper->has_singular_end;
    loop.count = emit_hold(out, "steps", plan->count);
    if (by_circle)
        trial_step_begin(&loop.trial);
    struct variable *number = emit_variable(out, "step", expr_number(1));
    loop.number = number->value;
    bool skips_end = ends_apart || (curve->visit && !is_rehearsal);
    emit_while(
        out, expr_binary(skips_end ? OPERATOR_LESS : OPERATOR_LESS_EQUAL, loop.number, loop.count),
        "curve, in equal steps");
    if (by_circle) {
        step_by_circle(&loop);
    } else {
        expr parameter = hold_parameter(&loop, 0);
        if (!step_measures_arcs(stepper))
            feed_by_slope(&loop);
        trial_step_cut_line(&loop.trial, straddling(&loop, parameter));
    }
    emit_end_count(out, number);
    if (ends_apart && (is_rehearsal || !curve->visit)) {
        struct way end = {{{0}}};
        for (size_t i = 0; i < stepper->axis_count; i++)
            end.along[i] = curve->end.value[stepper->axes[i]];
        trial_step_cut_line(&loop.trial, end);
    }
}
