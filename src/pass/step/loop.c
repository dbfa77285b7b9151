/* Writes the loop in which the control steps along a curve. Each turn tries a chord, takes it if it
 * is close enough, and scales the step by what it found. The rest of the way is always divided
 * evenly, so the last step lands on the end and is no sliver. */
#include <math.h>

#include "pass/step/trial_step.h"

enum { SURVEY_STEPS = 48 };

struct curve_loop {
    struct trial_step trial;
    expr stop;        /* the next place on which a step must end */
    expr later_steps; /* after this one, up to there */
    expr flat_curvature;
};

double step_tidy(double value) {
    if (value == 0)
        return 0;
    double unit = pow(10, 2 - floor(log10(fabs(value))));
    return trunc(value * unit) / unit;
}

static expr at_place(const struct trial_step *trial, double share) {
    return expr_add(trial->from, expr_scale(expr_subtract(trial->to, trial->from), share));
}

static expr has_not_reached(const struct trial_step *trial, expr place) {
    expr range = expr_subtract(trial->to, trial->from);
    enum operator_kind test = !expr_is_constant(range) ? OPERATOR_NOT_EQUAL
                              : range.number > 0       ? OPERATOR_LESS
                                                       : OPERATOR_GREATER;
    return expr_binary(test, trial->parameter->value, place);
}

static void set_feed(const struct curve_loop *loop) {
    const struct trial_step *trial = &loop->trial;
    const struct stepper *stepper = trial->stepper;
    struct path_piece piece = {.curvature = trial->curvature,
                               .flat_curvature = loop->flat_curvature};
    for (size_t i = 0; i < stepper->axis_count; i++)
        if (stepper->axes[i] == AXIS_Z)
            piece.axial_share = expr_divide(expr_abs(trial->chord.along[i]), trial->length);
    if (!trial->is_rehearsal)
        step_set_feed(stepper, &piece, trial->out);
}

/* Points that lie outside the curve let the chords be longer. An end is never moved. */
static struct way shifted(const struct curve_loop *loop, struct way point) {
    const struct trial_step *trial = &loop->trial;
    const struct loop_plan *plan = trial->plan;
    if (plan->shift == 0 && plan->shift_share == 0)
        return point;
    struct way direction = trial->bulge;
    expr size = expr_number(plan->shift_share);
    if (trial->stepper->is_planar) {
        direction = (struct way){{expr_negate(trial->chord.along[1]), trial->chord.along[0]}};
        size =
            expr_divide(expr_offset(expr_multiply(size, trial->sag), plan->shift), trial->length);
    }
    struct variable *shift = emit_variable(trial->out, "outward shift", size);
    emit_assign_if(trial->out, expr_equal(loop->later_steps, expr_number(0)), shift,
                   expr_number(0));
    for (size_t i = 0; i < trial->stepper->axis_count; i++)
        point.along[i] = expr_add(point.along[i], expr_multiply(shift->value, direction.along[i]));
    return point;
}

static void arrive_by_arc(const struct trial_step *trial, struct way point) {
    const expr *chord = trial->chord.along;
    expr turn = expr_multiply(trial->sag, trial->length);
    emit_assign(trial->out, trial->heading[0],
                expr_subtract(chord[0], expr_multiply(turn, chord[1])));
    emit_assign(trial->out, trial->heading[1], expr_add(chord[1], expr_multiply(turn, chord[0])));
    trial_step_cut_arc(trial, point);
}

static void begin(struct trial_step *trial, expr step) {
    const struct stepper *stepper = trial->stepper;
    trial->parameter = emit_variable(trial->out, stepper->curve.parameter->name, trial->from);
    trial->step = emit_variable(trial->out, "step", step);
    trial_step_begin(trial);
}

/* The curvature law compares with the flattest and sharpest places, which follow the parameters. */
static expr survey_curvature(struct trial_step trial) {
    struct emitter *out = trial.out;
    begin(&trial, expr_divide(expr_subtract(trial.to, trial.from), expr_number(SURVEY_STEPS)));
    struct variable *least = emit_variable(out, "least curvature", expr_number(1000));
    struct variable *greatest = emit_variable(out, "greatest curvature", expr_number(0));
    expr way_left = expr_abs(expr_subtract(trial.to, trial.parameter->value));
    expr half_step = expr_divide(expr_abs(trial.step->value), expr_number(2));
    emit_while(out, expr_greater(way_left, half_step), "survey the curvature");
    trial_step_measure(&trial, LOOP_ONE_PROBE);
    expr curvature = emit_hold(out, "curvature", expr_abs(trial.curvature));
    emit_assign_if(out, expr_less(curvature, least->value), least, curvature);
    emit_assign_if(out, expr_greater(curvature, greatest->value), greatest, curvature);
    trial_step_advance(&trial);
    emit_assign(out, trial.parameter, expr_add(trial.parameter->value, trial.step->value));
    emit_mark(out, STATEMENT_END_WHILE);
    return emit_hold(out, "curvature at full feed",
                     feed_law_flat_curvature(least->value, greatest->value));
}

/* The factor is 1 where the error meets the aim, and is bounded where the curve is straight. Its
 * slope there is near the inverse of the power by which the error grows with the step. */
