/* Over a step h of the share u, a curve leaves its chord by h^2/8 times its acceleration across
 * itself, and a circle through three of its points by h^3/125 times its swerve: the change of its
 * curvature, times its speed squared. Both are bounded here, over all of the curve and the ranges.
 */
#include "pass/step/certify.h"

#include <math.h>

#include "base/message.h"
#include "base/tolerance.h"
#include "ir/expr/algebra.h"
#include "ir/expr/polynomial.h"
#include "ir/proof/smooth.h"

enum { GRID = 400, LONGEST_FORMULA = 4000 };
static const double end_margin = 1e-5; /* of the range: the formulas may have no value at an end */
/* The share at each end that is left to the rehearsals, where a curve starts from a standstill or a
 * root. That feature does not move. */
static const double end_zone = 0.04;
/* The share by which the speed may change in a step, before the step could turn back. */
static const double steady_speed = 0.7;
/* A curve whose radius is less than this many tolerances has as good as a cusp. */
static const double cusp_tolerances = 8;
/* The highest bump that fits into a gap of 1, for an acceleration or a swerve of 1. */
static const double bump_by_acceleration = 1.0 / 16, bump_by_swerve = 1.0 / 192;
/* Of a step: what a curve does so near its end shows just as well a little further in. */
static const double step_margin = 0.1;
static const double standstill_order = 3;
static const double ordinary_share = 0.382; /* where no formula is likely to be special */
/* A curve that never climbs from its chord more steeply than this cannot turn back. */
static const double steepest_graph = 3;
static const double arc_error = 1.0 / 125;

/* In these, the curve's own variable stands for the share of its range. */
struct motion_along {
    expr speed, along, across;
    expr ahead, aside;     /* the velocity along and across the chord of the first instance */
    expr square_of_change; /* of the velocity: the other two together */
    expr turning;          /* radians, to the left; of a plane curve only */
};

static const struct known_place *known_of(const struct stepper *stepper) {
    return stepper->is_constant
               ? NULL
               : program_curve_facts(stepper->options->program, stepper->statement->origin);
}

static bool runs_beside(const struct stepper *stepper) {
    return stepper->is_planar && stepper->plane == stepper->curve.plane &&
           !expr_is(stepper->curve.beside.distance, 0);
}

static expr coordinate(const struct stepper *stepper, size_t axis) {
    return stepper->statement->curve->point.value[stepper->axes[axis]];
}

static expr by_share(const struct stepper *stepper, expr value) {
    return expr_derivative(value, stepper->curve.parameter);
}

static expr base_coordinate(const struct stepper *stepper, size_t axis) {
    pair base = stepper->curve.beside.base;
    return !runs_beside(stepper) ? coordinate(stepper, axis) : axis ? base.v : base.u;
}

static struct motion_along motion_of(const struct stepper *stepper) {
    const struct curve *curve = &stepper->curve;
    const struct beside *beside = &curve->beside;
    expr velocity[AXIS_COUNT] = {{0}};
    expr change[AXIS_COUNT] = {{0}};
    expr square = expr_number(0);
    expr ahead = square;
    expr areas = square;
    struct motion_along motion = {0};
    for (size_t i = 0; i < stepper->axis_count; i++) {
        expr place = expr_add(curve->from, expr_multiply(expr_subtract(curve->to, curve->from),
                                                         curve->parameter->value));
        velocity[i] = by_share(stepper, expr_without_scale(expr_substitute(
                                            base_coordinate(stepper, i), curve->parameter, place)));
        velocity[i] = expr_without_rotation(velocity[i]);
        change[i] = by_share(stepper, velocity[i]);
        square = expr_add(square, expr_square(velocity[i]));
        ahead = expr_add(ahead, expr_multiply(velocity[i], change[i]));
        motion.square_of_change = expr_add(motion.square_of_change, expr_square(change[i]));
        for (size_t k = 0; k < i; k++)
            areas = expr_add(areas, expr_square(pair_cross((pair){velocity[i], velocity[k]},
                                                           (pair){change[i], change[k]})));
    }
    square = expr_without_rotation(square);
    motion.square_of_change = expr_without_rotation(motion.square_of_change);
    motion.speed = expr_sqrt(square);
    motion.along = expr_divide(expr_without_rotation(ahead), motion.speed);
    motion.across = expr_divide(expr_sqrt(areas), motion.speed);
    if (!stepper->is_planar)
        return motion;
    const struct curve_trace *trace = &stepper->instances.items[0].trace;
    pair chord = {
        expr_number(trace->end.axis[stepper->axes[0]] - trace->start.axis[stepper->axes[0]]),
        expr_number(trace->end.axis[stepper->axes[1]] - trace->start.axis[stepper->axes[1]])};
    motion.ahead = pair_dot(chord, (pair){velocity[0], velocity[1]});
    motion.aside = pair_cross(chord, (pair){velocity[0], velocity[1]});
    motion.turning = expr_divide(expr_without_rotation(pair_cross((pair){velocity[0], velocity[1]},
                                                                  (pair){change[0], change[1]})),
                                 square);
    motion.turning = expr_without_scale(motion.turning);
    if (runs_beside(stepper)) {
        motion.speed = expr_subtract(motion.speed, expr_multiply(beside->distance, motion.turning));
        motion.along = expr_subtract(
            motion.along, expr_multiply(beside->distance, by_share(stepper, motion.turning)));
    }
    motion.across = expr_multiply(motion.turning, motion.speed);
    if (runs_beside(stepper))
        motion.square_of_change = expr_add(expr_square(motion.along), expr_square(motion.across));
    return motion;
}

