/* Holes: as the control's own cycle where one is known to do just this, and else as moves. */
#include <math.h>

#include "back/blocks/writer.h"
#include "control/cycles/hole_call.h"
#include "control/cycles/hole_moves.h"
#include "ir/path/tracker.h"

static enum meaning called_cycle(const struct writer *writer, const struct hole *hole) {
    const struct state *state = &writer->state;
    if (hole->retracts_to_start && !state_knows(state, plane_normal(hole->plane)))
        return MEANING_NONE;
    switch (hole->kind) {
    case HOLE_DRILL: return expr_is(hole->dwell, 0) ? MEANING_DRILL : MEANING_DRILL_DWELL;
    case HOLE_PECK: return MEANING_PECK;
    case HOLE_BREAK_CHIP: return MEANING_BREAK_CHIP;
    case HOLE_TAP:
        return hole->rigid && state_knows(state, HELD_SPEED) && !expr_is(hole->pitch, 0)
                   ? MEANING_TAP
                   : MEANING_NONE;
    case HOLE_BORE_FEED: return state_knows(state, MODAL_FEED) ? MEANING_BORE_DWELL : MEANING_NONE;
    default: return MEANING_NONE;
    }
}

/* `words` holds the cycle's name, and then its arguments. Those that are not set stay empty. */
static void set_argument(struct words *words, size_t place, expr value, int decimals) {
    while (words->count <= 1 + place)
        words_add(words, "", expr_number(0), FIELD_NO_ARGUMENT, 0);
    words->fields[1 + place] = (struct field){"", value, FIELD_ARGUMENT, decimals};
}

static void set_length(struct writer *writer, struct words *words, size_t place, expr length) {
    set_argument(words, place, scaled(length, writer->length_scale), writer->decimals);
}

static void set_own_arguments(struct writer *writer, struct words *words, const struct hole *hole) {
    const struct state *state = &writer->state;
    set_argument(words, hole_kind_pecks(hole->kind) ? PECK_DWELL : DWELL, hole->dwell, 3);
    if (hole_kind_pecks(hole->kind)) {
        set_length(writer, words, FIRST_DEPTH,
                   expr_is(hole->first_peck, 0) ? hole->peck : hole->first_peck);
        set_length(writer, words, DECREASE, hole->peck_decrease);
        set_argument(words, TOP_DWELL, expr_number(0), 0);
        set_argument(words, FIRST_FEED, expr_number(1), 0);
        set_argument(words, WITHDRAWS, expr_number(hole->kind == HOLE_PECK), 0);
    } else if (hole->kind == HOLE_TAP) {
        set_argument(words, LAST_TURN, expr_number(hole->left_hand ? TURNS_CCW : TURNS_CW), 0);
        set_argument(words, PITCH,
                     scaled(hole->pitch, writer->length_scale * (hole->left_hand ? -1 : 1)),
                     writer->decimals + 2);
        set_argument(words, TAP_ANGLE, expr_number(0), 0);
        set_argument(words, TAP_SPEED, state->value[HELD_SPEED], 2);
        set_argument(words, SPEED_OUT, state->value[HELD_SPEED], 2);
    } else if (hole->kind == HOLE_BORE_FEED) {
        set_argument(words, FEED_IN, scaled(state->value[MODAL_FEED], writer->feed_scale), 4);
        set_argument(words, FEED_OUT, scaled(state->value[MODAL_FEED], writer->feed_scale), 4);
    }
}

void put_hole_approach(struct writer *writer, const struct hole *hole, bool needs_feed) {
    struct words words = {0};
    add_feed_mode(writer, &words);
    put_block(writer, &words);
    if (needs_feed)
        add_feed_rate(writer, &words);
    put_move(writer, &(struct move){.motion = MOTION_RAPID, .plane = hole->plane, .to = hole->at},
             &words);
    words.count = 0;
    put_mode(writer, HELD_DISTANCE, MEANING_ABSOLUTE);
}

static void write_called_hole(struct writer *writer, const struct hole *hole, enum meaning cycle) {
    struct state *state = &writer->state;
    enum axis normal = plane_normal(hole->plane);
    expr retract = hole_exit(hole, state->value[normal]);
    struct words words = {0};
    /* Tapping and boring take their feeds as arguments. */
    put_hole_approach(writer, hole, hole->kind != HOLE_TAP && hole->kind != HOLE_BORE_FEED);
    add_meaning(writer, &words, cycle);
    set_length(writer, &words, RETURN_PLANE, retract);
    set_length(writer, &words, TOP, hole->top);
    set_length(writer, &words, SAFETY, expr_abs(expr_subtract(hole->clearance, hole->top)));
    set_length(writer, &words, BOTTOM, hole->bottom);
    if (cycle != MEANING_DRILL)
        set_own_arguments(writer, &words, hole);
    put_block(writer, &words);
    state_forget_axes(state, AXIS_BIT(normal));
    state_set(state, normal, retract);
    state_forget(state, HELD_MOTION);
    if (hole->kind == HOLE_TAP || hole->kind == HOLE_BORE_FEED)
        state_forget(state, HELD_FEED);
}

