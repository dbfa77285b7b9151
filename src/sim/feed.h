/* A stroke's feed and spindle speed, from what the program has set. */
#ifndef PARTC_SIM_FEED_H
#define PARTC_SIM_FEED_H

#include "ir/path/stroke.h"

/* Where the tool stands at that distance from the spindle's axis. */
double state_rpm_at(const struct cutting_state *state, double radius);
/* Once its path and its state are set. */
void stroke_set_feed(struct stroke *stroke, enum feed_mode mode, double rate);
/* Makes it the stroke of a record that moves, which follows it. */
void stroke_advance(struct stroke *stroke, const struct block_record *record);

/* For an arc or a line under a surface speed, whose distance from the axis stays between those
 * two, and averages `mean`. 0 if it must be found by samples. */
static inline double state_mean_rpm(const struct cutting_state *state, double low, double high,
                                    double mean) {
    double turning = state->surface_speed * (1000 / (2 * PI));
    if (greater(-low, high) * state->most_rpm <= turning)
        return state->most_rpm;
    return greater(low, -high) * state->most_rpm >= turning ? turning / fabs(mean) : 0;
}

#endif
