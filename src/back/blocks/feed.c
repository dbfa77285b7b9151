/* Feeds and speeds. A feed is only noted when the program sets it, and goes out with a cut. */
#include "back/blocks/writer.h"
#include "base/number.h"

#define METRES_PER_FOOT 0.3048

void write_feed(struct writer *writer, const struct feed *feed) {
    struct state *state = &writer->state;
    int mode = MEANING_FEED_PER_MINUTE + (int)feed->mode;
    if (!feed->has_rate && !state_is(state, HELD_WANTED_MODE, mode))
        state_forget(state, HELD_WANTED_FEED);
    state_set_to(state, HELD_WANTED_MODE, mode);
    if (!feed->has_rate)
        return;
    bool is_time = feed->mode == FEED_INVERSE_TIME;
    state_set(state, HELD_WANTED_FEED, scaled(feed->rate, is_time ? 1 : writer->feed_scale));
}

void add_feed_mode(struct writer *writer, struct words *words) {
    struct state *state = &writer->state;
    expr wanted = state->value[HELD_WANTED_MODE];
    if (!state_knows(state, HELD_WANTED_MODE) || state_holds(state, HELD_FEED_MODE, wanted))
        return;
    if (writer->draft.variant->words.surface_speed_per_turn &&
        state_is(state, HELD_SPEED_MODE, MEANING_SURFACE_SPEED)) {
        diagnose_error(writer->draft.context, writer->statement->span,
                       "%s feeds per turn at a constant surface speed; give the feed per turn",
                       writer->draft.dialect->name);
        writer->failed = true;
    }
    add_mode(writer, words, HELD_FEED_MODE, (enum meaning)wanted.number);
    state_forget(state, HELD_FEED);
}

/* Enough for four significant digits, within what controls take. */
static int feed_decimals(const struct writer *writer, expr rate) {
    const struct state *state = &writer->state;
    int fine = writer->feed_scale != 1;
    if (state_is(state, HELD_FEED_MODE, MEANING_FEED_PER_TURN))
        return 4 + 2 * fine;
    if (state_is(state, HELD_FEED_MODE, MEANING_FEED_INVERSE_TIME) || rate.number < 10)
        return 3 + fine;
    return 2 + fine;
}

void add_feed_rate(struct writer *writer, struct words *words) {
    struct state *state = &writer->state;
    if (!state_knows(state, HELD_WANTED_FEED))
        return;
    expr rate = state->value[HELD_WANTED_FEED];
    bool is_time = state_is(state, HELD_FEED_MODE, MEANING_FEED_INVERSE_TIME);
    if (!is_time && state_holds(state, HELD_FEED, rate))
        return;
    int decimals = feed_decimals(writer, rate);
    if (!rate.node) {
        double rounded = number_round(rate.number, decimals);
        if (rounded == 0 && rate.number > 0)
            refuse_lacking(writer, N_("a feed so small that it rounds to 0"));
        if (!is_time && state_knows(state, HELD_FEED) && !state->value[HELD_FEED].node &&
            number_round(state->value[HELD_FEED].number, decimals) == rounded)
            return;
    }
    words_add(words, "F", rate, FIELD_MEASURE, decimals);
    state_set(state, HELD_FEED, rate);
    state_set_to(state, HELD_FEED_INTACT, 1);
}

void put_feed(struct writer *writer) {
    struct words words = {0};
    add_feed_mode(writer, &words);
    if (!state_is(&writer->state, HELD_FEED_MODE, MEANING_FEED_INVERSE_TIME))
        add_feed_rate(writer, &words);
    put_block(writer, &words);
}

/* Where the limit has a code, it takes a block of its own. Else it goes with the surface speed. */
static void write_cap(struct writer *writer, struct words *words, expr cap) {
    const char *address = writer->draft.variant->words.speed_cap;
    if (!address) {
        refuse_lacking(writer, N_("highest spindle speed"));
    } else if (writer_spelling(writer, MEANING_SPEED_LIMIT)) {
        struct words own = {0};
        add_meaning(writer, &own, MEANING_SPEED_LIMIT);
        if (address[0] == 'P')
            words_add(&own, "X", expr_number(1), FIELD_NUMBER, 0);
        words_add(&own, address, cap, FIELD_NUMBER, 0);
        put_block(writer, &own);
    } else {
        words_add(words, address, cap, FIELD_NUMBER, 0);
    }
}

