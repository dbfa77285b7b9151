/* How either loop takes a step that it has measured. */
#include "pass/step/trial_step.h"

void trial_step_begin(struct trial_step *trial) {
    const struct stepper *stepper = trial->stepper;
    for (size_t i = 0; i < stepper->axis_count; i++)
        trial->point[i] = emit_variable(trial->out, trial_step_name(trial, "last", i),
                                        stepper->curve.start.value[stepper->axes[i]]);
}

struct way trial_step_advance(const struct trial_step *trial) {
    struct way point = {{{0}}};
    for (size_t i = 0; i < trial->stepper->axis_count; i++) {
        point.along[i] = trial->point[i]->value;
        emit_assign(trial->out, trial->point[i], expr_add(point.along[i], trial->chord.along[i]));
    }
    return point;
}

static void cut(const struct trial_step *trial, struct move move, struct way point) {
    const struct stepper *stepper = trial->stepper;
    move.plane = stepper->plane;
    for (size_t i = 0; i < stepper->axis_count; i++)
        target_set(&move.to, stepper->axes[i], point.along[i]);
    if (trial->is_rehearsal)
        emit(trial->out, (struct statement){.kind = STATEMENT_MOVE, .move = move});
    else
        step_arrive(stepper, move, trial->out);
}

void trial_step_cut_line(const struct trial_step *trial, struct way point) {
    cut(trial, (struct move){.motion = MOTION_LINE}, point);
}

static void cut_round(const struct trial_step *trial, struct way point, int bend) {
    const expr *chord = trial->chord.along;
    struct move move = {.motion = bend > 0 ? MOTION_CCW : MOTION_CW,
                        .arc = {.centre_form = CENTRE_RELATIVE, .has_radius = true}};
    move.arc.radius = expr_divide(expr_number(bend), trial->curvature);
    move.arc.centre[trial->stepper->axes[0]] =
        expr_divide(expr_subtract(chord[0], expr_multiply(chord[1], trial->reach)), expr_number(2));
    move.arc.centre[trial->stepper->axes[1]] =
        expr_divide(expr_add(chord[1], expr_multiply(chord[0], trial->reach)), expr_number(2));
    cut(trial, move, point);
}

void trial_step_cut_arc(const struct trial_step *trial, struct way point) {
    if (trial->plan->bend) {
        cut_round(trial, point, trial->plan->bend);
        return;
    }
    emit_if(trial->out, expr_binary(OPERATOR_EQUAL, trial->sag, expr_number(0)));
    trial_step_cut_line(trial, point);
    emit_mark(trial->out, STATEMENT_ELSE);
    emit_if(trial->out, expr_greater(trial->sag, expr_number(0)));
    cut_round(trial, point, 1);
    emit_mark(trial->out, STATEMENT_ELSE);
    cut_round(trial, point, -1);
    emit_mark(trial->out, STATEMENT_END_IF);
    emit_mark(trial->out, STATEMENT_END_IF);
}