static expr next_step(const struct trial_step *trial) {
    bool arcs = trial->plan->form == LOOP_ARCS;
    double aim = (arcs ? 0.85 : 0.96) * trial->plan->sag;
    double growth = arcs ? 1.8 : 3;
    expr excess = expr_scale(trial->error, ceil((growth * growth - 1) / aim));
    return expr_divide(expr_scale(trial->step->value, growth),
                       expr_sqrt(expr_add(expr_number(1), excess)));
}

/* On a stop, aims at the next. A step that had to be short before it may be long after it. */
static void pass_stops(const struct curve_loop *loop) {
    const struct trial_step *trial = &loop->trial;
    const struct loop_plan *plan = trial->plan;
    struct emitter *out = trial->out;
    for (size_t i = plan->stop_count; i-- > 0;) {
        const struct stop_place *stop = &plan->stops[i];
        expr place = at_place(trial, stop->share);
        expr next = i + 1 < plan->stop_count ? at_place(trial, stop[1].share) : trial->to;
        bool is_straight = stop->kind == STOP_BEFORE_STRAIGHT;
        bool turns = stop->kind == STOP_AT_CORNER && plan->form == LOOP_ARCS;
        expr has_come = expr_equal(trial->parameter->value, place);
        if (is_straight)
            has_come = expr_and(has_come, expr_equal(loop->stop, place));
        emit_if(out, has_come);
        emit_assign(out, loop->stop.node->variable, next);
        if (is_straight)
            emit_assign(out, trial->step, expr_subtract(trial->to, trial->from));
        for (size_t axis = 0; axis < 2 && turns; axis++)
            emit_assign(out, trial->heading[axis], expr_number(0));
        emit_mark(out, STATEMENT_END_IF);
    }
}

/* A bump that moves with the parameters could lie between the probes of a long step. */
static void limit_step(const struct trial_step *trial) {
    const struct loop_plan *plan = trial->plan;
    double share = plan->widest_gap * (plan->form == LOOP_ARCS ? 4 : 2);
    if (share == 0 || share >= 1 || plan->form == LOOP_SCAN)
        return;
    expr range = expr_subtract(trial->to, trial->from);
    expr longest = expr_scale(range, share);
    longest.number = step_tidy(longest.number);
    expr is_longer = !expr_is_constant(range)
                         ? expr_greater(expr_abs(trial->step->value), expr_abs(longest))
                     : range.number > 0 ? expr_greater(trial->step->value, longest)
                                        : expr_less(trial->step->value, longest);
    emit_assign_if(trial->out, is_longer, trial->step, longest);
}

static void emit_adaptive_loop(struct curve_loop *loop) {
    struct trial_step *trial = &loop->trial;
    const struct loop_plan *plan = trial->plan;
    struct emitter *out = trial->out;
    expr first_step = expr_scale(expr_subtract(trial->to, trial->from), plan->first_step);
    begin(trial,
          expr_is_constant(first_step) ? expr_number(step_tidy(first_step.number)) : first_step);
    loop->stop = plan->stop_count
                     ? emit_variable(out, "next stop", at_place(trial, plan->stops[0].share))->value
                     : trial->to;
    for (size_t i = 0; i < 2 && plan->form == LOOP_ARCS; i++)
        trial->heading[i] =
            emit_variable(out, trial_step_name(trial, "heading", i), expr_number(0));
    emit_while(out, has_not_reached(trial, trial->to), "curve: try a step, cut it if close enough");
    pass_stops(loop);
    limit_step(trial);
    expr way_left = expr_subtract(loop->stop, trial->parameter->value);
    loop->later_steps =
        emit_hold(out, "steps left after this",
                  expr_unary(OPERATOR_TRUNCATE, expr_divide(way_left, trial->step->value)));
    emit_assign(out, trial->step, expr_divide(way_left, expr_offset(loop->later_steps, 1)));
    trial_step_measure(trial, plan->form);
    emit_if(out, expr_at_most(trial->error, expr_number(plan->sag)));
    emit_assign(out, trial->parameter,
                expr_subtract(loop->stop, expr_multiply(loop->later_steps, trial->step->value)));
    struct way point = trial_step_advance(trial);
    point = shifted(loop, point);
    set_feed(loop);
    if (plan->form == LOOP_ARCS)
        arrive_by_arc(trial, point);
    else
        trial_step_cut_line(trial, point);
    emit_mark(out, STATEMENT_END_IF);
    emit(out, (struct statement){.kind = STATEMENT_ASSIGN,
                                 .comment = N_("next step"),
                                 .assign = {trial->step->value, next_step(trial)}});
    emit_mark(out, STATEMENT_END_WHILE);
}

void step_emit_loop(const struct stepper *stepper, const struct loop_plan *plan, bool is_rehearsal,
                    struct emitter *out) {
    if (plan->form <= LOOP_EQUAL_ARCS) {
        step_emit_equal_loop(stepper, plan, is_rehearsal, out);
        return;
    }
    const struct curve *curve = &stepper->curve;
    struct curve_loop loop = {
        .trial = {.stepper = stepper, .plan = plan, .out = out, .is_rehearsal = is_rehearsal}};
    loop.trial.from = curve->from;
    loop.trial.to = emit_hold(out, "end of the curve", curve->to);
    if (curve->law.kind == FEED_LAW_CURVATURE && !is_rehearsal && !curve->visit)
        loop.flat_curvature = stepper->is_constant ? expr_number(step_flat_curvature(stepper))
                                                   : survey_curvature(loop.trial);
    emit_adaptive_loop(&loop);
}
