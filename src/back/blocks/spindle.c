/* The spindle: its direction, its speed or surface speed, and the cap on that. */
#include "back/blocks/writer.h"
#include "ir/speed.h"

/* Where the limit has a code, it takes a block of its own. Else it goes with the surface speed. */
static void write_cap(struct writer *writer, struct words *words, expr cap) {
    const char *address = writer->listing.variant->words.speed_cap;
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
    if (mode == MEANING_CONSTANT_RPM)
        state_set_to(state, HELD_PLAIN_SPEED, 1);
    else
        state_forget(state, HELD_PLAIN_SPEED);
    if (writer->listing.variant->words.surface_speed_per_turn) {
        state_set_to(state, HELD_FEED_MODE, MEANING_FEED_PER_TURN);
        /* The end of a surface speed leaves feed per turn on the 810D; for others no source says.
         */
        if (mode == MEANING_CONSTANT_RPM)
            state_forget(state, HELD_FEED_MODE);
        state_forget(state, HELD_FEED);
        if (state_disputes(state, MODAL_FEED_MODE))
            state_forget(state, HELD_MODE_INTACT);
    }
}

static void add_speed(struct writer *writer, struct words *words, expr speed) {
    bool is_surface = state_is(&writer->state, HELD_SPEED_MODE, MEANING_SURFACE_SPEED);
    bool by_lengths = writer->listing.variant->words.surface_speed_unit == SURFACE_UNIT_OF_LENGTHS;
    bool in_feet = is_surface && (by_lengths ? writer->inch : writer->feed_scale != 1);
    if (in_feet && dialect_assumes(writer->listing.dialect, writer->listing.program->kind,
                                   "surface_speed_unit"))
        diagnose_warning(writer->listing.context, writer->statement->span,
                         "no source says that %s takes S in feet per minute in an inch program; "
                         "check the speed on the control",
                         writer->listing.dialect->name);
    /* A tap's feed is tied to the speed, so a fraction is kept where the control takes one. */
    int decimals = writer->listing.dialect->numbers.point ? 0 : 2;
    words_add(words, "S", in_feet ? expr_divide(speed, expr_number(METRES_PER_FOOT)) : speed,
              FIELD_NUMBER, decimals);
    state_set(&writer->state, HELD_SPEED, speed);
    state_forget(&writer->state, HELD_LACKS_RPM);
}

bool add_surface_feed_mode(struct writer *writer, struct words *words, enum meaning mode) {
    struct state *state = &writer->state;
    enum meaning both =
        mode == MEANING_FEED_PER_TURN ? MEANING_SURFACE_SPEED : MEANING_SURFACE_SPEED_PER_MINUTE;
    if (!writer->listing.variant->words.surface_speed_per_turn ||
        mode == MEANING_FEED_INVERSE_TIME ||
        !state_is(state, HELD_SPEED_MODE, MEANING_SURFACE_SPEED) ||
        !state_knows(state, HELD_SPEED) || !writer_spelling(writer, both))
        return false;
    add_meaning(writer, words, both);
    add_speed(writer, words, state->value[HELD_SPEED]);
    state_set_to(state, HELD_FEED_MODE, (int)mode);
    return true;
}

/* A surface speed that ends with no S leaves the present rpm, which some controls must be told. */
static struct spindle with_present_rpm(struct writer *writer, struct spindle spindle) {
    struct state *state = &writer->state;
    if (spindle.mode != SPEED_RPM || spindle.has_speed || state_knows(state, HELD_PLAIN_SPEED) ||
        writer->listing.variant->words.bare_rpm == BARE_RPM_PRESENT)
        return spindle;
    bool has_cap = state_has(state, MODAL_CAP);
    spindle.has_speed = state_is(state, HELD_SPEED_MODE, MEANING_SURFACE_SPEED) &&
                        state_knows(state, HELD_SPEED) && state_knows(state, AXIS_X) &&
                        !state_disputes(state, MODAL_CAP) &&
                        (has_cap || !state_is(state, AXIS_X, 0));
    if (spindle.has_speed)
        spindle.speed = surface_rpm(state->value[HELD_SPEED], state->value[AXIS_X],
                                    has_cap ? state->value[MODAL_CAP] : expr_number(0));
    else
        state_set_to(state, HELD_LACKS_RPM, 1);
    return spindle;
}

