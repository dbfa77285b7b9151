/* Where the tool stands. In a program that runs, an axis that is not known still has a value,
 * which counts from zero as the simulator's does. */
#include "control/decoder/decoder.h"
#include "ir/path/tracker.h"

/* A sum of symbolic increments is dropped before it grows past this. */
enum { LARGEST_POSITION = 32 };

static void advance(struct target *position, const struct target *to) {
    axes_advance(position->value, &position->given, to, ALL_AXES);
    for (unsigned rest = to->given & to->incremental; rest; rest &= rest - 1) {
        enum axis axis = (enum axis)__builtin_ctz(rest);
        if (expr_size(position->value[axis]) > LARGEST_POSITION) {
            position->value[axis] = expr_number(0);
            position->given &= ~AXIS_BIT(axis);
        }
    }
}

static void follow_hole(struct target *position, const struct hole *hole) {
    enum axis normal = plane_normal(hole->plane);
    advance(position, &hole->at);
    position->value[normal] = hole_exit(hole, position->value[normal]);
    position->given |= hole->retracts_to_start ? 0 : AXIS_BIT(normal);
}

static void follow_cycle(struct target *position, const struct cycle *cycle) {
    struct lathe_point exit = cycle_exit(cycle);
    target_set(position, AXIS_X, exit.x);
    target_set(position, AXIS_Z, exit.z);
}

static bool change_place(struct decoder *decoder, const struct statement *action,
                         struct position *here) {
    struct coordinates *coordinates = &decoder->coordinates;
    switch (action->kind) {
    case STATEMENT_FRAME: return coordinates_set_frame(decoder->context, coordinates, action, here);
    case STATEMENT_WORK_OFFSET:
        return coordinates_select(decoder->context, coordinates, action, here);
    case STATEMENT_WORK_ORIGIN:
        return coordinates_set_origin(decoder->context, coordinates, action, here);
    case STATEMENT_SET_POSITION:
        coordinates_declare(coordinates, &action->target, ALL_AXES, here);
        break;
    case STATEMENT_HOME:
        coordinates_leave(coordinates, &(struct target){.given = action->target.given}, here);
        break;
    default: coordinates_leave(coordinates, &action->move.to, here); break;
    }
    return true;
}

/* With symbolic operands there is no telling where the axes that it loses then stand. */
static void change_coordinates(struct decoder *decoder, const struct statement *action) {
    struct target *position = &decoder->modal.position;
    if (!decoder->options.runs) {
        if (action->kind != STATEMENT_WORK_OFFSET ||
            !decoder_mode_is(decoder, MODE_WORK_OFFSET, (int)action->work_offset.number))
            position->given &= ~statement_loses(action);
        if (action->kind == STATEMENT_SET_POSITION)
            advance(position, &action->target);
        return;
    }
    struct position here = {.known = position->given};
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++)
        here.axis[axis] = position->value[axis].number;
    decoder->out.failed |= !change_place(decoder, action, &here);
    position->given = here.known;
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++)
        position->value[axis] = expr_number(here.axis[axis]);
}

void decoder_follow(struct decoder *decoder, const struct statement *action) {
    struct target *position = &decoder->modal.position;
    decoder->skipped_axes &= ~position->given;
    if (action->kind == STATEMENT_MOVE && !action->move.machine_coordinates)
        advance(position, &action->move.to);
    else if (action->kind == STATEMENT_HOLE)
        follow_hole(position, action->hole);
    else if (action->kind == STATEMENT_CYCLE)
        follow_cycle(position, action->cycle);
    else if (action->kind == STATEMENT_TOOL || action->kind == STATEMENT_RAW)
        position->given &= ~statement_loses(action);
    else if (statement_loses(action) || action->kind == STATEMENT_SET_POSITION)
        change_coordinates(decoder, action);
}

expr decoder_stands(struct decoder *decoder, enum axis axis) {
    const struct target *position = &decoder->modal.position;
    if (target_has(position, axis))
        return position->value[axis];
    if (decoder->options.runs && !(decoder->skipped_axes & AXIS_BIT(axis)))
        diagnose_warning(decoder->context, decoder_span(decoder, NULL),
                         "this depends on where the tool stands in %c, which the program has not "
                         "settled; move to an absolute position first",
                         AXIS_LETTERS[axis]);
    else
        diagnose_error(decoder->context, decoder_fault(decoder, NULL),
                       "this depends on where the tool stands in %c, which is not known here; "
                       "move to an absolute position first",
                       AXIS_LETTERS[axis]);
    return position->value[axis];
}

expr decoder_end(struct decoder *decoder, const struct target *target, enum axis axis) {
    if (!target_has(target, axis))
        return decoder_stands(decoder, axis);
    if (target->incremental & AXIS_BIT(axis))
        return expr_add(decoder_stands(decoder, axis), target->value[axis]);
    return target->value[axis];
}

pair decoder_end_in_plane(struct decoder *decoder, const struct target *target) {
    enum plane plane = decoder_plane(decoder);
    return (pair){decoder_end(decoder, target, plane_first(plane)),
                  decoder_end(decoder, target, plane_second(plane))};
}

pair decoder_start_in_plane(struct decoder *decoder) {
    return decoder_end_in_plane(decoder, &(struct target){0});
}
