/* Plans equal steps, the shortest loop that there is. With n steps of the share u of its range, a
 * curve P lies within |P''| / (8 n^2) of its chords, so the count follows from a bound of P''. The
 * formula itself often gives one that holds for all values. Else it is fitted to the instances. */
#include <math.h>

#include "ir/expr/algebra.h"
#include "ir/regression.h"
#include "pass/step/certify.h"
#include "pass/step/stepper.h"

enum {
    GRID = 512,
    LONGEST_BOUND = 40, /* in terms */
    LONGEST_SHIFT = 48,
    LONGEST_FORMULA = 96,
    MOST_ATTEMPTS = 4,
    MOST_RAISES = 8,
    MOST_STEPS = 20000
};

/* Of the count: for values between the instances, and for what a rehearsal has just missed by. */
static const double fitting_margin = 1.03, attempt_margin = 1.01;
/* Of a count that can be neither proved nor refuted: with more room, a proof is easier. */
static const double unproved_margin = 1.2;
/* A formula that holds for all values, or a plain number, is worth this many moves more. */
static const double plainness_bonus = 1.12;
/* Where halving the grid makes the bound grow by more, the curve has a corner. */
static const double smooth_growth = 1.1;
/* Points off the curve make its formula longer, which is worth it if they save this many moves. */
static const double straddling_gain = 1.2;
static const double widest_kink = 0.4, widest_arc = 90; /* degrees */

/* Of |value| over the curve's range, whatever the other variables are. NaN if none is known. */
static expr magnitude(const struct stepper *stepper, expr value) {
    const struct curve *curve = &stepper->curve;
    const struct node *node = value.node;
    if (expr_has_kind(value, OPERATOR_NEGATE))
        return magnitude(stepper, node->left);
    if (!expr_uses(value, curve->parameter) && !expr_has_kind(value, OPERATOR_MULTIPLY))
        return step_is_never_negative(stepper, value) ? value : expr_abs(value);
    if (node->variable)
        return expr_max(magnitude(stepper, curve->from), magnitude(stepper, curve->to));
    if (node->kind == OPERATOR_SIN || node->kind == OPERATOR_COS)
        return expr_number(1);
    if (node->kind == OPERATOR_DIVIDE && !expr_uses(node->right, curve->parameter))
        return expr_divide(magnitude(stepper, node->left), expr_abs(node->right));
    if (node->kind == OPERATOR_POWER && !node->right.node && node->right.number >= 0)
        return expr_binary(OPERATOR_POWER, magnitude(stepper, node->left), node->right);
    if (node->kind < OPERATOR_ADD || node->kind > OPERATOR_MULTIPLY)
        return expr_number(NAN);
    return expr_binary(node->kind == OPERATOR_MULTIPLY ? OPERATOR_MULTIPLY : OPERATOR_ADD,
                       magnitude(stepper, node->left), magnitude(stepper, node->right));
}

/* A derivative takes no notice of corners and steps. */
static bool is_smooth(expr value, const struct variable *parameter) {
    const struct node *node = value.node;
    if (!expr_uses(value, parameter) || node->variable)
        return true;
    bool is_plain = node->kind <= OPERATOR_DIVIDE || node->kind == OPERATOR_SIN ||
                    node->kind == OPERATOR_COS || node->kind == OPERATOR_POWER;
    return is_plain && is_smooth(node->left, parameter) && is_smooth(node->right, parameter);
}

/* Then the shortest loop will do. */
static bool only_roughs(const struct stepper *stepper) {
    return stepper->statement->role == ROLE_ROUGH;
}

static bool is_short(const struct stepper *stepper, size_t most_terms) {
    size_t terms = 0;
    for (size_t i = 0; i < stepper->axis_count; i++)
        terms += expr_size(stepper->curve.point.value[stepper->axes[i]]);
    return terms <= most_terms;
}

static bool has_short_bend(const struct stepper *stepper) {
    size_t terms = 0;
    for (size_t i = 0; i < stepper->axis_count && is_short(stepper, LONGEST_SHIFT); i++)
        terms += expr_size(step_derivative(
            stepper, step_derivative(stepper, stepper->curve.point.value[stepper->axes[i]])));
    return terms > 0 && terms <= LONGEST_FORMULA;
}

