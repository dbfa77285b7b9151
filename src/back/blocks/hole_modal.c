/* The hole cycles that stay on until they are cancelled: G81 and its kin. */
#include "back/blocks/writer.h"
#include "ir/path/position.h"

#include "base/tolerance.h"

void end_hole_cycle(struct writer *writer) {
    struct state *state = &writer->state;
    if (state_is(state, HELD_CYCLE, MEANING_CYCLE_OFF))
        return;
    if (writer->listing.variant->cycles.holes == HOLES_MODAL && !writer_is_lathe(writer)) {
        const char *comment = writer_take_comment(writer);
        put_meaning(writer, MEANING_CYCLE_OFF);
        writer->comment = comment;
        state_forget(state, HELD_MOTION);
    }
    state_set_to(state, HELD_CYCLE, MEANING_CYCLE_OFF);
    state_set_to(state, HELD_AT_FIRST_LEVEL, 1);
    state_forget(state, HELD_FIRST_LEVEL);
}

static expr gap_of(const struct writer *writer, const struct hole *hole) {
    return expr_is(hole->gap, 0) ? expr_number(writer->listing.variant->cycles.peck_gap)
                                 : hole->gap;
}

/* A control that is told the gap does nothing unless the peck is longer. */
static bool takes_peck(const struct writer *writer, const struct hole *hole) {
    expr spare = expr_subtract(hole->peck, gap_of(writer, hole));
    return !writer->listing.variant->cycles.negative_peck || spare.node || spare.number > 0;
}

/* A modal cycle counts its pecks from R. A part's may start there; an input's must stay put. */
static bool has_even_pecks(const struct writer *writer, const struct hole *hole) {
    return (writer->listing.program->generated || expr_same(hole->top, hole->clearance)) &&
           expr_is(hole->peck_decrease, 0) && takes_peck(writer, hole) &&
           (expr_is(hole->first_peck, 0) || expr_same(hole->first_peck, hole->peck));
}

/* From the feed, if the hole has none of its own. 0 if it is not known. */
static expr pitch_of(const struct writer *writer, const struct hole *hole) {
    const struct state *state = &writer->state;
    if (!expr_is(hole->pitch, 0) || !state_knows(state, MODAL_FEED))
        return hole->pitch;
    expr feed = state->value[MODAL_FEED];
    if (state_is(state, MODAL_FEED_MODE, FEED_PER_TURN))
        return feed;
    return state_knows(state, HELD_SPEED) && !state_is(state, HELD_SPEED, 0)
               ? expr_divide(feed, state->value[HELD_SPEED])
               : hole->pitch;
}

static enum meaning modal_cycle(const struct writer *writer, const struct hole *hole) {
    bool dwells = !expr_is(hole->dwell, 0);
    /* Where rigid tapping is a move of its own, the cycle is for a floating holder. */
    bool is_rigid_apart = writer_spelling(writer, MEANING_TAP_MOVE);
    switch (hole->kind) {
    case HOLE_DRILL: return dwells ? MEANING_DRILL_DWELL : MEANING_DRILL;
    case HOLE_PECK: return !dwells && has_even_pecks(writer, hole) ? MEANING_PECK : MEANING_NONE;
    case HOLE_BREAK_CHIP:
        return !dwells && has_even_pecks(writer, hole) ? MEANING_BREAK_CHIP : MEANING_NONE;
    case HOLE_TAP:
        if (writer->listing.variant->cycles.taps_per_turn && expr_is(pitch_of(writer, hole), 0))
            return MEANING_NONE;
        return is_rigid_apart && hole->rigid ? MEANING_NONE
               : hole->left_hand             ? MEANING_TAP_LEFT
                                             : MEANING_TAP;
    case HOLE_BORE_FEED: return dwells ? MEANING_BORE_DWELL : MEANING_BORE_FEED;
    case HOLE_BORE_STOP: return dwells ? MEANING_NONE : MEANING_BORE_STOP;
    case HOLE_BORE_SHIFT: return MEANING_BORE_SHIFT;
    default: return MEANING_NONE;
    }
}

