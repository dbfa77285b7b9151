/* Hole cycles that are modal G codes, and what all hole cycles share. */
#include <math.h>

#include "control/cycles/hole_moves.h"
#include "control/decoder/decoder.h"

static enum hole_kind kind_of(enum meaning cycle) {
    switch (cycle) {
    case MEANING_PECK: return HOLE_PECK;
    case MEANING_BREAK_CHIP: return HOLE_BREAK_CHIP;
    case MEANING_TAP:
    case MEANING_TAP_LEFT: return HOLE_TAP;
    case MEANING_BORE_FEED:
    case MEANING_BORE_DWELL: return HOLE_BORE_FEED;
    case MEANING_BORE_STOP: return HOLE_BORE_STOP;
    case MEANING_BORE_SHIFT: return HOLE_BORE_SHIFT;
    case MEANING_BORE_MANUAL: return HOLE_BORE_MANUAL;
    case MEANING_BORE_BACK: return HOLE_BORE_BACK;
    default: return HOLE_DRILL;
    }
}

struct hole decoder_hole_of(struct decoder *decoder, enum meaning cycle, enum plane plane) {
    struct hole hole = {.kind = kind_of(cycle),
                        .plane = plane,
                        .clearance = decoder_memory(decoder, MEMORY_CLEARANCE),
                        .bottom = decoder_memory(decoder, MEMORY_BOTTOM),
                        .left_hand = cycle == MEANING_TAP_LEFT};
    hole.top = hole.retract = hole.clearance;
    decoder_recall(decoder, MEMORY_TOP, &hole.top);
    if (!hole_kind_pecks(hole.kind))
        return hole;
    hole.peck = decoder_memory(decoder, MEMORY_PECK);
    hole.peck_decrease = decoder_memory(decoder, MEMORY_PECK_DECREASE);
    if (decoder->variant->cycles.negative_peck)
        hole.gap = decoder_memory(decoder, MEMORY_PECK_GAP);
    if (!hole.peck.node && hole.peck.number <= 0)
        diagnose_error(decoder->context, decoder_fault(decoder, NULL),
                       "this cycle has no depth for its pecks; give one above 0");
    return hole;
}

static void send_as_moves(struct decoder *decoder, const struct hole *hole,
                          struct hole_extras extras) {
    enum axis normal = plane_normal(hole->plane);
    struct hole_style style = hole_style_of(decoder->options.dialect, decoder->options.kind);
    expr gap = expr_number(0);
    if (hole_kind_pecks(hole->kind) && decoder_recall(decoder, MEMORY_PECK_GAP, &gap))
        style.gap = style.back_off = fabs(decoder_constant(decoder, gap));
    struct hole_start start = {
        .has_height = hole->retracts_to_start || target_has(&decoder->modal.position, normal),
        .feed = {.mode = (enum feed_mode)decoder_mode(decoder, MODE_FEED), .has_rate = true},
        .extras = extras};
    if (start.has_height)
        start.height = decoder_stands(decoder, normal);
    if (!decoder_recall(decoder, MEMORY_CYCLE_FEED, &start.feed.rate))
        start.feed.rate = decoder_memory(decoder, MEMORY_FEED);
    if (hole_kind_pecks(hole->kind)) {
        decoder_constant(decoder, expr_subtract(hole->bottom, hole->top));
        decoder_constant(decoder, hole->peck);
        decoder_constant(decoder, hole->peck_decrease);
        decoder_constant(decoder, extras.least_peck);
    }
    if (!decoder->out.failed)
        hole_moves(&decoder->out, hole, &style, &start);
}