static expr bound_by_formula(const struct stepper *stepper) {
    expr squares = expr_number(0);
    expr last = squares;
    double factor = 1;
    size_t count = 0;
    for (size_t i = 0; i < stepper->axis_count; i++) {
        expr value = stepper->curve.point.value[stepper->axes[i]];
        if (!is_short(stepper, LONGEST_FORMULA) || !is_smooth(value, stepper->curve.parameter))
            return expr_number(NAN);
        expr size = magnitude(stepper, step_derivative(stepper, step_derivative(stepper, value)));
        factor = count ? factor : step_factor_of(size);
        squares = expr_add(squares, expr_square(expr_divide(size, expr_number(factor))));
        last = expr_is(size, 0) ? last : size;
        count += !expr_is(size, 0);
    }
    expr bound = count == 1 ? last : expr_scale(expr_sqrt(squares), factor);
    return expr_size(bound) <= LONGEST_BOUND ? bound : expr_number(NAN);
}

static struct position point_at(const struct curve_trace *trace, enum crowding crowding,
                                double share) {
    struct position point = share <= 0 ? trace->start : trace->end;
    double way = step_crowd(crowding, expr_number(share)).number;
    if (share > 0 && share < 1 &&
        !curve_trace_at(trace, trace->from + way * (trace->to - trace->from), &point))
        point.axis[AXIS_X] = NAN;
    return point;
}

/* The greatest part of P'' that stands across the curve, from the sags of a grid's chords. */
static double bend_on_grid(const struct curve_trace *trace, enum crowding crowding, int steps) {
    struct position last = trace->start;
    struct position middle = point_at(trace, crowding, 1.0 / steps);
    double sag = 0;
    for (int i = 2; i <= steps; i++) {
        struct position next = point_at(trace, crowding, (double)i / steps);
        sag = isnan(next.axis[AXIS_X]) ? INFINITY
                                       : fmax(sag, position_height(&middle, &last, &next, NULL));
        last = middle;
        middle = next;
    }
    return 2 * sag * steps * steps;
}

/* By instance. NULL if one has no bound. */
static double *sample_bends(const struct stepper *stepper, enum crowding crowding) {
    double *bends = NEW_ARRAY(stepper->scratch, double, stepper->instances.count);
    for (size_t i = 0; i < stepper->instances.count; i++) {
        const struct curve_trace *trace = &stepper->instances.items[i].trace;
        bends[i] = bend_on_grid(trace, crowding, GRID);
        if (!isfinite(bends[i]) ||
            bends[i] > smooth_growth * bend_on_grid(trace, crowding, GRID / 2) + stepper->limit)
            return NULL;
    }
    return bends;
}

static double as_written(const struct stepper *stepper, expr value) {
    return expr_evaluate(value, stepper->instances.items[0].values);
}

struct equal_planner {
    const struct stepper *stepper;
    double allowed;
    expr formula_bound;
    const double *bends[CROWDING_COUNT];
};

static expr rounded_up(expr value) {
    double factor = step_factor_of(value);
    return factor > 1 ? expr_scale(expr_divide(value, expr_number(factor)), ceil(factor)) : value;
}

static double count_factor(const struct equal_planner *planner, const struct loop_plan *plan,
                           double stretch) {
    return stretch * stretch / ((plan->straddles ? 16 : 8) * planner->allowed);
}

/* The square of a count that holds for all values. NaN if the formula gives none. */
static expr count_by_formula(const struct equal_planner *planner, const struct loop_plan *plan,
                             double stretch) {
    return plan->crowding ? expr_number(NAN)
                          : rounded_up(expr_scale(planner->formula_bound,
                                                  count_factor(planner, plan, stretch)));
}

static expr whole_count(const struct loop_plan *plan, expr root) {
    return expr_unary(OPERATOR_TRUNCATE,
                      expr_offset(root, 1 + plan->straddles * 2 * STEP_END_TRIM));
}

/* The square of the count, before it is made whole. NaN if there is no bound. */
static expr square_of_count(const struct equal_planner *planner, const struct loop_plan *plan,
                            double stretch) {
    const struct stepper *stepper = planner->stepper;
    const double *bends = planner->bends[plan->crowding];
    double factor = count_factor(planner, plan, stretch);
    expr proved = count_by_formula(planner, plan, stretch);
    if (!bends)
        return proved;
    size_t count = stepper->instances.count;
    struct observation *needs = NEW_ARRAY(stepper->scratch, struct observation, count);
    double least = INFINITY;
    double greatest = 0;
    factor *= stepper->is_constant ? 1 : fitting_margin * fitting_margin;
    for (size_t i = 0; i < count; i++) {
        needs[i] = (struct observation){stepper->instances.items[i].values, bends[i] * factor};
        least = fmin(least, needs[i].quantity);
        greatest = fmax(greatest, needs[i].quantity);
    }
    struct regression fit =
        regress(stepper->scratch, stepper->options->program, needs, count, needs[0].quantity / 20);
    expr fitted = expr_offset(fit.sum, ceil(fmax(fit.highest, least - fit.least_sum)));
    double enough = plainness_bonus * plainness_bonus * as_written(stepper, fitted);
    if (greatest <= enough || only_roughs(stepper))
        return expr_number(greatest);
    return as_written(stepper, proved) <= enough ? proved : fitted;
}

