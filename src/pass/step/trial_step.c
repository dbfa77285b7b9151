/* Emits the probes of one trial step, in each form of the loop. */
#include "pass/step/trial_step.h"

#include "ir/expr/algebra.h"

static const double least_curvature = 0.00006; /* that of the largest radius that controls take */

/* A formula of more terms is written once, in an inner loop, and not once for each probe. */
enum { MOST_REPEATED_TERMS = 90, QUARTERS = 4, LEAST_SCAN_PROBES = 8 };

/* In radians: 0.41 degrees between arcs, and the turn that must be the curve's own corner. */
static const double widest_kink = 0.0072;
static const double least_corner = 0.35;

const char *trial_step_name(const struct trial_step *trial, const char *what, size_t axis) {
    enum axis named = trial->stepper->axes[axis];
    struct arena *arena = trial->stepper->options->context->arena;
    if (named == AXIS_X && trial->stepper->options->program->kind == MACHINE_LATHE)
        return arena_format(arena, "%s radius", what);
    return arena_format(arena, "%s %c", what, AXIS_LETTERS[named]);
}

struct way trial_step_point(const struct stepper *stepper, expr parameter) {
    struct way point = {{{0}}};
    for (size_t i = 0; i < stepper->axis_count; i++)
        point.along[i] = expr_substitute(stepper->curve.point.value[stepper->axes[i]],
                                         stepper->curve.parameter, parameter);
    return point;
}

static expr at_share(const struct trial_step *trial, expr share) {
    return expr_add(trial->parameter->value, expr_multiply(trial->step->value, share));
}

static struct way way_to(const struct trial_step *trial, struct way point) {
    for (size_t i = 0; i < trial->stepper->axis_count; i++)
        point.along[i] = expr_subtract(point.along[i], trial->point[i]->value);
    return point;
}

static struct way new_variables(const struct trial_step *trial, const char *what) {
    struct way way = {{{0}}};
    for (size_t i = 0; i < trial->stepper->axis_count; i++)
        way.along[i] =
            pool_add_variable(trial->out->pool, VARIABLE_TEMPORARY, trial_step_name(trial, what, i))
                ->value;
    return way;
}

static void assign_way(const struct trial_step *trial, struct way variables, struct way values,
                       bool named) {
    for (size_t i = 0; i < trial->stepper->axis_count; i++)
        emit(trial->out,
             (struct statement){.kind = STATEMENT_ASSIGN,
                                .comment = named ? variables.along[i].node->variable->name : NULL,
                                .assign = {variables.along[i], values.along[i]}});
}

static struct way hold_way(const struct trial_step *trial, const char *what, struct way values) {
    struct way variables = new_variables(trial, what);
    assign_way(trial, variables, values, true);
    return variables;
}

/* The way to a point that may be the curve's end, where its formula may have no value. */
static void assign_reach(const struct trial_step *trial, struct way variables, expr parameter) {
    const struct stepper *stepper = trial->stepper;
    if (stepper->has_singular_end) {
        struct way end = {{{0}}};
        for (size_t i = 0; i < stepper->axis_count; i++)
            end.along[i] = stepper->curve.end.value[stepper->axes[i]];
        expr steps_left = expr_divide(expr_subtract(trial->to, parameter), trial->step->value);
        emit_if(trial->out, expr_less(steps_left, expr_number(0.01)));
        assign_way(trial, variables, way_to(trial, end), false);
        emit_mark(trial->out, STATEMENT_ELSE);
    }
    assign_way(trial, variables, way_to(trial, trial_step_point(stepper, parameter)), true);
    if (stepper->has_singular_end)
        emit_mark(trial->out, STATEMENT_END_IF);
}

static expr dot(const struct trial_step *trial, struct way a, struct way b) {
    expr sum = expr_number(0);
    for (size_t i = 0; i < trial->stepper->axis_count; i++)
        sum = expr_add(sum, expr_multiply(a.along[i], b.along[i]));
    return sum;
}

static void set_chord(struct trial_step *trial, struct way chord) {
    trial->chord = chord;
    trial->length = emit_hold(trial->out, "chord length",
                              expr_offset(expr_sqrt(dot(trial, chord, chord)), STEP_LEAST_DIVISOR));
}