void decoder_send_hole(struct decoder *decoder, const struct hole *hole) {
    const uint64_t of_pecks =
        MEMORY_BIT(MEMORY_LEAST_PECK) |
        (decoder->variant->cycles.negative_peck ? 0 : MEMORY_BIT(MEMORY_PECK_GAP)) |
        MEMORY_BIT(MEMORY_TOP_DWELL) | MEMORY_BIT(MEMORY_FIRST_FEED_SHARE);
    uint64_t extras = hole_kind_pecks(hole->kind) ? of_pecks : MEMORY_BIT(MEMORY_OUT_FEED);
    if (extras & modal_may_remember(&decoder->modal))
        send_as_moves(decoder, hole,
                      (struct hole_extras){decoder_memory(decoder, MEMORY_LEAST_PECK),
                                           decoder_memory(decoder, MEMORY_TOP_DWELL),
                                           decoder_memory(decoder, MEMORY_FIRST_FEED_SHARE),
                                           decoder_memory(decoder, MEMORY_OUT_FEED)});
    else
        emit(&decoder->out, (struct statement){.kind = STATEMENT_HOLE, .hole = hole});
}

/* A lathe's cycles drill along Z, unless it follows the plane as a mill does. */
enum plane decoder_hole_plane(struct decoder *decoder) {
    if (decoder_on_lathe(decoder) && !decoder->variant->cycles.lathe_follows_plane)
        return PLANE_XY;
    return decoder_plane(decoder);
}

static void note_initial(struct decoder *decoder, enum axis normal) {
    decoder->guessed_initial = decoder->modal.position.value[normal];
    if (target_has(&decoder->modal.position, normal))
        decoder_remember(decoder, MEMORY_INITIAL, decoder->modal.position.value[normal]);
}

static expr initial_height(struct decoder *decoder, enum axis normal) {
    bool is_there = decoder_mode_is(decoder, MODE_LEFT_INITIAL, false);
    if (!decoder_holds(decoder, MEMORY_INITIAL) && is_there)
        decoder_remember(decoder, MEMORY_INITIAL, decoder_stands(decoder, normal));
    expr height = decoder->guessed_initial;
    if (decoder_recall(decoder, MEMORY_INITIAL, &height))
        return height;
    if (decoder->options.runs)
        diagnose_warning(
            decoder->context, decoder_span(decoder, NULL),
            "the program has not settled the height at which these holes began; move to one first");
    else
        diagnose_error(
            decoder->context, decoder_fault(decoder, NULL),
            "the program has not settled the height at which these holes began; move to one first");
    return height;
}

/* Under G91, R counts from the height at which the series began, and the depth from R. A Fanuc
 * lathe's R always does. */
static void take_planes(struct decoder *decoder, enum axis normal) {
    const struct word *plane = decoder_take(decoder, 'R');
    struct target depth = decoder_axes(decoder, AXIS_BIT(normal));
    bool has_plane = modal_may_remember(&decoder->modal) & MEMORY_BIT(MEMORY_CLEARANCE);
    if (plane && (decoder->variant->cycles.r_from_start || decoder_is_increment(decoder, plane))) {
        expr clearance = expr_add(initial_height(decoder, normal), decoder_length(decoder, plane));
        if (!depth.given && has_plane && decoder_is_increment(decoder, plane))
            decoder_remember(
                decoder, MEMORY_BOTTOM,
                expr_add(clearance, expr_subtract(decoder_memory(decoder, MEMORY_BOTTOM),
                                                  decoder_memory(decoder, MEMORY_CLEARANCE))));
        decoder_remember(decoder, MEMORY_CLEARANCE, clearance);
    } else if (plane) {
        /* R is a radius, also where X is a diameter. */
        decoder_remember_length(decoder, MEMORY_CLEARANCE, plane);
    } else if (!has_plane) {
        if (!decoder->variant->cycles.r_from_start)
            diagnose_warning(decoder->context, decoder_span(decoder, NULL),
                             "this cycle has no R, so it feeds from where the tool stands; add R");
        decoder_remember(decoder, MEMORY_CLEARANCE, initial_height(decoder, normal));
    }
    if (depth.given)
        decoder_remember(decoder, MEMORY_BOTTOM,
                         depth.incremental ? expr_add(decoder_memory(decoder, MEMORY_CLEARANCE),
                                                      depth.value[normal])
                                           : depth.value[normal]);
}