/* Gives the plan its count. Returns the moves of the part as written; 0 if they are over `most`, or
 * miss the curve. */
static size_t count_chords(const struct equal_planner *planner, struct loop_plan *plan,
                           double most) {
    const struct stepper *stepper = planner->stepper;
    double stretch = 1;
    for (int attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
        expr root = expr_sqrt(square_of_count(planner, plan, stretch));
        plan->count = whole_count(plan, root);
        plan->stretch = stretch;
        double moves = as_written(stepper, plan->count);
        if (!(moves <= fmin(most, MOST_STEPS)))
            return 0;
        double excess =
            step_rehearse(stepper, plan, 0, stepper->instances.count).error / planner->allowed;
        if (excess <= 1)
            return (size_t)moves; /* The bound has missed a narrow feature, and may miss it in other
                                     places too. */
        if (excess > 1.5)
            return 0;
        stretch *= attempt_margin * sqrt(excess);
    }
    return 0;
}

/* Raises the count until it is proved for all values. False if that takes too many moves. */
static bool certify_chords(const struct equal_planner *planner, struct loop_plan *plan,
                           double most) {
    const struct stepper *stepper = planner->stepper;
    double stretch = plan->stretch;
    for (int attempt = 0; attempt < MOST_RAISES; attempt++) {
        expr square = square_of_count(planner, plan, stretch);
        expr root = expr_sqrt(square);
        plan->count = whole_count(plan, root);
        if (!(as_written(stepper, plan->count) <= fmin(most, MOST_STEPS)))
            return false;
        if (expr_same(square, count_by_formula(planner, plan, stretch)))
            return true;
        expr least = expr_is_constant(root) && !plan->straddles ? plan->count : root;
        double excess = step_certify_equal(stepper, plan, least, planner->allowed, NULL);
        if (excess == 1)
            return true;
        if (isnan(excess) && attempt > 0)
            break;
        stretch *= isnan(excess) ? unproved_margin : excess * fitting_margin;
    }
    return false;
}

static bool plan_chords(struct equal_planner *planner, struct loop_plan *best, double few,
                        double most) {
    const struct stepper *stepper = planner->stepper;
    planner->formula_bound = bound_by_formula(stepper);
    size_t fewest = 0;
    /* A rotary axis may be fed by inverse time, whose word cannot hold a very short step. */
    bool may_crowd = stepper->axes[stepper->axis_count - 1] < AXIS_A;
    for (enum crowding crowding = CROWD_NOWHERE; crowding < (may_crowd ? CROWDING_COUNT : 1);
         crowding++) {
        if (!stepper->has_unseen_instances)
            planner->bends[crowding] = sample_bends(stepper, crowding);
        bool may_straddle = !crowding && !only_roughs(stepper) && !step_measures_arcs(stepper) &&
                            has_short_bend(stepper);
        for (int straddles = 0; straddles <= may_straddle; straddles++) {
            struct loop_plan plan = {
                .form = LOOP_EQUAL, .crowding = crowding, .straddles = straddles};
            size_t moves =
                count_chords(planner, &plan, fewest ? (double)fewest / plainness_bonus : most);
            if (!moves)
                continue;
            *best = plan;
            fewest = moves;
            if ((double)moves <= (may_straddle && !straddles ? few / straddling_gain : few))
                return true;
        }
    }
    return fewest > 0;
}

/* Whether the arcs meet smoothly. `sags` is widened to hold theirs, which are positive in a left
 * turn.
 */