static void reach_chord(struct trial_step *trial) {
    struct way chord = new_variables(trial, "chord");
    assign_reach(trial, chord, at_share(trial, expr_number(1)));
    set_chord(trial, chord);
}

/* Each turn of an inner loop pushes one more point through the same variables. */
static void roll_quarters(struct trial_step *trial, struct way *quarters) {
    static const char *const names[] = {"first quarter", "middle", "third quarter", "chord"};
    struct emitter *out = trial->out;
    for (size_t i = 0; i < QUARTERS; i++)
        quarters[i] = new_variables(trial, names[i]);
    for (size_t i = 1; i < QUARTERS; i++)
        assign_way(trial, quarters[i], (struct way){{{0}}}, false);
    struct variable *share = emit_variable(out, "share of the step", expr_number(0.25));
    emit_while(out, expr_at_most(share->value, expr_number(1)), "four points of the step");
    for (size_t i = 0; i + 1 < QUARTERS; i++)
        assign_way(trial, quarters[i], quarters[i + 1], false);
    assign_reach(trial, quarters[QUARTERS - 1], at_share(trial, share->value));
    emit_assign(out, share, expr_offset(share->value, 0.25));
    emit_mark(out, STATEMENT_END_WHILE);
    set_chord(trial, quarters[QUARTERS - 1]);
}

/* Sets the chord, and gives the ways to the points at one, two and three quarters of the step.
 * Only those in `wanted` need have values. */
static void probe(struct trial_step *trial, unsigned wanted, struct way *quarters) {
    const struct stepper *stepper = trial->stepper;
    size_t terms = 0;
    for (size_t i = 0; i < stepper->axis_count; i++)
        terms += expr_size(stepper->curve.point.value[stepper->axes[i]]);
    if (terms * (size_t)__builtin_popcount(wanted) > MOST_REPEATED_TERMS) {
        roll_quarters(trial, quarters);
        return;
    }
    reach_chord(trial);
    for (unsigned i = 0; i + 1 < QUARTERS; i++) {
        if (!(wanted & 1U << i))
            continue;
        expr parameter = at_share(trial, expr_number((i + 1.0) / QUARTERS));
        quarters[i] = hold_way(trial, i == 1 ? "middle" : "probe",
                               way_to(trial, trial_step_point(stepper, parameter)));
    }
}

/* How far a point lies to the left of the chord. */
static expr height_in_plane(const struct trial_step *trial, struct way point) {
    return expr_divide(expr_subtract(expr_multiply(trial->chord.along[0], point.along[1]),
                                     expr_multiply(trial->chord.along[1], point.along[0])),
                       trial->length);
}

/* From the chord to a point. `within` keeps the foot between the chord's ends. */
static struct way offset_in_space(const struct trial_step *trial, struct way point, bool within) {
    expr share = expr_divide(dot(trial, point, trial->chord), expr_square(trial->length));
    if (within)
        share = expr_min(expr_max(share, expr_number(0)), expr_number(1));
    share = emit_hold(trial->out, "foot on the chord", share);
    for (size_t i = 0; i < trial->stepper->axis_count; i++)
        point.along[i] = expr_subtract(point.along[i], expr_multiply(share, trial->chord.along[i]));
    return hold_way(trial, "miss", point);
}

static expr length_of(const struct trial_step *trial, struct way way) {
    return expr_sqrt(dot(trial, way, way));
}

static void measure_middle(struct trial_step *trial) {
    struct way quarters[QUARTERS];
    probe(trial, 2, quarters);
    if (trial->stepper->is_planar) {
        trial->sag = emit_hold(trial->out, "sag", height_in_plane(trial, quarters[1]));
        trial->error = expr_abs(trial->sag);
    } else {
        trial->bulge = offset_in_space(trial, quarters[1], false);
        trial->sag = trial->error = emit_hold(trial->out, "sag", length_of(trial, trial->bulge));
    }
}