static void remember_size(struct decoder *decoder, enum memory memory, const struct word *word) {
    if (word)
        decoder_remember(decoder, memory,
                         expr_abs(decoder->variant->cycles.peck_in_increments
                                      ? decoder_increments(decoder, word)
                                      : decoder_length(decoder, word)));
}

/* Haas gives the first peck as I, its decrease as J and the least as K. A boring bar steps off the
 * wall by Q or I. */
static void take_pecks(struct decoder *decoder, enum meaning cycle) {
    bool has_pecks = meaning_pecks(cycle);
    const struct word *step = decoder_peek(decoder, 'Q');
    if (step && !expr_is(step->value, 0) && (cycle == MEANING_TAP || cycle == MEANING_TAP_LEFT))
        diagnose_error(decoder->context, decoder_fault(decoder, step),
                       "tapping in pecks is a cycle that only its machine has; tap to each depth "
                       "in a block of its own");
    if (step)
        decoder_forget_range(decoder, MEMORY_PECK_DECREASE, MEMORY_LEAST_PECK);
    remember_size(decoder, MEMORY_PECK, decoder_take(decoder, 'Q'));
    if (cycle == MEANING_BORE_SHIFT ||
        (cycle == MEANING_BORE_BACK && !decoder->variant->cycles.back_bore_by_ijk)) {
        decoder_remember_length(decoder, MEMORY_PECK, decoder_take(decoder, 'I'));
    } else if (has_pecks && decoder->variant->cycles.negative_peck) {
        remember_size(decoder, MEMORY_PECK_GAP, decoder_take(decoder, 'K'));
    } else if (has_pecks && decoder_peek(decoder, 'I') &&
               !decoder->variant->cycles.pecks_by_q_only) {
        remember_size(decoder, MEMORY_PECK, decoder_take(decoder, 'I'));
        remember_size(decoder, MEMORY_PECK_DECREASE, decoder_take(decoder, 'J'));
        remember_size(decoder, MEMORY_LEAST_PECK, decoder_take(decoder, 'K'));
    }
}

static bool dwells(const struct decoder *decoder, enum meaning cycle) {
    switch (cycle) {
    case MEANING_DRILL:
    case MEANING_PECK:
    case MEANING_BREAK_CHIP:
    case MEANING_BORE_FEED: return decoder->variant->cycles.drills_dwell;
    case MEANING_BORE_STOP: return decoder->variant->cycles.bore_stop_dwells;
    default: return true;
    }
}

/* The pitch is left at 0, which means the feed, if the speed is not at hand. */
static expr rigid_pitch(struct decoder *decoder) {
    if (!decoder_holds(decoder, MEMORY_FEED))
        return expr_number(0);
    expr feed = decoder_memory(decoder, MEMORY_FEED);
    if (decoder_mode(decoder, MODE_FEED) == FEED_PER_TURN)
        return feed;
    expr speed = decoder_holds(decoder, MEMORY_SPEED) ? decoder_memory(decoder, MEMORY_SPEED)
                                                      : expr_number(0);
    return expr_is(speed, 0) ? speed : expr_divide(feed, speed);
}

/* Some versions of such a control take F for the pitch even under feed per minute. */
static void check_tap_feed(struct decoder *decoder) {
    enum { COARSEST_PITCH = 8 };
    if (!decoder->variant->cycles.taps_per_turn || !decoder_holds(decoder, MEMORY_FEED) ||
        !decoder_mode_is(decoder, MODE_FEED, FEED_PER_MINUTE))
        return;
    expr feed = decoder_memory(decoder, MEMORY_FEED);
    if (expr_is_constant(feed) && feed.number <= COARSEST_PITCH)
        diagnose_error(decoder->context, decoder_fault(decoder, NULL),
                       "F may be this tap's pitch or its feed per minute; for a pitch, tap under "
                       "feed per turn");
}

/* A cycle that starts the spindle itself, as a Haas's does, is rigid. Other controls must be told.
 */
