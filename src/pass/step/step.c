/* The step pass: finds each curve's instances, and picks how to cut it. */
#include <math.h>
#include <string.h>

#include "base/tolerance.h"
#include "ir/expr/algebra.h"
#include "ir/walk.h"
#include "pass/step/stepper.h"
#include "pass/whole.h"

enum {
    MOST_INSTANCES = 96,
    FEWEST_INSTANCES = 5,
    SHORT_LIST = 16, /* no longer than the loop would be */
    LONGEST_THRIFTY_LIST = 600
};

/* The rest is left for the error of measuring. */
static const double usable_share = 0.985;

struct occurrences {
    instance_list instances;
    bool *used; /* the variables that shape the curve */
    size_t distinct;
};

struct curve_census {
    const struct program *program;
    struct arena *arena;
    const statement_list *statements;
    struct occurrences *by_statement;
    size_t sample;
};

static bool *shaping_variables(struct arena *arena, const struct pool *pool,
                               const struct curve *curve) {
    bool *used = NEW_ARRAY(arena, bool, pool->variables.count);
    expr_mark_variables(curve->from, used);
    expr_mark_variables(curve->to, used);
    expr_mark_variables(curve->step, used);
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++)
        if (target_has(&curve->point, axis) &&
            expr_uses(curve->point.value[axis], curve->parameter))
            expr_mark_variables(curve->point.value[axis], used);
    used[curve->parameter->index] = false;
    return used;
}

static bool is_known_instance(const struct occurrences *found, const double *values) {
    for (size_t i = 0; i < found->instances.count; i++) {
        const struct curve_instance *instance = &found->instances.items[i];
        size_t index = 0;
        while (index < instance->value_count &&
               (!found->used[index] || instance->values[index] == values[index]))
            index++;
        if (index == instance->value_count)
            return true;
    }
    return false;
}

static bool note_instance(void *data, const struct statement *statement, const double *values) {
    struct curve_census *census = data;
    if (statement->kind != STATEMENT_CURVE)
        return true;
    struct occurrences *found = &census->by_statement[statement - census->statements->items];
    const struct pool *pool = census->program->pool;
    if (!found->used)
        found->used = shaping_variables(census->arena, pool, statement->curve);
    if (is_known_instance(found, values))
        return true;
    /* Each sample gets its share of the places. */
    size_t share = MOST_INSTANCES / census->program->samples.count + 1;
    found->distinct++;
    if (found->instances.count >= share * (census->sample + 1))
        return true;
    size_t count = pool->variables.count;
    struct curve_instance instance = {
        .values = memcpy(NEW_ARRAY(census->arena, double, count), values, count * sizeof *values),
        .value_count = count,
        .when = program_sample_text(census->arena, census->program, census->sample)};
    LIST_APPEND(census->arena, &found->instances, instance);
    return true;
}

/* Any other variable that is `used` may be computed from any parameter. */
static bool has_open_parameter(const struct program *program, const bool *used, size_t count) {
    bool uses_others = false;
    for (size_t i = 0; i < count; i++)
        uses_others |= used[i] && program->pool->variables.items[i]->role != VARIABLE_PARAMETER;
    for (size_t i = 0; i < program->parameters.count; i++)
        if (!program->parameters.items[i].has_range &&
            (uses_others || used[program->parameters.items[i].variable->index]))
            return true;
    return false;
}

static void find_axes(struct stepper *stepper) {
    const struct curve *curve = &stepper->curve;
    unsigned moving = 0;
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++) {
        if (target_has(&curve->point, axis) &&
            expr_uses(curve->point.value[axis], curve->parameter)) {
            moving |= AXIS_BIT(axis);
            stepper->axes[stepper->axis_count++] = axis;
        }
    }
    stepper->plane = curve->plane;
    for (enum plane plane = PLANE_XY; plane <= PLANE_YZ; plane++) {
        if (moving != (AXIS_BIT(plane_first(plane)) | AXIS_BIT(plane_second(plane))))
            continue;
        stepper->is_planar = true;
        stepper->plane = plane;
        stepper->axes[0] = plane_first(plane);
        stepper->axes[1] = plane_second(plane);
    }
}

