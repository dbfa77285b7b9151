/* The hole cycles that are neither a mill's modal codes nor calls with arguments. */
#include <math.h>

#include "back/blocks/writer.h"
#include "control/cycles/hole_call.h"
#include "ir/path/tracker.h"

/* These cycles count equal pecks from where the feed begins. A part's may start there. */
static bool has_plain_pecks(const struct writer *writer, const struct hole *hole) {
    return (writer->listing.program->generated || expr_same(hole->top, hole->clearance)) &&
           expr_is(hole->first_peck, 0);
}

static void add_parameter(struct writer *writer, struct words *words, size_t place, expr value,
                          double scale) {
    const char *address =
        arena_format(writer->listing.context->arena, "R%ld", low_parameters[place]);
    words_add(words, address, scaled(value, scale), FIELD_MEASURE, writer->decimals);
}

bool write_parameter_hole(struct writer *writer, const struct hole *hole) {
    struct state *state = &writer->state;
    enum axis normal = plane_normal(hole->plane);
    bool pecks = hole_kind_pecks(hole->kind);
    enum meaning cycle = pecks                     ? MEANING_PECK
                         : expr_is(hole->dwell, 0) ? MEANING_DRILL
                                                   : MEANING_DRILL_DWELL;
    if (!writer_spelling(writer, cycle) ||
        !(pecks ? has_plain_pecks(writer, hole) : hole->kind == HOLE_DRILL) ||
        (hole->retracts_to_start && !state_knows(state, normal)))
        return false;
    expr retract = hole_exit(hole, state->value[normal]);
    struct words words = {0};
    put_hole_approach(writer, hole, true);
    add_parameter(writer, &words, TOP, hole->clearance, writer->length_scale);
    add_parameter(writer, &words, BOTTOM, hole->bottom, writer->length_scale);
    add_parameter(writer, &words, RETURN_PLANE, retract, writer->length_scale);
    if (cycle != MEANING_DRILL)
        add_parameter(writer, &words, PECK_DWELL, hole->dwell, 1);
    if (pecks) {
        add_parameter(writer, &words, FIRST_DEPTH, hole->peck, writer->length_scale);
        add_parameter(writer, &words, DECREASE, hole->peck_decrease, writer->length_scale);
        add_parameter(writer, &words, WITHDRAWS, expr_number(hole->kind == HOLE_PECK), 1);
    }
    add_meaning(writer, &words, cycle);
    put_block(writer, &words);
    state_forget_axes(state, AXIS_BIT(normal));
    state_set(state, normal, retract);
    state_forget(state, HELD_MOTION);
    return true;
}

static enum meaning lathe_cycle_of(const struct writer *writer, const struct hole *hole) {
    if (hole->plane != PLANE_XY || !expr_is(hole->dwell, 0) ||
        (hole->retracts_to_start && !state_knows(&writer->state, AXIS_Z)))
        return MEANING_NONE;
    if (hole->kind == HOLE_TAP)
        return hole->rigid && !hole->left_hand && !expr_is(hole->pitch, 0) &&
                       state_knows(&writer->state, HELD_SPEED) &&
                       writer_spelling(writer, MEANING_RIGID_TAP)
                   ? MEANING_TAP
                   : MEANING_NONE;
    return hole->kind == HOLE_PECK && has_plain_pecks(writer, hole) &&
                   expr_is(hole->peck_decrease, 0) && expr_is_constant(hole->peck)
               ? MEANING_PECK
               : MEANING_NONE;
}

/* Sources disagree on what R counts from, so the cycle starts at the clearance plane and has none.
 */
bool write_lathe_hole(struct writer *writer, const struct hole *hole) {
    struct state *state = &writer->state;
    enum meaning cycle = lathe_cycle_of(writer, hole);
    if (!writer->listing.variant->cycles.drills_on_lathe || !writer_spelling(writer, cycle))
        return false;
    const struct feed before = state_feed(state);
    struct move back = {.motion = MOTION_RAPID, .plane = PLANE_ZX};
    struct words words = {0};
    target_set(&back.to, AXIS_Z, hole_exit(hole, state->value[AXIS_Z]));
    write_move(writer, &(struct move){.motion = MOTION_RAPID, .to = hole->at});
    if (!state_holds(state, AXIS_Z, hole->clearance))
        write_axis_move(writer, MOTION_RAPID, AXIS_Z, hole->clearance);
    if (cycle == MEANING_TAP)
        write_feed(writer, &(struct feed){FEED_PER_TURN, true, hole->pitch});
    put_cycle_modes(writer, true);
    if (cycle == MEANING_TAP)
        put_rigid_mode(writer);
    add_meaning(writer, &words, cycle);
    add_length(writer, &words, "Z", hole->bottom);
    double steps = pow(10, writer->listing.dialect->numbers.decimals + writer->inch);
    if (cycle == MEANING_PECK)
        words_add(&words, "Q", scaled(hole->peck, writer->length_scale * steps), FIELD_NUMBER, 0);
    add_feed_rate(writer, &words);
    put_block(writer, &words);
    state_forget(state, HELD_MOTION);
    add_meaning(writer, &words, MEANING_CYCLE_OFF);
    if (state_holds(state, AXIS_Z, back.to.value[AXIS_Z]))
        put_block(writer, &words);
    else
        put_move(writer, &back, &words);
    if (cycle == MEANING_TAP)
        write_feed(writer, &before);
    return true;
}
