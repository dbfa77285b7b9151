/* Hole cycles that are called, with their values as arguments or in R parameters. */
#include "control/cycles/hole_call.h"

#include <math.h>

#include "control/decoder/decoder.h"

static bool is_given(const struct word *call, size_t index) {
    return index < call->argument_count && call->arguments[index].given;
}

expr decoder_argument(const struct word *call, size_t index) {
    return is_given(call, index) ? call->arguments[index].value : expr_number(0);
}

expr decoder_parameter(struct decoder *decoder, long number) {
    return decoder->options.parameter(decoder->options.data, number);
}

static expr length_argument(struct decoder *decoder, const struct word *call, size_t index) {
    return decoder_in_millimetres(decoder, decoder_argument(call, index));
}

static void remember_unless(struct decoder *decoder, enum memory memory, expr value, double usual) {
    if (!expr_is(value, usual) && !expr_is(value, 0))
        decoder_remember(decoder, memory, value);
}

/* The return plane lies on the side from which the tool comes. */
static void read_planes(struct decoder *decoder, const struct word *call) {
    expr retract = length_argument(decoder, call, RETURN_PLANE);
    expr top = length_argument(decoder, call, TOP);
    expr bottom = length_argument(decoder, call, BOTTOM);
    expr depth = length_argument(decoder, call, DEPTH);
    expr above = expr_subtract(retract, top);
    if (!expr_is(depth, 0))
        bottom = (!above.node && above.number < 0 ? expr_add : expr_subtract)(top, expr_abs(depth));
    else if (!is_given(call, BOTTOM))
        diagnose_error(decoder->context, decoder_fault(decoder, call),
                       "this cycle has no depth; give its fourth or fifth argument");
    expr rise = expr_subtract(bottom, top);
    expr safety = expr_abs(length_argument(decoder, call, SAFETY));
    decoder_remember(decoder, MEMORY_INITIAL, retract);
    decoder_remember(decoder, MEMORY_TOP, top);
    decoder_remember(decoder, MEMORY_CLEARANCE,
                     (!rise.node && rise.number > 0 ? expr_subtract : expr_add)(top, safety));
    decoder_remember(decoder, MEMORY_BOTTOM, bottom);
}

static enum meaning read_pecks(struct decoder *decoder, const struct word *call) {
    expr first = length_argument(decoder, call, FIRST_DEPTH);
    if (expr_is(first, 0) && is_given(call, FIRST_BOTTOM))
        first = expr_subtract(decoder_memory(decoder, MEMORY_TOP),
                              length_argument(decoder, call, FIRST_BOTTOM));
    expr decrease = length_argument(decoder, call, DECREASE);
    if (!decrease.node && decrease.number < 0)
        diagnose_error(decoder->context, decoder_fault(decoder, call),
                       "pecks that shrink by a factor are not followed; give the amount");
    bool withdraws = decoder_constant(decoder, decoder_argument(call, WITHDRAWS)) != 0;
    decoder_remember(decoder, MEMORY_PECK, expr_abs(first));
    decoder_remember(decoder, MEMORY_PECK_DECREASE, decrease);
    decoder_remember(decoder, MEMORY_DWELL, decoder_argument(call, PECK_DWELL));
    remember_unless(decoder, MEMORY_FIRST_FEED_SHARE, decoder_argument(call, FIRST_FEED), 1);
    if (withdraws)
        remember_unless(decoder, MEMORY_TOP_DWELL, decoder_argument(call, TOP_DWELL), 0);
    else
        remember_unless(decoder, MEMORY_PECK_GAP, length_argument(decoder, call, BACK_OFF), 1);
    return withdraws ? MEANING_PECK : MEANING_BREAK_CHIP;
}

double coarse_pitch(double size) {
    static const double pitches[][2] = {
        {3, 0.5}, {4, 0.7},  {5, 0.8},  {6, 1},    {8, 1.25}, {10, 1.5}, {12, 1.75}, {14, 2},
        {16, 2},  {18, 2.5}, {20, 2.5}, {22, 2.5}, {24, 3},   {27, 3},   {30, 3.5},  {33, 3.5},
        {36, 4},  {39, 4},   {42, 4.5}, {45, 4.5}, {48, 5},   {52, 5},   {56, 5.5},  {60, 5.5}};
    for (size_t i = 0; i < COUNT_OF(pitches); i++)
        if (pitches[i][0] == fabs(size))
            return pitches[i][1];
    return 0;
}

