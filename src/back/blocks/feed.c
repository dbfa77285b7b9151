/* Feeds. A feed is only noted when the program sets it, and goes out with a cut. */
#include "back/blocks/writer.h"
#include "base/number.h"

void write_feed(struct writer *writer, const struct feed *feed) {
    state_follow_feed(&writer->state, feed);
    state_set_to(&writer->state, HELD_MODE_INTACT, 1);
}

/* Where a surface speed is a feed mode too, any other feed mode ends it. */
static void check_surface_speed(struct writer *writer) {
    const struct state *state = &writer->state;
    if (!writer->listing.variant->words.surface_speed_per_turn ||
        state_knows(state, HELD_PLAIN_SPEED))
        return;
    if (state_is(state, HELD_SPEED_MODE, MEANING_SURFACE_SPEED)) {
        diagnose_error(writer->listing.context, writer->statement->span,
                       "%s feeds per turn at a constant surface speed; give the feed per turn",
                       writer->listing.dialect->name);
        writer->failed = true;
    } else {
        refuse_lacking(writer, N_("a feed mode where a surface speed may still be on"));
    }
}

void add_feed_mode(struct writer *writer, struct words *words) {
    struct state *state = &writer->state;
    int wanted = MEANING_FEED_PER_MINUTE + state_choice(state, MODAL_FEED_MODE);
    if (!state_knows(state, MODAL_FEED_MODE) || state_is(state, HELD_FEED_MODE, wanted))
        return;
    if (!add_surface_feed_mode(writer, words, (enum meaning)wanted)) {
        check_surface_speed(writer);
        add_mode(writer, words, HELD_FEED_MODE, (enum meaning)wanted);
    }
    state_forget(state, HELD_FEED);
}

void add_feed_rate(struct writer *writer, struct words *words) {
    struct state *state = &writer->state;
    if (!state_knows(state, MODAL_FEED))
        return;
    struct feed feed = state_feed(state);
    expr rate = scaled(feed.rate, feed.mode == FEED_INVERSE_TIME ? 1 : writer->feed_scale);
    bool is_time = state_is(state, HELD_FEED_MODE, MEANING_FEED_INVERSE_TIME);
    if (!is_time && state_holds(state, HELD_FEED, rate))
        return;
    int decimals = feed_decimals(writer, feed.mode, rate.number);
    if (expr_is_constant(rate)) {
        double rounded = number_round(rate.number, decimals);
        if (rounded == 0 && rate.number > 0)
            refuse_lacking(writer, N_("a feed so small that it rounds to 0"));
        if (!is_time && state_knows(state, HELD_FEED) &&
            expr_is_constant(state->value[HELD_FEED]) &&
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