static void add_cycle_words(struct writer *writer, struct words *words, const struct hole *hole,
                            enum meaning cycle) {
    const struct dialect_cycles *cycles = &writer->listing.variant->cycles;
    bool wants_dwell = (cycles->bore_stop_dwells && cycle == MEANING_BORE_STOP) ||
                       (cycles->keeps_dwell && hole->kind == HOLE_TAP);
    if (hole_kind_pecks(hole->kind))
        add_length(writer, words, "Q",
                   cycles->negative_peck ? expr_negate(hole->peck) : hole->peck);
    if (hole_kind_pecks(hole->kind) && cycles->negative_peck)
        add_length(writer, words, "K", gap_of(writer, hole));
    if (cycle == MEANING_BORE_SHIFT)
        add_length(writer, words, "Q", hole->shift);
    if (!expr_is(hole->dwell, 0) || wants_dwell)
        add_time(words, "P", writer->listing.variant->words.cycle_p, hole->dwell);
}

/* Whether the cycle that is active makes just this hole, so that a position is all it needs. */
static bool continues(const struct state *state, const struct hole *hole, enum meaning cycle) {
    return state_is(state, HELD_CYCLE, (int)cycle) && state_holds(state, HELD_GAP, hole->gap) &&
           state_holds(state, HELD_BOTTOM, hole->bottom) &&
           state_holds(state, HELD_CLEARANCE, hole->clearance) &&
           state_holds(state, HELD_PECK,
                       hole->kind == HOLE_BORE_SHIFT ? hole->shift : hole->peck) &&
           state_holds(state, HELD_DWELL, hole->dwell);
}

static void remember_cycle(struct state *state, const struct hole *hole, enum meaning cycle) {
    state_set_to(state, HELD_CYCLE, (int)cycle);
    state_set(state, HELD_BOTTOM, hole->bottom);
    state_set(state, HELD_CLEARANCE, hole->clearance);
    state_set(state, HELD_PECK, hole->kind == HOLE_BORE_SHIFT ? hole->shift : hole->peck);
    state_set(state, HELD_DWELL, hole->dwell);
    state_set(state, HELD_GAP, hole->gap);
    state_forget(state, HELD_MOTION);
}

void put_rigid_mode(struct writer *writer) {
    struct words words = {0};
    add_meaning(writer, &words, MEANING_RIGID_TAP);
    if (state_knows(&writer->state, HELD_SPEED))
        words_add(&words, "S", writer->state.value[HELD_SPEED], FIELD_NUMBER, 0);
    put_block(writer, &words);
}

static bool stands_at(const struct state *state, enum axis axis, expr height) {
    expr gap = expr_subtract(state->value[axis], height);
    return state_knows(state, axis) && expr_is_constant(gap) && gap.number > -ROUNDING_NOISE &&
           gap.number < ROUNDING_NOISE;
}

/* Some controls rise before they cross to a hole, or while they do. That is written out where the
 * crossing is a move of its own, or the cycle would not know of the height. */
static void rise_first(struct writer *writer, struct hole *hole) {
    struct state *state = &writer->state;
    enum axis normal = plane_normal(hole->plane);
    expr below = expr_subtract(hole->clearance, state->value[normal]);
    expr above = expr_subtract(hole->retract, hole->clearance);
    if (!writer->listing.variant->cycles.rises_first || !state_knows(state, normal) || below.node ||
        below.number < -SAME_PLACE || !hole->at.given)
        return;
    bool climbs = !above.node && above.number > SAME_PLACE && !hole->retracts_to_start &&
                  (hole->at.incremental || !state_holds(state, HELD_FIRST_LEVEL, hole->retract));
    if (!climbs && !(hole->at.incremental && below.number > SAME_PLACE))
        return;
    end_hole_cycle(writer);
    if (below.number > SAME_PLACE)
        write_axis_move(writer, MOTION_RAPID, normal, hole->clearance);
    if (!climbs)
        return;
    target_set(&hole->at, normal, hole->retract);
    write_move(writer, &(struct move){.motion = MOTION_RAPID, .to = hole->at});
    hole->at = (struct target){0};
}