/* A parabola stands three quarters as high at a quarter of its chord as in the middle. */
static void measure_quarters(struct trial_step *trial) {
    struct way quarters[QUARTERS];
    expr heights[2];
    probe(trial, 5, quarters);
    for (size_t i = 0; i < 2; i++) {
        if (!trial->stepper->is_planar)
            trial->bulge = offset_in_space(trial, quarters[2 * i], false);
        heights[i] = emit_hold(trial->out, "sag at the probe",
                               trial->stepper->is_planar ? height_in_plane(trial, quarters[2 * i])
                                                         : length_of(trial, trial->bulge));
    }
    for (size_t i = 0; i < trial->stepper->axis_count; i++)
        trial->bulge.along[i] = expr_divide(trial->bulge.along[i], expr_number(0.75));
    trial->sag = expr_divide(expr_add(heights[0], heights[1]), expr_number(1.5));
    /* The larger of two sizes is half the size of their sum plus that of their difference. */
    expr spread = expr_abs(expr_subtract(heights[0], heights[1]));
    expr both = expr_abs(expr_add(heights[0], heights[1]));
    trial->error =
        emit_hold(trial->out, "error", expr_divide(expr_add(both, spread), expr_number(1.5)));
}

static void measure_by_scan(struct trial_step *trial) {
    struct emitter *out = trial->out;
    reach_chord(trial);
    expr spacing = expr_scale(expr_subtract(trial->to, trial->from), trial->plan->scan_spacing);
    expr probes = expr_offset(
        expr_unary(OPERATOR_TRUNCATE, expr_divide(trial->step->value, spacing)), LEAST_SCAN_PROBES);
    probes = emit_hold(out, "probes", probes);
    struct variable *error = emit_variable(out, "error", expr_number(0));
    struct variable *sag = emit_variable(out, "sag", expr_number(0));
    struct variable *count = emit_variable(out, "probe", expr_number(1));
    emit_while(out, expr_less(count->value, probes), "the farthest point");
    expr parameter = at_share(trial, expr_divide(count->value, probes));
    struct way point =
        hold_way(trial, "probe", way_to(trial, trial_step_point(trial->stepper, parameter)));
    expr height = emit_hold(out, "distance", length_of(trial, offset_in_space(trial, point, true)));
    emit_if(out, expr_greater(height, error->value));
    emit_assign(out, error, height);
    emit_assign(out, sag, trial->stepper->is_planar ? height_in_plane(trial, point) : height);
    emit_mark(out, STATEMENT_END_IF);
    emit_assign(out, count, expr_offset(count->value, 1));
    emit_mark(out, STATEMENT_END_WHILE);
    trial->error = error->value;
    trial->sag = sag->value;
}

/* Zero on the circle that has the chord as its diameter, and negative inside it. */
static expr power_of(const struct trial_step *trial, struct way point) {
    struct way from_end = point;
    for (size_t i = 0; i < trial->stepper->axis_count; i++)
        from_end.along[i] = expr_subtract(point.along[i], trial->chord.along[i]);
    return dot(trial, point, from_end);
}

/* Turns the arc, if need be, to leave within half a degree of the last one's heading. A bend times
 * the chord's length is the tangent of the angle between arc and chord. */
static void meet_last_arc(const struct trial_step *trial, const struct variable *bend) {
    struct emitter *out = trial->out;
    struct way heading = {{trial->heading[0]->value, trial->heading[1]->value}};
    expr ahead = emit_hold(out, "along the last heading", dot(trial, heading, trial->chord));
    emit_if(out, expr_greater(ahead, expr_number(0)));
    expr kink = expr_add(expr_divide(height_in_plane(trial, heading), ahead), bend->value);
    kink = emit_hold(out, "kink", expr_multiply(kink, trial->length));
    expr size = expr_abs(kink);
    emit_if(out, expr_greater(size, expr_number(widest_kink)));
    expr excess = expr_subtract(kink, expr_divide(expr_scale(kink, widest_kink), size));
    emit_assign_if(out, expr_less(size, expr_number(least_corner)), bend,
                   expr_subtract(bend->value, expr_divide(excess, trial->length)));
    emit_mark(out, STATEMENT_END_IF);
    emit_mark(out, STATEMENT_END_IF);
}

/* Bounds a miss that is the sum of a parabola, a cubic and a quartic, from its three values. */
static expr miss_of_arc(const struct trial_step *trial, const struct way *quarters, expr bend) {
    expr misses[QUARTERS - 1];
    for (size_t i = 0; i < QUARTERS - 1; i++)
        misses[i] = emit_hold(trial->out, "miss at the probe",
                              expr_subtract(height_in_plane(trial, quarters[i]),
                                            expr_multiply(bend, power_of(trial, quarters[i]))));
    expr cubic = expr_abs(expr_subtract(misses[0], misses[2]));
    expr quartic =
        expr_abs(expr_subtract(expr_add(misses[0], misses[2]), expr_scale(misses[1], 1.5)));
    return emit_hold(trial->out, "miss",
                     expr_add(expr_add(expr_scale(cubic, 0.52), expr_scale(quartic, 0.67)),
                              expr_abs(misses[1])));
}