/* A one-letter address for the limit, with no code, is a word of the surface speed's block. */
static bool caps_with_surface_speed(const struct writer *writer) {
    const char *address = writer->listing.variant->words.speed_cap;
    return address && !address[1] && !writer_spelling(writer, MEANING_SPEED_LIMIT);
}

/* There, a new cap needs the surface speed stated again, and each surface speed needs the cap. */
static struct spindle join_cap_and_speed(struct writer *writer, struct spindle spindle) {
    struct state *state = &writer->state;
    if (spindle.mode == SPEED_UNCHANGED && spindle.has_cap &&
        !state_knows(state, HELD_PLAIN_SPEED)) {
        if (state_is(state, HELD_SPEED_MODE, MEANING_SURFACE_SPEED) &&
            (spindle.has_speed || state_knows(state, HELD_SPEED)))
            spindle.mode = SPEED_SURFACE;
        else
            state_forget(state, HELD_CAP_INTACT);
    }
    if (spindle.mode != SPEED_UNCHANGED)
        state_set_to(state, HELD_CAP_INTACT, 1);
    spindle.has_cap = spindle.mode == SPEED_SURFACE && state_knows(state, MODAL_CAP);
    if (spindle.mode != SPEED_SURFACE)
        return spindle;
    if (state_disputes(state, MODAL_CAP))
        state_forget(state, HELD_CAP_INTACT);
    if (spindle.has_cap)
        state_forget(state, HELD_SPEED_MODE);
    if (!spindle.has_speed && state_disputes(state, HELD_SPEED))
        refuse_disputed(writer, N_("the spindle's speed"));
    if (!spindle.has_speed && state_knows(state, HELD_SPEED)) {
        spindle.has_speed = true;
        spindle.speed = state->value[HELD_SPEED];
    }
    return spindle;
}

static void add_speed_words(struct writer *writer, struct words *words, struct spindle spindle) {
    struct state *state = &writer->state;
    if (caps_with_surface_speed(writer))
        spindle = join_cap_and_speed(writer, spindle);
    if (spindle.mode != SPEED_UNCHANGED)
        add_speed_mode(writer, words,
                       spindle.mode == SPEED_SURFACE ? MEANING_SURFACE_SPEED
                                                     : MEANING_CONSTANT_RPM);
    if (spindle.has_speed)
        add_speed(writer, words, spindle.speed);
    if (spindle.has_cap)
        write_cap(writer, words, state->value[MODAL_CAP]);
}

void write_spindle(struct writer *writer, const struct spindle *spindle) {
    static const enum meaning turns[] = {[SPINDLE_STOP] = MEANING_SPINDLE_STOP,
                                         [SPINDLE_CW] = MEANING_SPINDLE_CW,
                                         [SPINDLE_CCW] = MEANING_SPINDLE_CCW,
                                         [SPINDLE_ORIENT] = MEANING_SPINDLE_ORIENT};
    struct words words = {0};
    const struct spindle whole = with_present_rpm(writer, *spindle);
    state_follow_spindle(&writer->state, &whole);
    add_speed_words(writer, &words, whole);
    if (spindle->turn != SPINDLE_UNCHANGED) {
        add_meaning(writer, &words, turns[spindle->turn]);
        state_set_to(&writer->state, HELD_TURN_INTACT, 1);
    }
    put_or_ride(writer, &words);
}

void check_spindle(struct writer *writer) {
    if (!state_knows(&writer->state, HELD_TURN_INTACT))
        refuse_disputed(writer, N_("the spindle's direction"));
    else if (!state_knows(&writer->state, HELD_CAP_INTACT))
        refuse_disputed(writer, N_("the surface speed with its cap"));
    else if (state_has(&writer->state, HELD_LACKS_RPM))
        refuse_lacking(writer,
                       N_("a cut at the rpm that a surface speed has left, where no S follows it"));
}