static expr swerve_of(const struct stepper *stepper, const struct motion_along *motion) {
    return expr_subtract(expr_multiply(by_share(stepper, motion->turning), motion->speed),
                         expr_multiply(motion->turning, motion->along));
}

/* Lets the share run over the curve but for a margin at each end.  Returns it before crowding. */
static const struct variable *roam(const struct stepper *stepper, enum crowding crowding,
                                   double margin) {
    const struct curve *curve = &stepper->curve;
    struct facts *facts = known_of(stepper)->facts;
    struct variable *share =
        pool_add_variable(stepper->options->program->pool, VARIABLE_TEMPORARY, "share");
    facts_let_range(facts, share, expr_number(margin), expr_number(1 - margin));
    facts_follow(facts, &(struct statement){.kind = STATEMENT_ASSIGN,
                                            .assign = {curve->parameter->value,
                                                       step_crowd(crowding, share->value)}});
    return share;
}

/* Once the operation is known to rest on samples, a long search is not worth its time. */
static const struct answer *ask(const struct stepper *stepper, expr condition) {
    const struct known_place *known = known_of(stepper);
    return holds_with(known->facts, condition, known->proof->unproved ? EFFORT_BRIEF : EFFORT_FULL);
}

static expr lies_within(expr value, expr limit) {
    return expr_and(expr_at_most(value, limit), expr_at_least(value, expr_negate(limit)));
}

bool step_holds(const struct stepper *stepper, expr condition) {
    if (!known_of(stepper))
        return true;
    const struct curve *curve = &stepper->curve;
    facts_let_range(known_of(stepper)->facts, curve->parameter, curve->from, curve->to);
    return is_soon_proved(known_of(stepper)->facts, condition);
}

static bool is_workable(const struct stepper *stepper) {
    size_t terms = 0;
    for (size_t i = 0; i < stepper->axis_count; i++)
        terms += expr_size(coordinate(stepper, i));
    return terms <= LONGEST_FORMULA;
}

static enum smoothness smoothness_of(const struct stepper *stepper, bool allows_fixed_kinks) {
    expr coordinates[AXIS_COUNT];
    for (size_t i = 0; i < stepper->axis_count; i++)
        coordinates[i] = coordinate(stepper, i);
    const struct curve *curve = &stepper->curve;
    return prove_smooth(&(struct smooth_question){known_of(stepper)->facts, coordinates,
                                                  stepper->axis_count, curve->parameter,
                                                  curve->from, curve->to, allows_fixed_kinks});
}

bool step_is_smooth(const struct stepper *stepper, bool for_arcs) {
    return !known_of(stepper) ||
           smoothness_of(stepper, false) >= (for_arcs ? SMOOTH_THROUGHOUT : SMOOTH_IN_DIRECTION);
}

/* The speed changes no faster than it does on the way from a standstill at the nearer end. */
static expr starts_smoothly(const struct motion_along *motion, expr share) {
    expr from_ends = expr_multiply(share, expr_subtract(expr_number(1), share));
    return lies_within(expr_multiply(motion->along, from_ends),
                       expr_scale(motion->speed, standstill_order));
}

/* Whether no step turns back along its chord, or else is so slow that it cannot get far. An offset
 * would have to fold for that. */
static bool keeps_going(const struct stepper *stepper, const struct motion_along *motion,
                        expr count, double allowed) {
    if (runs_beside(stepper))
        return true;
    expr share = roam(stepper, CROWD_NOWHERE, end_zone)->value;
    expr steady =
        lies_within(motion->along, expr_multiply(expr_scale(count, steady_speed), motion->speed));
    expr gentle = expr_at_most(motion->square_of_change,
                               expr_square(expr_scale(expr_square(count), 8 * allowed)));
    return ask(stepper, expr_or(expr_or(steady, gentle), starts_smoothly(motion, share)))
               ->outcome == OUTCOME_PROVED;
}

