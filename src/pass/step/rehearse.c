/* Runs a planned loop at build time, and measures its moves against the curve. */
#include <math.h>
#include <string.h>

#include "ir/expr/algebra.h"
#include "ir/walk.h"
#include "pass/step/stepper.h"

/* A loop may take this many statements for each point of the trace, plus the fixed number. */
enum { STATEMENTS_PER_POINT = 200, SPARE_STATEMENTS = 1500000 };

struct rehearsal_stage {
    const struct stepper *stepper;
    struct arena *arena;
    track moves;
    size_t count;
    double shortest, longest;
};

static void add_arc(struct rehearsal_stage *stage, const struct move *move,
                    const struct position *end, const double *values) {
    struct stroke arc = {move->motion, move->plane, LIST_LAST(&stage->moves), *end, .turns = 1};
    for (size_t axis = 0; axis < LINEAR_AXIS_COUNT; axis++)
        arc.centre[axis] = arc.from.axis[axis] + expr_evaluate(move->arc.centre[axis], values);
    track_add_arc(stage->arena, &stage->moves, &arc,
                  TRACE_FINENESS * stage->stepper->curve.tolerance);
}

static bool take_move(void *data, const struct statement *statement, const double *values) {
    struct rehearsal_stage *stage = data;
    const struct move *move = &statement->move;
    struct position end = LIST_LAST(&stage->moves);
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++)
        if (target_has(&move->to, axis))
            end.axis[axis] = expr_evaluate(move->to.value[axis], values);
    double length = position_distance(&LIST_LAST(&stage->moves), &end);
    stage->shortest = fmin(stage->shortest, length);
    stage->longest = fmax(stage->longest, length);
    stage->count++;
    if (motion_is_arc(move->motion))
        add_arc(stage, move, &end, values);
    else
        LIST_APPEND(stage->arena, &stage->moves, end);
    return isfinite(length);
}

static void rehearse_instance(const struct stepper *stepper, struct context *context,
                              const statement_list *loop, const struct curve_instance *instance,
                              struct rehearsal *result) {
    const struct curve_trace *trace = &instance->trace;
    struct arena *arena = arena_create_like(context->arena);
    double *values = NEW_ARRAY(arena, double, stepper->options->program->pool->variables.count);
    memcpy(values, instance->values, instance->value_count * sizeof *values);
    struct rehearsal_stage stage = {.stepper = stepper, .arena = arena, .shortest = INFINITY};
    LIST_APPEND(arena, &stage.moves, trace->start);
    context->limits[LIMIT_STATEMENTS] =
        SPARE_STATEMENTS + STATEMENTS_PER_POINT * trace->points.count;
    struct deviation worst = {.distance = INFINITY};
    if (walk_statements(context, loop, values, take_move, &stage))
        worst = track_distance(&trace->points, &stage.moves, stepper->limit);
    if (worst.distance >= result->error) {
        result->error = worst.distance;
        result->error_share = (worst.place.parameter - trace->from) / (trace->to - trace->from);
    }
    if (worst.distance <= stepper->limit)
        result->error = fmax(result->error,
                             track_distance(&stage.moves, &trace->points, stepper->limit).distance);
    result->moves = stage.count;
    result->step_ratio = fmax(result->step_ratio, stage.longest / stage.shortest);
    arena_destroy(arena);
}

struct rehearsal step_rehearse(const struct stepper *stepper, const struct loop_plan *plan,
                               size_t first_instance, size_t instance_count) {
    struct context context = context_branch(stepper->options->context);
    statement_list loop = {0};
    struct emitter out = {.sink = program_collector(&context, &loop),
                          .pool = stepper->options->program->pool};
    step_emit_loop(stepper, plan, true, &out);
    struct rehearsal result = {0};
    for (size_t i = 0; i < instance_count && result.error < 2 * stepper->limit; i++)
        rehearse_instance(stepper, &context, &loop, &stepper->instances.items[first_instance + i],
                          &result);
    context_discard(&context);
    return result;
}