/* The circles through the chord's ends are height = bend * power. The middle probe gives the bend,
 * and all three then tell how far the curve leaves that circle. */
static void measure_arc(struct trial_step *trial) {
    struct emitter *out = trial->out;
    double sag = trial->plan->sag;
    struct way quarters[QUARTERS];
    probe(trial, 7, quarters);
    struct variable *bend = emit_variable(
        out, "bend of the arc",
        expr_divide(height_in_plane(trial, quarters[1]),
                    expr_offset(power_of(trial, quarters[1]), -STEP_LEAST_DIVISOR / 10)));
    meet_last_arc(trial, bend);
    /* No control takes a huge radius, and a very low arc is lost in rounding. */
    expr flattest =
        expr_offset(expr_divide(expr_number(sag / 8), expr_square(trial->length)), least_curvature);
    emit_assign_if(out, expr_less(expr_abs(bend->value), flattest), bend, expr_number(0));
    expr miss = miss_of_arc(trial, quarters, bend->value);
    /* Probes that crowd at one end see less of the miss. A sweep past 90 degrees fails too. */
    expr crowding = emit_hold(
        out, "crowding",
        expr_offset(expr_divide(dot(trial, quarters[1], trial->chord), expr_square(trial->length)),
                    -0.5));
    expr opening =
        emit_hold(out, "opening", expr_square(expr_multiply(bend->value, trial->length)));
    trial->error = emit_hold(
        out, "error",
        expr_add(expr_multiply(miss, expr_offset(expr_scale(expr_square(crowding), 20), 1)),
                 expr_scale(expr_square(opening), sag)));
    trial->sag = bend->value;
    trial->reach = expr_divide(expr_number(1), expr_multiply(bend->value, trial->length));
    trial->curvature = expr_divide(expr_scale(bend->value, 2), expr_sqrt(expr_offset(opening, 1)));
}

struct way trial_step_reach(struct trial_step *trial, expr parameter) {
    if (!trial->chord.along[0].node)
        trial->chord = new_variables(trial, "chord");
    assign_way(trial, trial->chord, way_to(trial, trial_step_point(trial->stepper, parameter)),
               true);
    return trial->chord;
}

/* A triangle's circle has the curvature of four times its area over the product of its sides. */
void trial_step_fit_circle(struct trial_step *trial, struct way middle) {
    pair chord = {trial->chord.along[0], trial->chord.along[1]};
    pair first = {middle.along[0], middle.along[1]};
    pair second = pair_subtract(chord, first);
    expr square = pair_dot(chord, chord);
    expr sides = expr_sqrt(
        expr_multiply(expr_multiply(pair_dot(first, first), pair_dot(second, second)), square));
    struct variable *curvature = emit_variable(
        trial->out, "curvature", expr_divide(expr_scale(pair_cross(first, chord), 2), sides));
    trial->sag = trial->curvature = curvature->value;
    trial->length = expr_sqrt(square);
    trial->reach = expr_divide(expr_sqrt(expr_subtract(expr_divide(expr_number(4), square),
                                                       expr_square(curvature->value))),
                               curvature->value);
    if (trial->plan->form != LOOP_EQUAL_ARCS || trial->plan->bend)
        return;
    expr flattest =
        expr_offset(expr_divide(expr_number(trial->plan->sag), square), 2 * least_curvature);
    emit_assign_if(trial->out, expr_less(expr_abs(curvature->value), flattest), curvature,
                   expr_number(0));
}

void trial_step_measure(struct trial_step *trial, enum curve_loop_form form) {
    switch (form) {
    case LOOP_ARCS: measure_arc(trial); return;
    case LOOP_TWO_PROBES: measure_quarters(trial); break;
    case LOOP_SCAN: measure_by_scan(trial); break;
    default: measure_middle(trial); break;
    }
    trial->curvature = expr_divide(expr_scale(trial->sag, -8), expr_square(trial->length));
}