double step_certify_equal(const struct stepper *stepper, const struct loop_plan *plan, expr count,
                          double allowed, const struct answer **refutation) {
    if (refutation)
        *refutation = NULL;
    if (!known_of(stepper) || !is_workable(stepper))
        return known_of(stepper) ? NAN : 1;
    struct facts *facts = known_of(stepper)->facts;
    struct motion_along motion = motion_of(stepper);
    bool arcs = plan->form == LOOP_EQUAL_ARCS;
    if (!keeps_going(stepper, &motion, count, allowed))
        return NAN;
    double margin = step_margin / expr_evaluate(count, stepper->instances.items[0].values);
    const struct variable *share = roam(stepper, plan->crowding, margin);
    expr pace = expr_derivative(step_crowd(plan->crowding, share->value), share);
    expr error = arcs ? expr_scale(swerve_of(stepper, &motion), arc_error)
                      : expr_scale(expr_multiply(motion.across, expr_square(pace)),
                                   plan->straddles ? 1.0 / 16 : 1.0 / 8);
    expr room =
        expr_scale(expr_multiply(expr_square(count), arcs ? count : expr_number(1)), allowed);
    const struct answer *answer = ask(stepper, lies_within(error, room));
    if (answer->outcome == OUTCOME_PROVED)
        return 1;
    if (answer->outcome == OUTCOME_UNKNOWN)
        return NAN;
    if (refutation)
        *refutation = answer;
    double excess = fabs(facts_value(facts, answer, expr_divide(error, room)));
    return nextafter(fmax(pow(excess, arcs ? 1.0 / 3 : 0.5), 1), INFINITY);
}

bool step_certify_bend(const struct stepper *stepper, int bend, double count, double sag) {
    if (!known_of(stepper) || !is_workable(stepper))
        return !known_of(stepper);
    struct motion_along motion = motion_of(stepper);
    roam(stepper, CROWD_NOWHERE, sag > 0 ? 0.5 / count : end_margin);
    return is_soon_proved(known_of(stepper)->facts,
                          expr_at_least(expr_scale(sag > 0 ? motion.across : motion.turning, bend),
                                        expr_number(8 * sag * count * count)));
}

/* Over the instances, and all of the curve but a margin at each end. */
static double greatest_seen(const struct stepper *stepper, expr size, double margin) {
    double greatest = 0;
    for (size_t i = 0; i < stepper->instances.count; i++) {
        const struct curve_instance *instance = &stepper->instances.items[i];
        struct tape *tape =
            tape_compile(stepper->scratch, &size, 1, stepper->curve.parameter, instance->values);
        for (int k = 0; k <= GRID; k++) {
            double value = 0;
            tape_run(tape, margin + (1 - 2 * margin) * k / GRID, &value);
            greatest = fmax(greatest, value);
        }
    }
    return greatest;
}

/* A bound of the value's size, which may be loose, since only a root of it is used. */
static double bound_size(const struct stepper *stepper, expr value, bool *is_proved) {
    expr square = expr_square(value);
    double inner = greatest_seen(stepper, square, end_zone);
    double whole = greatest_seen(stepper, square, end_margin);
    bool has_wild_end = !(whole <= 16 * inner);
    double found = has_wild_end ? inner : whole;
    roam(stepper, CROWD_NOWHERE, has_wild_end ? end_zone : end_margin);
    double least = pow(stepper->limit, 2);
    *is_proved = facts_greatest(known_of(stepper)->facts, square, least, 1, &found)->outcome ==
                 OUTCOME_PROVED;
    return sqrt(2 * found + least);
}

/* But for the ends, and the corners at which the loop stops. An offset has none. */
static bool has_no_cusp(const struct stepper *stepper, const struct motion_along *motion,
                        const struct loop_plan *plan) {
    if (runs_beside(stepper))
        return true;
    expr share = roam(stepper, CROWD_NOWHERE, end_zone)->value;
    const struct curve_trace *trace = &stepper->instances.items[0].trace;
    bool is_open = position_distance(&trace->start, &trace->end) > stepper->limit;
    expr cone = expr_offset(expr_scale(motion->ahead, steepest_graph), ACCUMULATED_NOISE);
    if (!expr_is(motion->ahead, 0) && is_open &&
        is_soon_proved(known_of(stepper)->facts, lies_within(motion->aside, cone)))
        return true;
    expr limit = expr_scale(expr_square(motion->speed), 1 / (cusp_tolerances * stepper->limit));
    expr fine = expr_or(lies_within(motion->along, limit), starts_smoothly(motion, share));
    for (size_t i = 0; i < plan->stop_count; i++)
        fine = expr_or(fine, lies_within(expr_offset(share, -plan->stops[i].share),
                                         expr_number(end_zone / 4)));
    return ask(stepper, fine)->outcome == OUTCOME_PROVED;
}