static void add_speed_mode(struct writer *writer, struct words *words, enum meaning mode) {
    struct state *state = &writer->state;
    if (state_is(state, HELD_SPEED_MODE, (int)mode) ||
        (mode == MEANING_CONSTANT_RPM && !writer_spelling(writer, mode)))
        return;
    add_mode(writer, words, HELD_SPEED_MODE, mode);
    state_forget(state, HELD_SPEED);
    if (writer->draft.variant->words.surface_speed_per_turn) {
        state_set_to(state, HELD_FEED_MODE, MEANING_FEED_PER_TURN);
        /* No source says which feed mode the end of surface speed leaves. */
        if (mode == MEANING_CONSTANT_RPM)
            state_forget(state, HELD_FEED_MODE);
        state_forget(state, HELD_FEED);
    }
}

static void add_speed(struct writer *writer, struct words *words, expr speed) {
    bool is_surface = state_is(&writer->state, HELD_SPEED_MODE, MEANING_SURFACE_SPEED);
    bool in_feet = is_surface && writer->feed_scale != 1;
    /* A tap's feed is tied to the speed, so a fraction is kept where the control takes one. */
    int decimals = writer->draft.dialect->numbers.point ? 0 : 2;
    words_add(words, "S", in_feet ? expr_divide(speed, expr_number(METRES_PER_FOOT)) : speed,
              FIELD_NUMBER, decimals);
    state_set(&writer->state, HELD_SPEED, speed);
}

/* A one-letter address for the limit, with no code, is a word of the surface speed's block. */
static bool caps_with_surface_speed(const struct writer *writer) {
    const char *address = writer->draft.variant->words.speed_cap;
    return address && !address[1] && !writer_spelling(writer, MEANING_SPEED_LIMIT);
}

static void add_speed_words(struct writer *writer, struct words *words, struct spindle spindle) {
    struct state *state = &writer->state;
    if (spindle.has_cap)
        state_set(state, HELD_SPEED_CAP, spindle.cap);
    if (caps_with_surface_speed(writer)) {
        bool renews = spindle.has_cap && spindle.mode == SPEED_UNCHANGED &&
                      state_is(state, HELD_SPEED_MODE, MEANING_SURFACE_SPEED);
        spindle.mode = renews ? SPEED_SURFACE : spindle.mode;
        spindle.has_cap = spindle.mode == SPEED_SURFACE && state_knows(state, HELD_SPEED_CAP);
        if (spindle.has_cap)
            state_forget(state, HELD_SPEED_MODE);
        if (spindle.mode == SPEED_SURFACE && !spindle.has_speed && state_knows(state, HELD_SPEED)) {
            spindle.has_speed = true;
            spindle.speed = state->value[HELD_SPEED];
        }
    }
    if (spindle.mode != SPEED_UNCHANGED)
        add_speed_mode(writer, words,
                       spindle.mode == SPEED_SURFACE ? MEANING_SURFACE_SPEED
                                                     : MEANING_CONSTANT_RPM);
    if (spindle.has_speed)
        add_speed(writer, words, spindle.speed);
    if (spindle.has_cap)
        write_cap(writer, words, state->value[HELD_SPEED_CAP]);
}

void write_spindle(struct writer *writer, const struct spindle *spindle) {
    static const enum meaning turns[] = {[SPINDLE_STOP] = MEANING_SPINDLE_STOP,
                                         [SPINDLE_CW] = MEANING_SPINDLE_CW,
                                         [SPINDLE_CCW] = MEANING_SPINDLE_CCW,
                                         [SPINDLE_ORIENT] = MEANING_SPINDLE_ORIENT};
    struct words words = {0};
    add_speed_words(writer, &words, *spindle);
    if (spindle->turn != SPINDLE_UNCHANGED) {
        add_meaning(writer, &words, turns[spindle->turn]);
        state_set_to(&writer->state, HELD_TURN, (int)turns[spindle->turn]);
    }
    put_block(writer, &words);
}
