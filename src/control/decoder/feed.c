/* Feeds, the spindle, the coolant and dwells. */
#include "base/angle.h"
#include "control/decoder/decoder.h"
#include "control/family.h"

#define METRES_PER_FOOT 0.3048

/* Where one group holds G94 to G97, each ends the others. */
static bool changes_feed_mode(struct decoder *decoder) {
    enum meaning code = decoder_code(decoder, GROUP_FEED);
    bool shares_group = decoder->variant->words.surface_speed_per_turn;
    if (!code && shares_group && decoder_code(decoder, GROUP_SPEED))
        code = MEANING_FEED_PER_TURN;
    if (!code)
        return false;
    if (shares_group && !decoder_code(decoder, GROUP_SPEED) &&
        !decoder_mode_is(decoder, MODE_SURFACE_SPEED, false)) {
        decoder_set_mode(decoder, MODE_SURFACE_SPEED, false);
        emit_spindle(&decoder->out, (struct spindle){.mode = SPEED_RPM});
    }
    int mode = (int)(code - MEANING_FEED_PER_MINUTE);
    bool changes = !decoder_mode_is(decoder, MODE_FEED, mode);
    if (decoder_mode_is(decoder, MODE_STALE_FEED, 1 + mode))
        decoder_set_mode(decoder, MODE_STALE_FEED, 0);
    else if (changes && decoder_holds(decoder, MEMORY_FEED) &&
             !decoder->modal.mode[MODE_STALE_FEED])
        decoder_set_mode(decoder, MODE_STALE_FEED, 1 + decoder->modal.mode[MODE_FEED]);
    decoder_set_mode(decoder, MODE_FEED, mode);
    return changes;
}

/* In a thread's block F is the lead or its change, unless the lead has a word of its own. */
static bool is_for_thread(struct decoder *decoder) {
    const char *lead = decoder->variant->words.lead;
    bool is_lead = lead && *lead == 'F';
    enum meaning special = decoder_code(decoder, GROUP_SPECIAL);
    if (special)
        return is_lead && special == MEANING_THREAD_CYCLE;
    if (!decoder_has_any(decoder, "XYZUVW") || decoder_code(decoder, GROUP_HOLE) ||
        !decoder_mode_is(decoder, MODE_HOLE, MEANING_NONE))
        return false;
    enum meaning motion = (enum meaning)decoder_mode(decoder, MODE_MOTION);
    return motion == MEANING_THREAD ? is_lead
                                    : meaning_is_thread(motion) || motion == MEANING_THREAD_PASS;
}

static expr rate_beside_units(struct decoder *decoder, const struct word *word, bool was_inch) {
    bool is_inch = decoder->modal.mode[MODE_INCH_FEED];
    if (was_inch == is_inch || !decoder_code(decoder, GROUP_UNITS))
        return decoder_feed_rate(decoder, word->value);
    diagnose_warning(decoder->context, decoder_span(decoder, word),
                     "this block changes the unit too, and controls differ on the one that F is "
                     "then in; give the unit code a block of its own");
    decoder_set_mode(decoder, MODE_INCH_FEED,
                     decoder->variant->words.feed_before_units ? was_inch : is_inch);
    expr rate = decoder_feed_rate(decoder, word->value);
    decoder_set_mode(decoder, MODE_INCH_FEED, is_inch);
    return rate;
}

void decoder_feed(struct decoder *decoder, bool was_inch) {
    bool changes = changes_feed_mode(decoder);
    if (decoder_peek(decoder, 'F'))
        decoder_set_mode(decoder, MODE_STALE_FEED, 0);
    if (decoder_peek(decoder, 'F') && !is_for_thread(decoder)) {
        decoder_remember(decoder, MEMORY_FEED,
                         rate_beside_units(decoder, decoder_take(decoder, 'F'), was_inch));
        decoder_restore_feed(decoder);
    } else if (changes && decoder_holds(decoder, MEMORY_FEED)) {
        decoder_restore_feed(decoder);
    } else if (changes) {
        emit(&decoder->out,
             (struct statement){.kind = STATEMENT_FEED,
                                .feed = {(enum feed_mode)decoder->modal.mode[MODE_FEED]}});
    }
}

void decoder_check_feed(struct decoder *decoder) {
    if (decoder_mode_is(decoder, MODE_FEED, FEED_INVERSE_TIME) && !decoder->block.place['F' - '@'])
        diagnose_error(decoder->context, decoder_fault(decoder, NULL),
                       "under inverse-time feed each cut needs its own F; add it");
    else if (decoder->modal.mode[MODE_STALE_FEED] &&
             !(decoder->modal.unsettled_modes >> MODE_STALE_FEED & 1))
        diagnose_warning(decoder->context, decoder_span(decoder, NULL),
                         "the feed mode has changed since the last F, which now means something "
                         "else; give F again");
    decoder_set_mode(decoder, MODE_STALE_FEED, 0);
}

void decoder_restore_feed(struct decoder *decoder) {
    struct feed feed = {.mode = (enum feed_mode)decoder_mode(decoder, MODE_FEED)};
    feed.has_rate = decoder_recall(decoder, MEMORY_FEED, &feed.rate);
    emit(&decoder->out, (struct statement){.kind = STATEMENT_FEED, .feed = feed});
}