static void start_spindle(struct decoder *decoder, const struct hole *hole) {
    enum spindle_turn inward = hole->left_hand ? SPINDLE_CCW : SPINDLE_CW;
    if (!decoder->variant->spelling[MEANING_RIGID_TAP] || !decoder_holds(decoder, MEMORY_SPEED) ||
        !decoder_mode_is(decoder, MODE_TURN, SPINDLE_STOP))
        return;
    decoder_set_mode(decoder, MODE_RIGID_TAP, true);
    decoder_set_mode(decoder, MODE_TURN, (int)inward);
    emit_spindle(&decoder->out, (struct spindle){.turn = inward});
}

static void set_retract(struct decoder *decoder, struct hole *hole) {
    bool is_back_bore = hole->kind == HOLE_BORE_BACK;
    if (decoder_mode(decoder, MODE_RETRACT_TO_R) && !is_back_bore) {
        decoder_set_mode(decoder, MODE_LEFT_INITIAL, true);
        return;
    }
    bool is_at_hand =
        decoder_holds(decoder, MEMORY_INITIAL) && !decoder_memory(decoder, MEMORY_INITIAL).node;
    hole->retracts_to_start = !is_at_hand && decoder_mode_is(decoder, MODE_LEFT_INITIAL, false);
    if (hole->retracts_to_start)
        return;
    expr rise = expr_subtract(hole->bottom, hole->clearance);
    bool upward = !is_back_bore && !rise.node && rise.number > 0;
    hole->retract =
        expr_binary(upward ? OPERATOR_MIN : OPERATOR_MAX,
                    initial_height(decoder, plane_normal(hole->plane)), hole->clearance);
}

static struct hole modal_hole(struct decoder *decoder, enum meaning cycle, enum plane plane) {
    expr bottom;
    if (!decoder_recall(decoder, MEMORY_BOTTOM, &bottom) && !decoder->out.failed)
        decoder_need(decoder, AXIS_LETTERS[plane_normal(plane)]);
    /* A lathe has one code for drilling, with pecks or without. */
    if (cycle == MEANING_PECK && decoder->variant->cycles.peck_is_optional &&
        expr_is(decoder_memory(decoder, MEMORY_PECK), 0))
        cycle = MEANING_DRILL;
    struct hole hole = decoder_hole_of(decoder, cycle, plane);
    if (dwells(decoder, cycle))
        hole.dwell = decoder_memory(decoder, MEMORY_DWELL);
    if (hole.kind == HOLE_BORE_SHIFT || hole.kind == HOLE_BORE_BACK)
        hole.shift = decoder_memory(decoder, MEMORY_PECK);
    if (hole.kind == HOLE_TAP)
        start_spindle(decoder, &hole);
    hole.rigid = hole.kind == HOLE_TAP && decoder_mode(decoder, MODE_RIGID_TAP);
    if (hole.kind == HOLE_TAP)
        check_tap_feed(decoder);
    if (hole.rigid)
        hole.pitch = rigid_pitch(decoder);
    set_retract(decoder, &hole);
    return hole;
}

static void begin_cycle(struct decoder *decoder, enum axis normal) {
    const struct chosen_code *chosen = &decoder->chosen[GROUP_HOLE];
    bool is_unsettled = decoder->modal.unsettled_modes >> MODE_HOLE & 1;
    if (decoder_mode_is(decoder, MODE_HOLE, MEANING_NONE)) {
        decoder_forget_range(decoder, MEMORY_BOTTOM, MEMORY_LAST_TURN);
        decoder_set_mode(decoder, MODE_LEFT_INITIAL, false);
        note_initial(decoder, normal);
    } else if (is_unsettled && decoder_mode_is(decoder, MODE_LEFT_INITIAL, false)) {
        /* The series may begin here or go on, as in a loop. Either way the tool is at its height.
         */
        decoder_forget(decoder, MEMORY_INITIAL);
        note_initial(decoder, normal);
    } else if (is_unsettled) {
        decoder->modal.unsettled_modes |= 1U << MODE_LEFT_INITIAL;
        decoder->modal.unsettled_memories |= MEMORY_BIT(MEMORY_INITIAL);
    }
    decoder_set_mode(decoder, MODE_HOLE, (int)chosen->meaning);
    if (chosen->code->tenths % 10) /* G84.2 */
        decoder_set_mode(decoder, MODE_RIGID_TAP, true);
}

