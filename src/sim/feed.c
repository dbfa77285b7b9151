/* Turns a feed per turn or an inverse time into millimetres a minute. */
#include "sim/feed.h"

double state_rpm_at(const struct cutting_state *state, double radius) {
    if (state->surface_speed == 0)
        return state->rpm;
    return lesser(state->most_rpm, state->surface_speed * 1000 / (2 * PI * fabs(radius)));
}

static double mean_rpm(const struct stroke *stroke) {
    enum { SAMPLES = 16 };
    const struct helix helix = stroke_helix(stroke);
    double minutes_per_turn = 0;
    for (int i = 0; i < SAMPLES; i++) {
        struct position at = stroke_sample(stroke, &helix, (i + 0.5) / SAMPLES, NULL);
        minutes_per_turn += 1 / state_rpm_at(&stroke->state, at.axis[AXIS_X]);
    }
    return SAMPLES / minutes_per_turn;
}

void stroke_set_feed(struct stroke *stroke, enum feed_mode mode, double rate) {
    stroke->state.rpm = state_rpm_at(&stroke->state, stroke->to.axis[AXIS_X]);
    stroke->feed = stroke->mean_feed = stroke->inverse_time = 0;
    if (!stroke_cuts(stroke))
        return;
    stroke->feed = rate;
    if (mode == FEED_PER_TURN) {
        if (stroke->state.surface_speed > 0)
            stroke->mean_feed = rate * mean_rpm(stroke);
        stroke->feed *= stroke->state.rpm;
    } else if (mode == FEED_INVERSE_TIME) {
        double length = stroke_is_arc(stroke) && stroke->state.times_by_radius
                            ? stroke_radius(stroke, &stroke->from)
                            : stroke_length(stroke);
        stroke->inverse_time = rate;
        stroke->feed *= length > 0 ? length : stroke_rotation(stroke);
    }
}

void stroke_advance(struct stroke *stroke, const struct block_record *record) {
    stroke_follow(stroke, record);
    stroke_set_feed(stroke, stroke->state.feed_mode, record->feed);
}