/* Whether a function or a division takes both the curve's parameter and something that varies. */
static bool mixes(const struct stepper *stepper, expr value) {
    const struct curve *curve = &stepper->curve;
    const struct node *node = value.node;
    if (!expr_uses(value, curve->parameter) || node->variable)
        return false;
    if (node->kind <= OPERATOR_MULTIPLY ||
        (node->kind == OPERATOR_DIVIDE && !expr_uses(node->right, curve->parameter)))
        return mixes(stepper, node->left) || mixes(stepper, node->right);
    expr somewhere =
        expr_add(curve->from, expr_scale(expr_subtract(curve->to, curve->from), ordinary_share));
    return !facts_is_constant(known_of(stepper)->facts,
                              expr_substitute(value, curve->parameter, somewhere));
}

/* Otherwise the parameters only scale its features, which every rehearsal meets in one place. */
static bool has_moving_features(const struct stepper *stepper) {
    for (size_t i = 0; i < stepper->axis_count; i++)
        if (mixes(stepper, base_coordinate(stepper, i)))
            return true;
    return false;
}

struct probe_limits step_probe_limits(const struct stepper *stepper, const struct loop_plan *plan) {
    struct probe_limits limits = {.gap = INFINITY};
    if (!known_of(stepper))
        return limits;
    if (!is_workable(stepper)) {
        step_rest_on_samples(stepper);
        return limits;
    }
    struct motion_along motion = motion_of(stepper);
    enum smoothness smoothness = smoothness_of(stepper, true);
    limits.needs_scan = smoothness == SMOOTH_UNPROVED || !has_no_cusp(stepper, &motion, plan);
    limits.has_moving_joints = smoothness != SMOOTH_THROUGHOUT && has_moving_features(stepper);
    /* A curve that bends one way has no bump. */
    if (!limits.needs_scan && (!has_moving_features(stepper) || step_bend(stepper)))
        return limits;
    bool is_proved = false;
    double bend =
        bound_size(stepper, limits.needs_scan ? expr_sqrt(motion.square_of_change) : motion.across,
                   &is_proved);
    limits.gap = sqrt(stepper->limit / (bump_by_acceleration * bend));
    if (stepper->is_planar && smoothness == SMOOTH_THROUGHOUT && !limits.needs_scan) {
        bool is_swerve_proved = false;
        double swerve = bound_size(stepper, swerve_of(stepper, &motion), &is_swerve_proved);
        if (is_swerve_proved || !is_proved)
            limits.gap = fmax(limits.gap, cbrt(stepper->limit / (bump_by_swerve * swerve)));
        is_proved |= is_swerve_proved;
    }
    if (!is_proved)
        step_rest_on_samples(stepper);
    return limits;
}

bool step_instance_at(const struct stepper *stepper, const struct answer *refutation,
                      struct curve_instance *instance) {
    struct program *program = stepper->options->program;
    size_t count = stepper->instances.items[0].value_count;
    double *values = NEW_ARRAY(stepper->scratch, double, count);
    double *setting =
        NEW_ARRAY(stepper->options->context->arena, double, program->parameters.count);
    for (size_t i = 0; i < count; i++)
        values[i] = facts_value(known_of(stepper)->facts, refutation,
                                program->pool->variables.items[i]->value);
    for (size_t i = 0; i < program->parameters.count; i++)
        setting[i] = values[program->parameters.items[i].variable->index];
    LIST_APPEND(stepper->options->context->arena, &program->samples, (struct sample){setting});
    *instance = (struct curve_instance){
        values, count,
        .when = program_sample_text(stepper->scratch, program, program->samples.count - 1)};
    return curve_trace(stepper->options->context, stepper->scratch, &stepper->curve, values,
                       (struct curve_place){stepper->statement->span, instance->when},
                       &instance->trace);
}

void step_note_guard(const struct stepper *stepper) {
    if (known_of(stepper))
        known_of(stepper)->proof->has_guard = true;
}

void step_rest_on_samples(const struct stepper *stepper) {
    if (known_of(stepper) && !known_of(stepper)->proof->unproved)
        known_of(stepper)->proof->unproved = N_("the length of the steps along a curve");
}