static void write_modal_hole(struct writer *writer, struct hole hole, enum meaning cycle) {
    struct state *state = &writer->state;
    enum axis normal = plane_normal(hole.plane);
    rise_first(writer, &hole);
    bool stays_at_r =
        !state_knows(state, HELD_AT_FIRST_LEVEL) && expr_same(hole.retract, hole.clearance);
    bool to_start =
        hole.retracts_to_start || (!stays_at_r && stands_at(state, normal, hole.retract));
    bool is_rigid = hole.rigid && writer_spelling(writer, MEANING_RIGID_TAP);
    if ((to_start && !state_knows(state, HELD_AT_FIRST_LEVEL)) || hole.at.incremental ||
        !state_is(state, HELD_PLANE, MEANING_PLANE_XY + (int)hole.plane) ||
        (is_rigid && !continues(state, &hole, cycle)))
        end_hole_cycle(writer);
    if (hole.at.incremental) {
        write_move(writer, &(struct move){.motion = MOTION_RAPID, .to = hole.at});
        hole.at = (struct target){0};
    }
    if (state_is(state, HELD_CYCLE, MEANING_CYCLE_OFF) && state_knows(state, normal))
        state_set(state, HELD_FIRST_LEVEL, state->value[normal]);
    bool climbs_back = !to_start && !expr_same(hole.retract, hole.clearance) &&
                       state_holds(state, HELD_FIRST_LEVEL, hole.retract);
    bool is_more = continues(state, &hole, cycle) && hole.at.given;
    if (is_rigid && !is_more)
        put_rigid_mode(writer);
    struct words words = {0};
    add_plane(writer, &words, hole.plane);
    add_mode(writer, &words, HELD_DISTANCE, MEANING_ABSOLUTE);
    add_feed_mode(writer, &words);
    add_mode(writer, &words, HELD_RETRACT,
             to_start || climbs_back ? MEANING_RETRACT_TO_START : MEANING_RETRACT_TO_R);
    if (!is_more)
        add_meaning(writer, &words, cycle);
    add_target(writer, &words, &hole.at, ALL_AXES);
    if (!is_more) {
        add_length(writer, &words, axis_address(normal), hole.bottom);
        add_length(writer, &words, "R", hole.clearance);
        add_cycle_words(writer, &words, &hole, cycle);
    }
    add_feed_rate(writer, &words);
    put_block(writer, &words);
    remember_cycle(state, &hole, cycle);
    expr rise = expr_subtract(state->value[normal], hole.clearance);
    if (!to_start || (expr_is_constant(rise) && rise.number < 0))
        state_forget(state, HELD_AT_FIRST_LEVEL);
    if (!to_start || (hole.retracts_to_start && (!expr_is_constant(rise) || rise.number < 0)))
        state_forget_axes(state, AXIS_BIT(normal));
    if (climbs_back) {
        state_set(state, normal, hole.retract);
    } else if (!to_start && !expr_same(hole.retract, hole.clearance)) {
        end_hole_cycle(writer);
        write_axis_move(writer, MOTION_RAPID, normal, hole.retract);
    } else if (!to_start) {
        state_set(state, normal, hole.clearance);
    }
}

static void write_tap_per_turn(struct writer *writer, const struct hole *hole, enum meaning cycle) {
    struct state *state = &writer->state;
    const struct state before = *state;
    write_feed(writer, &(struct feed){FEED_PER_TURN, true, pitch_of(writer, hole)});
    write_modal_hole(writer, *hole, cycle);
    for (unsigned which = MODAL_FEED_MODE; which <= MODAL_FEED; which++)
        if (state_knows(&before, which))
            state_set(state, which, before.value[which]);
}

bool write_modal_cycle(struct writer *writer, const struct hole *hole) {
    enum meaning cycle = modal_cycle(writer, hole);
    if (!writer_spelling(writer, cycle))
        return false;
    if (hole->kind == HOLE_TAP && writer->listing.variant->cycles.taps_per_turn)
        write_tap_per_turn(writer, hole, cycle);
    else
        write_modal_hole(writer, *hole, cycle);
    return true;
}