static expr pitch_by_size(struct decoder *decoder, const struct word *call) {
    double size = decoder_constant(decoder, decoder_argument(call, THREAD_SIZE));
    if (coarse_pitch(size) > 0)
        return expr_number(copysign(coarse_pitch(size), size));
    if (size != 0)
        diagnose_error(decoder->context, decoder_fault(decoder, call),
                       "this is no metric size from 3 to 60; give the pitch instead");
    else
        diagnose_warning(
            decoder->context, decoder_span(decoder, call),
            "this cycle has no pitch, so it is taken to tap at the feed; give the pitch");
    return expr_number(0);
}

/* A negative pitch is a left-hand thread. */
static enum meaning remember_pitch(struct decoder *decoder, expr pitch) {
    bool is_left = expr_has_kind(pitch, OPERATOR_NEGATE) || (!pitch.node && pitch.number < 0);
    decoder_remember(decoder, MEMORY_PITCH, is_left ? expr_negate(pitch) : pitch);
    return is_left ? MEANING_TAP_LEFT : MEANING_TAP;
}

static enum meaning read_tap(struct decoder *decoder, const struct word *call) {
    expr pitch = length_argument(decoder, call, PITCH);
    double last = decoder_constant(decoder, decoder_argument(call, LAST_TURN));
    decoder_remember(decoder, MEMORY_LAST_TURN,
                     expr_number(last == TURNS_CW    ? SPINDLE_CW
                                 : last == TURNS_CCW ? SPINDLE_CCW
                                                     : SPINDLE_STOP));
    remember_unless(decoder, MEMORY_CYCLE_SPEED, decoder_argument(call, TAP_SPEED), 0);
    return remember_pitch(decoder, expr_is(pitch, 0) ? pitch_by_size(decoder, call) : pitch);
}

/* Later versions of the cycles have more arguments, most of which only serve the screen. */
static void check_further_arguments(struct decoder *decoder, const struct word *call,
                                    enum meaning cycle) {
    bool has_pecks = meaning_pecks(cycle);
    size_t known = has_pecks                      ? BACK_OFF
                   : cycle == MEANING_TAP         ? SPEED_OUT
                   : cycle == MEANING_BORE_DWELL  ? FEED_OUT
                   : cycle == MEANING_BORE_SHIFT  ? STOP_ANGLE
                   : cycle == MEANING_BORE_MANUAL ? BORE_TURN
                                                  : DWELL;
    expr axis = has_pecks || cycle == MEANING_TAP ? decoder_argument(call, AXIS) : expr_number(0);
    if (!expr_is(axis, 0) && !expr_is(axis, 3) && !decoder_on_lathe(decoder))
        diagnose_error(decoder->context, decoder_fault(decoder, call),
                       "this cycle names an axis in the working plane; select the plane across "
                       "that axis instead");
    for (size_t i = known + 1; i < call->argument_count; i++)
        if (i != AXIS && !expr_is(decoder_argument(call, i), 0))
            diagnose_warning(decoder->context, decoder_span(decoder, call),
                             "the arguments after the first %d are not followed; check that they "
                             "leave the moves as they are",
                             (int)known + 1);
}

/* CYCLE86 to CYCLE88 start the spindle themselves. CYCLE87 has no dwell before that argument. */
static void read_bore(struct decoder *decoder, const struct word *call, enum meaning cycle) {
    bool dwells = decoder->chosen[GROUP_HOLE].code->position == 0;
    double turn = decoder_constant(decoder, decoder_argument(call, dwells ? BORE_TURN : DWELL));
    if (turn != TURNS_CW && turn != TURNS_CCW)
        diagnose_warning(
            decoder->context, decoder_span(decoder, call),
            "this cycle has no direction for the spindle, so it is taken as M3; give 3 or 4");
    decoder_remember(decoder, MEMORY_LAST_TURN,
                     expr_number(turn == TURNS_CCW ? SPINDLE_CCW : SPINDLE_CW));
    if (!dwells)
        decoder_forget(decoder, MEMORY_DWELL);
    if (cycle != MEANING_BORE_SHIFT)
        return;
    decoder_remember(decoder, MEMORY_PECK, length_argument(decoder, call, STEP_FIRST));
    for (size_t i = STEP_SECOND; i <= STOP_ANGLE; i++)
        if (!expr_is(decoder_argument(call, i), 0))
            diagnose_error(decoder->context, decoder_fault(decoder, call),
                           "a step off the wall along another axis than the first, or at an angle "
                           "of the spindle, is a cycle that only its machine has; write its moves");
}