static void write_tap_move(struct writer *writer, const struct hole *hole) {
    enum axis normal = plane_normal(hole->plane);
    expr retract = hole_exit(hole, writer->state.value[normal]);
    write_move(writer, &(struct move){.motion = MOTION_RAPID, .to = hole->at});
    write_axis_move(writer, MOTION_RAPID, normal, hole->clearance);
    enum spindle_turn inward = hole->left_hand ? SPINDLE_CCW : SPINDLE_CW;
    if (!state_is(&writer->state, MODAL_TURN, (int)inward) || writer->source)
        write_spindle(writer, &(struct spindle){.turn = inward});
    struct words words = {0};
    add_meaning(writer, &words, MEANING_TAP_MOVE);
    add_length(writer, &words, axis_address(normal), hole->bottom);
    words_add(&words, "K", scaled(hole->pitch, writer->length_scale), FIELD_MEASURE,
              writer->decimals + 2);
    put_block(writer, &words);
    state_forget(&writer->state, HELD_MOTION);
    if (!expr_same(retract, hole->clearance))
        write_axis_move(writer, MOTION_RAPID, normal, retract);
}

struct inner_sink {
    struct sink sink;
    struct writer *writer;
    bool skippable;
    statement_list held; /* pecks may be a loop */
};

static bool take_inner(struct sink *sink, const struct statement *statement) {
    struct inner_sink *inner = (struct inner_sink *)sink;
    struct writer *writer = inner->writer;
    struct statement copy = *statement;
    copy.skippable = inner->skippable;
    if (writer->flat)
        write_statement(writer, &copy);
    else
        statement_keep(writer->listing.context->arena, &inner->held, &copy);
    return !writer->failed;
}

/* A cycle leaves the spindle as it found it; its moves must be told how that was. */
static void check_restorable(struct writer *writer, const struct hole *hole) {
    bool stops = hole->kind == HOLE_BORE_STOP || hole->kind == HOLE_BORE_SHIFT;
    if ((stops || hole->kind == HOLE_TAP) && state_disputes(&writer->state, MODAL_TURN))
        refuse_disputed(writer, N_("the spindle's direction"));
}

static void expand_hole(struct writer *writer, const struct hole *hole) {
    const struct state *state = &writer->state;
    check_restorable(writer, hole);
    enum axis normal = plane_normal(hole->plane);
    bool knows_feed = state_knows(state, MODAL_FEED_MODE);
    struct hole_start start = {.has_height = state_knows(state, normal),
                               .height = state->value[normal],
                               .feed = {knows_feed ? state_feed(state).mode : FEED_PER_MINUTE,
                                        state_knows(state, MODAL_FEED), state->value[MODAL_FEED]},
                               .spindle = state_is(state, MODAL_TURN, SPINDLE_CCW) ? SPINDLE_CCW
                                                                                   : SPINDLE_CW,
                               .loops = !writer->flat && !writer->statement->skippable};
    /* An input's hole is made as this control's cycles make it; a part's may be plainer. */
    bool is_plain =
        writer->listing.program->generated && writer->listing.variant->cycles.holes != HOLES_MODAL;
    struct hole_style style =
        hole_style_of(is_plain ? NULL : writer->listing.dialect, writer->listing.program->kind);
    if (is_plain && writer->listing.variant->cycles.peck_gap > 0)
        style.gap = style.back_off = writer->listing.variant->cycles.peck_gap;
    const struct statement *statement = writer->statement;
    struct inner_sink inner = {{.take = take_inner}, writer, statement->skippable, {0}};
    struct emitter out = {&inner.sink, writer->listing.program->pool, statement->span,
                          .origin = statement->origin};
    bool is_constant = expr_is_constant(hole->top) && expr_is_constant(hole->bottom) &&
                       expr_is_constant(hole->peck);
    if (is_constant &&
        hole_most_pecks(hole) > (double)writer->listing.context->limits[LIMIT_POINTS])
        writer->failed = !diagnose_limit(writer->listing.context, out.span, LIMIT_POINTS);
    else
        hole_moves(&out, hole, &style, &start);
    if (inner.held.count)
        write_sequence(writer, &inner.held, SIZE_MAX);
    writer->statement = statement;
}

/* The rounding of a peck adds up from one to the next. A part's pecks need not be exact. */
static bool pecks_would_drift(const struct writer *writer, const struct hole *hole) {
    if (writer->listing.program->generated || !expr_is_constant(hole->peck) ||
        !expr_is_constant(hole->top) || !expr_is_constant(hole->bottom))
        return false;
    double peck = hole->peck.number * writer->length_scale;
    return hole_most_pecks(hole) * fabs(number_round(peck, writer->decimals) - peck) >
           pow(10, -writer->decimals);
}

void write_hole(struct writer *writer, const struct hole *hole) {
    enum hole_form form =
        writer_is_lathe(writer) ? HOLES_NONE : writer->listing.variant->cycles.holes;
    bool drifts = pecks_would_drift(writer, hole);
    if (drifts)
        form = HOLES_NONE;
    enum meaning cycle = form == HOLES_CALL ? called_cycle(writer, hole) : MEANING_NONE;
    bool is_rigid = hole->kind == HOLE_TAP && hole->rigid;
    put_offsets(writer);
    if (form == HOLES_MODAL && write_modal_cycle(writer, hole))
        return;
    end_hole_cycle(writer);
    if (form == HOLES_L ? write_parameter_hole(writer, hole)
                        : writer_is_lathe(writer) && !drifts && write_lathe_hole(writer, hole))
        return;
    if (writer_spelling(writer, cycle))
        write_called_hole(writer, hole, cycle);
    else if (hole->retracts_to_start && !state_knows(&writer->state, plane_normal(hole->plane)))
        refuse_lacking(writer, N_("a hole that returns to a height that is not known"));
    else if (is_rigid && writer_spelling(writer, MEANING_TAP_MOVE) && !expr_is(hole->pitch, 0))
        write_tap_move(writer, hole);
    else if (is_rigid)
        refuse_lacking(writer, N_("rigid tapping"));
    else
        expand_hole(writer, hole);
}