static bool arcs_are_fair(const struct stepper *stepper, const struct curve_trace *trace,
                          double count, struct interval *sags) {
    enum axis x = stepper->axes[0];
    enum axis y = stepper->axes[1];
    double heading = 0;
    for (size_t i = 0; (double)i < count; i++) {
        vector points[3];
        for (size_t k = 0; k < COUNT_OF(points); k++) {
            struct position at =
                point_at(trace, CROWD_NOWHERE, ((double)i + (double)k / 2) / count);
            points[k] = (vector){at.axis[x], at.axis[y], 0};
        }
        vector in = vector_subtract(points[1], points[0]);
        vector out = vector_subtract(points[2], points[1]);
        vector chord = vector_add(in, out);
        double half_sweep = to_degrees(atan2(vector_turn(in, out), vector_dot(in, out)));
        double direction = to_degrees(atan2(chord.y, chord.x));
        if (!(fabs(half_sweep) <= widest_arc / 2) ||
            (i > 0 && fabs(remainder(direction - half_sweep - heading, 360)) > widest_kink))
            return false;
        heading = direction + half_sweep;
        double sag = vector_length(chord) / 2 * tan(to_radians(half_sweep) / 2);
        *sags = (struct interval){fmin(sags->low, sag), fmax(sags->high, sag)};
    }
    return true;
}

static bool certify_arcs(const struct stepper *stepper, struct loop_plan *plan, double allowed,
                         double most) {
    for (int attempt = 0; attempt < MOST_RAISES && plan->count.number <= most; attempt++) {
        double excess = step_certify_equal(stepper, plan, plan->count, allowed, NULL);
        if (excess == 1) {
            double least_sag = stepper->curve.tolerance / 4;
            plan->bend *=
                plan->bend && step_certify_bend(stepper, plan->bend, plan->count.number, least_sag);
            return true;
        }
        if (isnan(excess) && attempt > 0)
            break;
        plan->count.number =
            ceil(plan->count.number * (isnan(excess) ? unproved_margin : excess * attempt_margin));
    }
    return false;
}

/* An arc's error falls with the cube of the count, so one count serves all values. */
static bool plan_arcs(const struct equal_planner *planner, struct loop_plan *plan, double most) {
    const struct stepper *stepper = planner->stepper;
    if (stepper->has_unseen_instances || stepper->has_singular_end ||
        !sample_bends(stepper, CROWD_NOWHERE))
        return false;
    double allowed = (planner->allowed - STEP_RADIUS_ROUNDING * stepper->options->resolution) /
                     (stepper->is_constant ? 1 : pow(fitting_margin, 3));
    for (size_t count = 2; (double)count <= most; count += 1 + count / 16) {
        struct interval sags = {INFINITY, -INFINITY};
        bool are_fair = true;
        for (size_t i = 0; i < stepper->instances.count && are_fair; i++)
            are_fair =
                arcs_are_fair(stepper, &stepper->instances.items[i].trace, (double)count, &sags);
        double clear_sag = stepper->curve.tolerance;
        *plan = (struct loop_plan){.form = LOOP_EQUAL_ARCS,
                                   .count = expr_number((double)count),
                                   .sag = step_tidy(allowed),
                                   .bend = (sags.low > clear_sag) - (sags.high < -clear_sag)};
        if (are_fair && step_rehearse(stepper, plan, 0, stepper->instances.count).error <= allowed)
            return certify_arcs(stepper, plan, allowed * pow(fitting_margin, 3), most);
    }
    return false;
}

bool step_plan_equal(const struct stepper *stepper, size_t fewest, struct loop_plan *plan) {
    const struct curve *curve = &stepper->curve;
    struct equal_planner planner = {.stepper = stepper,
                                    .allowed = stepper->limit - stepper->rounding};
    if (curve->law.kind == FEED_LAW_CURVATURE ||
        (step_measures_arcs(stepper) && (!stepper->is_planar || stepper->has_singular_end)))
        return false;
    /* A loop that tries its steps is some 16 lines longer, and far more with an offset. Where a
     * curve is one piece of a longer operation, that counts for more than the moves do. */
    bool is_piece = stepper->options->program->kind == MACHINE_LATHE || curve->law.side != SIDE_ON;
    bool arcs = curve->fit == FIT_ARCS && stepper->is_planar;
    double few = step_few_moves(stepper, fewest);
    double most = only_roughs(stepper) ? 4 * few : is_piece ? 2 * few : few;
    /* Arcs that the control fits are about as few as those of a flat program. */
    if (arcs && is_short(stepper, LONGEST_SHIFT))
        most = fmin(few, 1.5 * (double)step_arcs(stepper).count + 3);
    if (!step_is_smooth(stepper, arcs))
        return false;
    return arcs ? plan_arcs(&planner, plan, most)
                : plan_chords(&planner, plan, few, most) &&
                      certify_chords(&planner, plan, unproved_margin * most);
}