static void remember_bore_feeds(struct decoder *decoder, expr in, expr out) {
    remember_unless(decoder, MEMORY_CYCLE_FEED, decoder_feed_rate(decoder, in), 0);
    if (!expr_same(in, out))
        remember_unless(decoder, MEMORY_OUT_FEED, decoder_feed_rate(decoder, out), 0);
}

static enum meaning read_arguments(struct decoder *decoder, const struct word *call,
                                   enum meaning cycle) {
    check_further_arguments(decoder, call, cycle);
    read_planes(decoder, call);
    if (meaning_pecks(cycle))
        return read_pecks(decoder, call);
    decoder_remember(decoder, MEMORY_DWELL, decoder_argument(call, DWELL));
    if (cycle == MEANING_TAP)
        return read_tap(decoder, call);
    if (cycle == MEANING_BORE_SHIFT || cycle == MEANING_BORE_MANUAL)
        read_bore(decoder, call, cycle);
    if (cycle == MEANING_BORE_DWELL)
        remember_bore_feeds(decoder, decoder_argument(call, FEED_IN),
                            decoder_argument(call, FEED_OUT));
    return cycle;
}

/* The R parameters that stand for the arguments of LCYC82 and LCYC83. */
static const long high_parameters[] = {
    [RETURN_PLANE] = 101, [SAFETY] = 102,     [TOP] = 103,       [BOTTOM] = 104,
    [PECK_DWELL] = 105,   [FIRST_FEED] = 108, [TOP_DWELL] = 109, [FIRST_BOTTOM] = 110,
    [DECREASE] = 111,     [WITHDRAWS] = 127};
enum { LOW_PITCH = 9, LOW_FEED_IN = 16, LOW_FEED_OUT = 17, HIGH_FEED = 107 };

/* The LCYC cycles leave G0 and G90 in force. */
static enum meaning read_parameters(struct decoder *decoder, enum meaning cycle) {
    bool is_low = decoder->variant->cycles.holes == HOLES_L;
    const long *numbers = is_low ? low_parameters : high_parameters;
    struct argument arguments[WITHDRAWS + 1] = {0};
    const struct word call = {.arguments = arguments, .argument_count = COUNT_OF(arguments)};
    for (size_t i = 0; i <= (cycle == MEANING_PECK ? WITHDRAWS : BOTTOM); i++)
        if (numbers[i])
            arguments[i] = (struct argument){true, NULL, decoder_parameter(decoder, numbers[i])};
    read_planes(decoder, &call);
    if (cycle != MEANING_DRILL)
        decoder_remember(decoder, MEMORY_DWELL, decoder_parameter(decoder, numbers[PECK_DWELL]));
    if (!is_low) {
        decoder_set_mode(decoder, MODE_MOTION, MEANING_RAPID);
        decoder_set_mode(decoder, MODE_INCREMENTAL, false);
    }
    if (cycle == MEANING_TAP && is_low)
        return remember_pitch(
            decoder, decoder_in_millimetres(decoder, decoder_parameter(decoder, LOW_PITCH)));
    if (cycle == MEANING_BORE_FEED && is_low)
        remember_bore_feeds(decoder, decoder_parameter(decoder, LOW_FEED_IN),
                            decoder_parameter(decoder, LOW_FEED_OUT));
    if (cycle != MEANING_PECK)
        return cycle;
    expr feed = is_low ? expr_number(0) : decoder_parameter(decoder, HIGH_FEED);
    remember_unless(decoder, MEMORY_CYCLE_FEED, decoder_feed_rate(decoder, feed), 0);
    arguments[FIRST_FEED].value =
        expr_is(feed, 0) ? feed : expr_divide(arguments[FIRST_FEED].value, feed);
    arguments[DECREASE].value = expr_abs(arguments[DECREASE].value);
    return read_pecks(decoder, &call);
}