/* An address of one letter is the limit only beside the code for surface speed. */
static const struct word *take_cap(struct decoder *decoder) {
    const char *address = decoder->variant->words.speed_cap;
    if (!address || (!address[1] && (decoder->variant->spelling[MEANING_SPEED_LIMIT] ||
                                     decoder_code(decoder, GROUP_SPEED) != MEANING_SURFACE_SPEED)))
        return NULL;
    return decoder_take_address(decoder, address);
}

static void take_speed(struct decoder *decoder, struct spindle *spindle) {
    enum meaning code = decoder_code(decoder, GROUP_SPEED);
    const struct word *speed = decoder_take(decoder, 'S');
    const struct word *cap = take_cap(decoder);
    if (code)
        spindle->mode = code == MEANING_SURFACE_SPEED ? SPEED_SURFACE : SPEED_RPM;
    if (speed) {
        bool in_feet =
            decoder_mode(decoder, MODE_SURFACE_SPEED) && decoder_mode(decoder, MODE_INCH_FEED);
        spindle->has_speed = true;
        spindle->speed = in_feet ? expr_scale(speed->value, METRES_PER_FOOT) : speed->value;
        decoder_remember(decoder, MEMORY_SPEED, spindle->speed);
    }
    if (cap) {
        spindle->has_cap = true;
        spindle->cap = cap->value;
    }
}

static void switch_spindle(struct decoder *decoder, bool starts, bool stops) {
    enum meaning code = decoder_code(decoder, GROUP_TURN);
    struct spindle spindle = {0};
    if (starts)
        take_speed(decoder, &spindle);
    if (starts && (code == MEANING_SPINDLE_CW || code == MEANING_SPINDLE_CCW))
        spindle.turn = code == MEANING_SPINDLE_CW ? SPINDLE_CW : SPINDLE_CCW;
    if (stops && (code == MEANING_SPINDLE_STOP || code == MEANING_SPINDLE_ORIENT))
        spindle.turn = code == MEANING_SPINDLE_STOP ? SPINDLE_STOP : SPINDLE_ORIENT;
    if (spindle.turn)
        decoder_set_mode(decoder, MODE_TURN, (int)spindle.turn);
    if (spindle.turn || spindle.mode || spindle.has_speed || spindle.has_cap)
        emit_spindle(&decoder->out, spindle);
}

void decoder_send_coolant(struct decoder *decoder, enum coolant coolant) {
    decoder_set_mode(decoder, MODE_COOLANT, (int)coolant);
    emit(&decoder->out, (struct statement){.kind = STATEMENT_COOLANT, .coolant = coolant});
}

void decoder_switch(struct decoder *decoder, bool starts, bool stops) {
    enum meaning coolant = decoder_code(decoder, GROUP_COOLANT);
    switch_spindle(decoder, starts, stops);
    if (starts && decoder_code(decoder, GROUP_MIST))
        decoder_send_coolant(decoder, COOLANT_MIST);
    if (starts && coolant == MEANING_COOLANT_FLOOD)
        decoder_send_coolant(decoder, COOLANT_FLOOD);
    if (stops && coolant == MEANING_COOLANT_OFF)
        decoder_send_coolant(decoder, COOLANT_OFF);
}

void decoder_speed_limit(struct decoder *decoder) {
    const struct word *cap = decoder_take_address(decoder, decoder->variant->words.speed_cap);
    if (cap && cap->letter == 'P')
        decoder_take(decoder, 'X'); /* the least speed */
    if (!cap)
        cap = decoder_take(decoder, 'S');
    if (cap)
        emit_spindle(&decoder->out, (struct spindle){.has_cap = true, .cap = cap->value});
}

static expr seconds_of_turns(struct decoder *decoder, const struct word *turns) {
    expr speed = decoder_memory(decoder, MEMORY_SPEED);
    if (expr_is(speed, 0))
        diagnose_error(decoder->context, decoder_fault(decoder, turns),
                       "this dwell counts turns of a spindle that has no speed; give S first");
    else if (decoder_mode(decoder, MODE_SURFACE_SPEED))
        speed = expr_divide(
            expr_scale(speed, 1000 / (2 * PI)),
            expr_binary(OPERATOR_MAX, expr_abs(decoder_stands(decoder, AXIS_X)), expr_number(1)));
    return expr_divide(expr_scale(turns->value, 60), speed);
}

expr decoder_dwell(struct decoder *decoder) {
    if (decoder_code(decoder, GROUP_SPECIAL) != MEANING_DWELL)
        return expr_number(0);
    const struct dialect_words *words = &decoder->variant->words;
    /* The controls that have no P in a dwell take F as its seconds, and S as its turns. */
    const char *letters = dialect_family(decoder->options.dialect)->dwell_letters;
    const struct word *time = decoder_take_any(decoder, letters                  ? letters
                                                        : words->incremental_uvw ? "PXU"
                                                                                 : "PX");
    if (!time)
        return decoder_angle(decoder, words->dwell_needs_p ? decoder_need(decoder, 'P') : NULL);
    if (time->letter == 'S')
        return seconds_of_turns(decoder, time);
    /* X counts thousandths where an angle does. */
    return time->letter == 'P' ? decoder_seconds(decoder, time, words->dwell_p)
                               : decoder_angle(decoder, time);
}