/* The count is symbolic, so it may be 0, and there is no telling where the tool ends. */
static void repeat_in_loop(struct decoder *decoder, enum meaning cycle, enum plane plane,
                           expr count) {
    struct hole hole = modal_hole(decoder, cycle, plane);
    hole.at = decoder_axes(decoder, ALL_AXES & ~AXIS_BIT(plane_normal(plane)));
    decoder->out.pool = count.node->pool;
    const struct variable *left = emit_variable(&decoder->out, "holes left", count);
    emit_while(&decoder->out, expr_binary(OPERATOR_GREATER_EQUAL, left->value, expr_number(1)),
               NULL);
    decoder->modal.position.given = 0;
    decoder_send_hole(decoder, &hole);
    emit_assign(&decoder->out, left, expr_offset(left->value, -1));
    emit_mark(&decoder->out, STATEMENT_END_WHILE);
    decoder->modal.position.given = 0;
}

void decoder_modal_hole(struct decoder *decoder) {
    enum plane plane = decoder_hole_plane(decoder);
    enum axis normal = plane_normal(plane);
    bool drills = decoder_has_any(decoder, "XYZABCUVWR@^");
    if (decoder_code(decoder, GROUP_HOLE))
        begin_cycle(decoder, normal);
    enum meaning cycle = (enum meaning)decoder_mode(decoder, MODE_HOLE);
    if (drills)
        take_planes(decoder, normal);
    take_pecks(decoder, cycle);
    if (decoder_peek(decoder, 'P'))
        decoder_remember(
            decoder, MEMORY_DWELL,
            decoder_seconds(decoder, decoder_take(decoder, 'P'), decoder->variant->words.cycle_p));
    const struct word *count =
        decoder_take_any(decoder, decoder->variant->cycles.repeats_by_l_only ? "L" : "LK");
    if (drills)
        decoder_check_feed(decoder);
    if (count && count->value.node && drills && !decoder_mode(decoder, MODE_POLAR) &&
        !decoder_has_any(decoder, "@^")) {
        repeat_in_loop(decoder, cycle, plane, count->value);
        return;
    }
    double repeats = count ? decoder_constant(decoder, count->value) : 1;
    const uint64_t unused = decoder->block.unused;
    if (repeats < 1)
        decoder_axes(decoder, ALL_AXES);
    for (size_t done = 0; drills && (double)done + 1 <= repeats && !decoder->out.failed; done++) {
        struct hole hole = modal_hole(decoder, cycle, plane);
        decoder->block.unused = unused;
        hole.at = decoder_target(decoder, ALL_AXES & ~AXIS_BIT(normal));
        decoder_send_hole(decoder, &hole);
    }
}

void decoder_tap_move(struct decoder *decoder) {
    const struct word *pitch = decoder_need(decoder, 'K');
    struct hole hole = {.kind = HOLE_TAP,
                        .plane = PLANE_XY,
                        .rigid = true,
                        .pitch = decoder_length(decoder, pitch)};
    struct target depth = decoder_axes(decoder, AXIS_BIT(AXIS_Z));
    hole.at = decoder_axes(decoder, AXIS_BIT(AXIS_X) | AXIS_BIT(AXIS_Y));
    hole.top = hole.clearance = hole.retract = decoder_stands(decoder, AXIS_Z);
    hole.bottom = decoder_end(decoder, &depth, AXIS_Z);
    hole.left_hand = decoder_mode(decoder, MODE_TURN) == SPINDLE_CCW;
    /* The feed is for the controls that tap by it. */
    emit_feed(&decoder->out, FEED_PER_TURN, hole.pitch);
    emit(&decoder->out, (struct statement){.kind = STATEMENT_HOLE, .hole = &hole});
    decoder_restore_feed(decoder);
}