/* A lathe rounds the diameter, which moves the radius half as far. Squareness moves all three
 * linear axes, and its arcs take a tenth of the tolerance. */
static void set_budget(struct stepper *stepper) {
    const struct pass_options *options = stepper->options;
    bool is_lathe = options->program->kind == MACHINE_LATHE;
    bool is_square = squareness_is_true(options->machine->square);
    double squares = 0;
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++) {
        expr value = stepper->curve.point.value[axis];
        bool is_on_grid = expr_is_constant(value) && is_square &&
                          fabs(remainder(value.number, options->resolution)) < ROUNDING_NOISE;
        if (target_has(&stepper->curve.point, axis) && !is_on_grid)
            squares += is_lathe && axis == AXIS_X ? 0.25 : 1;
    }
    stepper->rounding = sqrt(squares) * options->resolution / 2;
    stepper->limit = usable_share * stepper->curve.tolerance;
    if (!is_square && stepper->curve.fit == FIT_ARCS)
        stepper->limit -= options->tolerance;
}

static bool trace_instances(struct stepper *stepper) {
    for (size_t i = 0; i < stepper->instances.count; i++) {
        struct curve_instance *instance = &stepper->instances.items[i];
        struct curve_place place = {stepper->statement->span, instance->when};
        if (!curve_trace(stepper->options->context, stepper->scratch, &stepper->curve,
                         instance->values, place, &instance->trace))
            return false;
    }
    return true;
}

static void emit_straight(const struct stepper *stepper, struct emitter *out) {
    struct move move = {.motion = MOTION_LINE};
    struct path_piece piece = {.flat_curvature = expr_number(1)};
    expr squares = expr_number(LEAST_DIVISOR);
    for (size_t i = 0; i < stepper->axis_count; i++) {
        enum axis axis = stepper->axes[i];
        expr way = expr_subtract(stepper->curve.end.value[axis], stepper->curve.start.value[axis]);
        target_set(&move.to, axis, stepper->curve.end.value[axis]);
        squares = expr_add(squares, expr_square(way));
        if (axis == AXIS_Z)
            piece.axial_share = expr_abs(way);
    }
    piece.axial_share = expr_divide(piece.axial_share, expr_sqrt(squares));
    if (stepper->axis_count == 0 && !stepper->curve.visit)
        return;
    step_set_feed(stepper, &piece, out);
    step_arrive(stepper, move, out);
}

static piece_list list_pieces(const struct stepper *stepper) {
    piece_list chords = step_chords(stepper);
    if (stepper->curve.fit != FIT_ARCS)
        return chords;
    piece_list arcs = step_arcs(stepper);
    return arcs.count && arcs.count <= chords.count + 3 ? arcs : chords;
}

static bool send_bound(void *data, const struct statement *statement, const double *values) {
    struct statement bound;
    union statement_details details;
    walk_bind(statement, values, &bound, &details);
    return sink_take(data, &bound);
}

/* The user's own step gives the textbook's loop, which a flat program runs now. */
static bool emit_given_steps(struct stepper *stepper, struct emitter *out) {
    const struct pass_options *options = stepper->options;
    struct loop_plan plan;
    step_guard_roots(stepper);
    if (!step_plan_given(stepper, &plan))
        return false;
    statement_list loop = {0};
    struct emitter looping = *out;
    looping.sink = options->flat ? program_collector(options->context, &loop) : out->sink;
    step_guard_given(stepper, &plan, &looping);
    step_emit_loop(stepper, &plan, false, &looping);
    options->program->is_explained |= !options->flat;
    double *values = NEW_ARRAY(stepper->scratch, double, options->program->pool->variables.count);
    return !looping.failed &&
           walk_statements(options->context, &loop, values, send_bound, out->sink);
}