static double longest_step(const struct stepper *stepper) {
    double range = INFINITY;
    for (size_t i = 0; i < stepper->instances.count; i++)
        range = fmin(range, fabs(stepper->instances.items[i].trace.to -
                                 stepper->instances.items[i].trace.from));
    double step = step_tidy(range);
    for (; range / step < MOST_STEPS; step = step_tidy(0.9 * step)) {
        expr steps = expr_divide(expr_abs(expr_subtract(stepper->curve.to, stepper->curve.from)),
                                 expr_number(step));
        struct loop_plan plan = {.form = LOOP_EQUAL, .count = expr_unary(OPERATOR_CEIL, steps)};
        if (step_rehearse(stepper, &plan, 0, stepper->instances.count).error <=
            stepper->limit - stepper->rounding)
            break;
    }
    return step;
}

static bool check_given(const struct stepper *stepper, const struct loop_plan *plan) {
    const struct curve *curve = &stepper->curve;
    double allowed = stepper->limit - stepper->rounding;
    for (size_t i = 0; i < stepper->instances.count; i++) {
        const struct curve_instance *instance = &stepper->instances.items[i];
        double step = expr_evaluate(curve->step, instance->values);
        double steps = expr_evaluate(plan->count, instance->values);
        if (!(steps >= 1 && steps <= MOST_STEPS))
            return diagnose_error(
                stepper->options->context, stepper->statement->span,
                "a step of %g makes %.0f moves%s, and 1 to %d are allowed; choose "
                "another",
                step, steps, instance->when, MOST_STEPS);
        double error = step_rehearse(stepper, plan, i, 1).error;
        if (error > allowed)
            return diagnose_error(
                stepper->options->context, stepper->statement->span,
                "with a step of %g the moves miss the curve by %.4f mm or more%s, and the "
                "tolerance is %g; take a step of %g or less, or leave it out",
                step, error + stepper->rounding, instance->when, curve->tolerance,
                longest_step(stepper));
    }
    return true;
}

/* The bound errs on the safe side, so where it fails, the steps are measured there. */
static bool certify_given(const struct stepper *stepper, const struct loop_plan *plan) {
    const struct answer *refutation = NULL;
    if (step_is_smooth(stepper, false) &&
        step_certify_equal(stepper, plan, plan->count, stepper->limit - stepper->rounding,
                           &refutation) == 1)
        return true;
    step_rest_on_samples(stepper);
    struct curve_instance instance;
    struct stepper there = *stepper;
    there.instances = (instance_list){&instance, 1, 1};
    return !refutation ||
           (step_instance_at(stepper, refutation, &instance) && check_given(&there, plan));
}

bool step_plan_given(const struct stepper *stepper, struct loop_plan *plan) {
    const struct curve *curve = &stepper->curve;
    expr range = expr_subtract(curve->to, curve->from);
    expr size = step_is_never_negative(stepper, range) ? range : expr_abs(range);
    /* A step that divides the range must not give one more for rounding's sake. */
    expr count = expr_offset(expr_divide(size, curve->step), 1 - STEP_COUNT_SLACK);
    *plan = (struct loop_plan){.form = LOOP_EQUAL, .count = expr_unary(OPERATOR_TRUNCATE, count)};
    return check_given(stepper, plan) && certify_given(stepper, plan);
}

void step_guard_given(const struct stepper *stepper, const struct loop_plan *plan,
                      struct emitter *out) {
    if (!stepper->has_unseen_instances)
        return;
    expr room =
        expr_scale(expr_square(plan->count), step_tidy(8 * (stepper->limit - stepper->rounding)));
    expr misses = expr_greater(bound_by_formula(stepper), room);
    bool is_usable = isfinite(as_written(stepper, bound_by_formula(stepper)));
    for (size_t i = 0; i < stepper->instances.count; i++)
        is_usable &= expr_evaluate(misses, stepper->instances.items[i].values) == 0;
    if (!is_usable) {
        diagnose_warning(stepper->options->context, stepper->statement->span,
                         "this step is measured only for the curve as it is written; give each "
                         "'param' a range, so that all its values are");
        misses = expr_greater(stepper->curve.step, expr_number(longest_step(stepper)));
    }
    if (!misses.node)
        return;
    emit_alarm_if(out, misses, "the step is too long");
    step_note_guard(stepper);
}