/* The feed is sent too, for the controls that tap by it. */
static void tap(struct decoder *decoder, struct hole *hole) {
    expr last = expr_number(0);
    expr speed = expr_number(0);
    bool has_own_speed = decoder_recall(decoder, MEMORY_CYCLE_SPEED, &speed) &&
                         !(decoder_holds(decoder, MEMORY_SPEED) &&
                           expr_same(speed, decoder_memory(decoder, MEMORY_SPEED)));
    hole->rigid = decoder_recall(decoder, MEMORY_LAST_TURN, &last);
    hole->pitch = decoder_memory(decoder, MEMORY_PITCH);
    if (has_own_speed)
        emit_spindle(&decoder->out, (struct spindle){.has_speed = true, .speed = speed});
    bool has_feed = !expr_is(hole->pitch, 0) && !expr_is(speed, 0);
    if (has_feed)
        emit_feed(&decoder->out, FEED_PER_MINUTE, expr_multiply(hole->pitch, speed));
    decoder_send_hole(decoder, hole);
    if (has_feed)
        decoder_restore_feed(decoder);
    struct spindle after = {.turn = hole->left_hand ? SPINDLE_CCW : SPINDLE_CW};
    after.has_speed = has_own_speed && decoder_recall(decoder, MEMORY_SPEED, &after.speed);
    if (after.has_speed || (hole->rigid && !expr_is(last, after.turn))) {
        after.turn = (enum spindle_turn)last.number;
        emit_spindle(&decoder->out, after);
    }
    decoder_set_mode(decoder, MODE_TURN, (int)after.turn);
}

static void drill(struct decoder *decoder, enum meaning cycle, struct target at) {
    struct hole hole = decoder_hole_of(decoder, cycle, decoder_hole_plane(decoder));
    hole.at = at;
    hole.retract = decoder_memory(decoder, MEMORY_INITIAL);
    hole.dwell = decoder_memory(decoder, MEMORY_DWELL);
    if (hole.kind == HOLE_BORE_SHIFT || hole.kind == HOLE_BORE_MANUAL) {
        enum spindle_turn turn =
            (enum spindle_turn)decoder_memory(decoder, MEMORY_LAST_TURN).number;
        if (!decoder_mode_is(decoder, MODE_TURN, (int)turn))
            emit_spindle(&decoder->out, (struct spindle){.turn = turn});
        decoder_set_mode(decoder, MODE_TURN, (int)turn);
        hole.shift = decoder_memory(decoder, MEMORY_PECK);
    }
    expr feed = expr_number(0);
    bool has_own_feed = decoder_recall(decoder, MEMORY_CYCLE_FEED, &feed);
    if (has_own_feed)
        emit_feed(&decoder->out, (enum feed_mode)decoder_mode(decoder, MODE_FEED), feed);
    if (hole.kind == HOLE_TAP)
        tap(decoder, &hole);
    else
        decoder_send_hole(decoder, &hole);
    if (has_own_feed)
        decoder_restore_feed(decoder);
}

void decoder_repeat_call(struct decoder *decoder, struct target at) {
    enum meaning cycle = (enum meaning)decoder_mode(decoder, MODE_HOLE);
    /* Such a cycle reads its parameters anew each time. */
    if (decoder->variant->cycles.holes == HOLES_L)
        cycle = read_parameters(decoder, meaning_pecks(cycle) ? MEANING_PECK : cycle);
    drill(decoder, cycle, at);
}

void decoder_call_hole(struct decoder *decoder) {
    enum meaning cycle = decoder_code(decoder, GROUP_HOLE);
    bool is_modal = decoder_code(decoder, GROUP_MODAL_CYCLE);
    if (!is_modal && !decoder->chosen[GROUP_HOLE].word->letter && decoder_mode(decoder, MODE_HOLE))
        diagnose_error(decoder->context, decoder_fault(decoder, NULL),
                       "another cycle is still modal here; end it first");
    decoder_set_mode(decoder, MODE_HOLE, MEANING_NONE);
    decoder_forget_range(decoder, MEMORY_BOTTOM, MEMORY_LAST_TURN);
    if (!cycle)
        return;
    const struct word *call = decoder->chosen[GROUP_HOLE].word;
    cycle = call->form == WORD_CALL ? read_arguments(decoder, call, cycle)
                                    : read_parameters(decoder, cycle);
    /* A G code calls the cycle at once, and after each later move. */
    if (is_modal || call->letter)
        decoder_set_mode(decoder, MODE_HOLE, (int)cycle);
    if (call->letter && decoder_has_any(decoder, "XYZ"))
        decoder_move(decoder);
    else if (call->letter)
        drill(decoder, cycle, (struct target){0});
    if (is_modal || call->letter)
        return;
    const struct word *count = decoder_take(decoder, 'P');
    double repeats = count ? decoder_constant(decoder, count->value) : 1;
    decoder_move(decoder);
    for (size_t done = 0; (double)done + 1 <= repeats && !decoder->out.failed; done++)
        drill(decoder, cycle, (struct target){0});
}