static bool emit_steps(struct stepper *stepper, struct emitter *out) {
    const struct curve *curve = &stepper->curve;
    bool flat = stepper->options->flat;
    if (!curve->visit && !feed_law_varies(&curve->law, stepper->options->program->kind))
        emit_feed(out, curve->feed.mode, curve->feed.rate);
    if (!expr_is(curve->step, 0))
        return emit_given_steps(stepper, out);
    if (step_is_straight(stepper)) {
        emit_straight(stepper, out);
        return true;
    }
    bool can_list = flat || (stepper->is_constant && !curve->visit);
    piece_list pieces = can_list ? list_pieces(stepper) : (piece_list){0};
    struct loop_plan plan;
    bool is_thrifty = false;
    bool loops = !flat && !(can_list && pieces.count <= SHORT_LIST);
    if (loops) {
        step_guard_roots(stepper);
        loops = step_plan_loop(stepper, &plan, &is_thrifty);
    }
    if (loops && (is_thrifty || !can_list || pieces.count > LONGEST_THRIFTY_LIST))
        step_emit_loop(stepper, &plan, false, out);
    else if (can_list)
        step_emit_pieces(stepper, &pieces, out);
    else
        return diagnose_error(stepper->options->context, stepper->statement->span,
                              "no loop on the control holds this curve within %g mm; loosen the "
                              "tolerance, narrow the parameters' ranges, or build with --flat",
                              curve->tolerance);
    return true;
}

static bool step_curve(const struct pass_options *options, const struct statement *statement,
                       const struct occurrences *found, struct sink *next) {
    struct emitter out = {next, options->program->pool, statement->span, statement->origin, NULL,
                          false};
    if (found->instances.count == 0) {
        emit_alarm_if(&out, expr_number(1), "not built for these values");
        return !out.failed;
    }
    struct stepper stepper = {.options = options,
                              .scratch = arena_create_like(options->context->arena),
                              .statement = statement,
                              .curve = *statement->curve,
                              .instances = found->instances};
    stepper.is_constant = !memchr(found->used, true, found->instances.items[0].value_count);
    /* Few samples may reach a branch, and they say little about the values between them. */
    bool is_thinly_sampled =
        found->distinct < FEWEST_INSTANCES ||
        has_open_parameter(options->program, found->used, found->instances.items[0].value_count);
    stepper.has_unseen_instances =
        found->distinct > found->instances.count || (!stepper.is_constant && is_thinly_sampled);
    if (stepper.curve.visit || !expr_is(stepper.curve.step, 0))
        stepper.curve.fit = FIT_LINES;
    find_axes(&stepper);
    set_budget(&stepper);
    bool sound = trace_instances(&stepper) && emit_steps(&stepper, &out);
    arena_destroy(stepper.scratch);
    return sound && !out.failed;
}

static bool take_census(struct context *context, struct curve_census *census) {
    const struct program *program = census->program;
    for (census->sample = 0; census->sample < program->samples.count; census->sample++) {
        double *values =
            walk_values(census->arena, program, program->samples.items[census->sample]);
        if (walk_statements(context, census->statements, values, note_instance, census))
            continue;
        if (census->sample > 0)
            diagnose_note(context, NOWHERE, "this happens%s",
                          program_sample_text(census->arena, program, census->sample));
        return false;
    }
    return true;
}

static bool step_all(const struct pass_options *options, const statement_list *statements,
                     struct sink *next) {
    struct arena *arena = arena_create_like(options->context->arena);
    struct curve_census census = {options->program, arena, statements,
                                  NEW_ARRAY(arena, struct occurrences, statements->count), 0};
    bool sound = take_census(options->context, &census);
    for (size_t i = 0; i < statements->count && sound; i++) {
        const struct statement *statement = &statements->items[i];
        if (statement->kind == STATEMENT_CURVE)
            sound = step_curve(options, statement, &census.by_statement[i], next);
        else
            sound = sink_take(next, statement);
    }
    arena_destroy(arena);
    return sound;
}

struct sink *step_open(const struct pass_options *options, struct sink *next) {
    return options->program->generated ? whole_pass_open(options, step_all, next) : next;
}
