/* Feeds and dwells. */
#include "control/decoder/decoder.h"
#include "control/family.h"

/* Where one group holds G94 to G97, each ends the others. */
static bool changes_feed_mode(struct decoder *decoder) {
    enum meaning code = decoder_code(decoder, GROUP_FEED);
    bool shares_group = decoder->variant->words.surface_speed_per_turn;
    enum meaning speed = decoder_code(decoder, GROUP_SPEED);
    if (speed == MEANING_SURFACE_SPEED_PER_MINUTE || speed == MEANING_CONSTANT_RPM_PER_MINUTE)
        code = MEANING_FEED_PER_MINUTE;
    else if (!code && shares_group && speed)
        code = MEANING_FEED_PER_TURN;
    if (!code)
        return false;
    if (shares_group && !speed && !decoder_mode_is(decoder, MODE_SURFACE_SPEED, false)) {
        decoder_set_mode(decoder, MODE_SURFACE_SPEED, false);
        struct spindle spindle = {.mode = SPEED_RPM};
        decoder_end_surface_speed(decoder, &spindle);
        emit_spindle(&decoder->out, spindle);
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
    emit(&decoder->out, (struct statement){.kind = STATEMENT_FEED,
                                           .feed = feed,
                                           .feed_in_inches = decoder->modal.mode[MODE_INCH_FEED]});
}

static expr seconds_of_turns(struct decoder *decoder, const struct word *turns) {
    expr speed = decoder_rpm(decoder);
    if (expr_is(speed, 0))
        diagnose_error(decoder->context, decoder_fault(decoder, turns),
                       "this dwell counts turns of a spindle that has no speed; give S first");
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
