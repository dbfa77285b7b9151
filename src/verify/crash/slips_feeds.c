/* Feeds and speeds that no one can have meant. */
#include "control/dialect.h"
#include "verify/crash/slips_state.h"

/* Past these, a feed has the size of the other mode's. */
static const double HEAVIEST_PER_TURN = 30;
static const double SLOWEST_PER_MINUTE = 1;
/* In rpm: no chuck should be left to find its own limit above this. */
static const double SAFE_WITHOUT_CAP = 2500;
/* The share by which a rounded F may miss a pitch, and by which a floating tap is underfed. */
static const double PITCH_SLACK = 0.006;
static const double UNDERFEED = 0.05;

static const double metric_pitches[] = {0.2, 0.25, 0.3, 0.35, 0.4,  0.45, 0.5,  0.6,
                                        0.7, 0.75, 0.8, 1,    1.25, 1.5,  1.75, 2,
                                        2.5, 3,    3.5, 4,    4.5,  5,    5.5,  6};
/* Unified, pipe and Whitworth. */
static const double threads_per_inch[] = {80, 72, 64, 56, 48, 44, 40,   36, 32, 28, 27, 26, 24, 20,
                                          19, 18, 16, 14, 13, 12, 11.5, 11, 10, 9,  8,  7,  6,  5};

static double nearer(double pitch, double best, double other) {
    return fabs(other - pitch) < fabs(best - pitch) ? other : best;
}

static double nearest_pitch(double pitch) {
    double best = 0;
    for (size_t i = 0; i < COUNT_OF(metric_pitches); i++)
        best = nearer(pitch, best, metric_pitches[i]);
    for (size_t i = 0; i < COUNT_OF(threads_per_inch); i++)
        best = nearer(pitch, best, MILLIMETRES_PER_INCH / threads_per_inch[i]);
    return best;
}

static bool is_pitch(double pitch) {
    return fabs(nearest_pitch(pitch) - pitch) <= PITCH_SLACK * pitch;
}

static void check_tap(struct slips *slips, const struct stroke *stroke) {
    double pitch = stroke->feed / stroke->state.rpm;
    bool is_new = pitch != slips->feeds.pitch;
    slips->feeds.pitch = pitch;
    if (is_new && pitch > 0 && isfinite(pitch) && !is_pitch(pitch) &&
        (slips->feeds.is_rigid || !is_pitch(pitch / (1 - UNDERFEED))))
        diagnose_warning(slips->context, stroke->span,
                         "this tap is fed %.3f mm a turn, which is no standard pitch; make F the "
                         "pitch times S",
                         pitch);
}

static void check_mode(struct slips *slips, const struct stroke *stroke) {
    struct feed_slips *state = &slips->feeds;
    /* A control may be set up to start per minute, and a program for it need not say so. */
    state->is_stated |= state->mode != FEED_PER_TURN || state->rate <= HEAVIEST_PER_TURN ||
                        !dialect_variant(slips->dialect, slips->kind)->words.starts_per_turn;
    if (state->mode == FEED_PER_TURN && state->rate > HEAVIEST_PER_TURN && state->is_stated)
        diagnose_warning(slips->context, state->feed,
                         "this feed is %g mm for each turn of the spindle; if it is meant per "
                         "minute, change the feed mode",
                         state->rate);
    else if (state->mode == FEED_PER_MINUTE && state->rate > 0 &&
             state->rate < SLOWEST_PER_MINUTE && stroke->state.spindle != SPINDLE_STOP)
        diagnose_warning(slips->context, state->feed,
                         "this feed is only %g mm a minute; if it is meant per turn, change the "
                         "feed mode",
                         state->rate);
}

static void see_spindle(struct feed_slips *state, const struct statement *statement) {
    const struct spindle *spindle = &statement->spindle;
    if (spindle->mode != SPEED_UNCHANGED)
        state->keeps_surface_speed = spindle->mode == SPEED_SURFACE;
    if (spindle->mode == SPEED_SURFACE)
        state->surface_speed = statement->span;
    state->has_cap |= spindle->has_cap;
    if (spindle->turn != SPINDLE_UNCHANGED)
        state->idle_speed = NOWHERE;
    else if (spindle->has_speed)
        state->idle_speed = statement->span;
}

void feeds_see_action(struct slips *slips, const struct statement *statement) {
    struct feed_slips *state = &slips->feeds;
    state->is_tapping = statement->kind == STATEMENT_HOLE && statement->hole->kind == HOLE_TAP;
    state->is_rigid = state->is_tapping && statement->hole->rigid;
    if (statement->kind == STATEMENT_SPINDLE)
        see_spindle(state, statement);
    if (statement->kind == STATEMENT_FEED) {
        state->mode = statement->feed.mode;
        state->rate = statement->feed.has_rate ? statement->feed.rate.number : state->rate;
        state->feed = statement->span;
        state->is_checked = false;
    }
}

size_t feeds_see_batch(struct slips *slips, const struct batch *batch) {
    struct feed_slips *state = &slips->feeds;
    double least = batch->feed_mode == FEED_PER_MINUTE ? SLOWEST_PER_MINUTE : 0;
    double most = batch->feed_mode == FEED_PER_TURN ? HEAVIEST_PER_TURN : INFINITY;
    if (!state->is_checked || state->is_tapping || state->idle_speed.source ||
        batch->feed_mode != state->mode || (state->keeps_surface_speed && !state->has_cap))
        return 0;
    size_t count = 0;
    for (const struct block_record *record = batch->records; count < batch->count;
         record++, count++)
        if (record->flags & RECORD_SETS_FEED && (record->feed < least || record->feed > most))
            break;
    return count;
}

static void check_surface_speed(struct slips *slips, const struct stroke *stroke) {
    struct feed_slips *state = &slips->feeds;
    if (stroke->motion == MOTION_THREAD) {
        diagnose_warning(slips->context, state->surface_speed,
                         "a thread is cut under this constant surface speed, so its passes do not "
                         "track; give a fixed rpm for it");
    } else if (!state->has_cap && stroke->state.rpm > SAFE_WITHOUT_CAP) {
        diagnose_warning(slips->context, state->surface_speed,
                         "this constant surface speed has no limit, and races the spindle near the "
                         "axis on line %u; give the highest rpm first",
                         (unsigned)stroke->span.line);
        state->has_cap = true;
    }
}

void feeds_see_stroke(struct slips *slips, const struct stroke *stroke) {
    struct feed_slips *state = &slips->feeds;
    if (state->keeps_surface_speed)
        check_surface_speed(slips, stroke);
    bool was_idle = state->is_idle;
    state->is_idle = stroke->state.spindle == SPINDLE_STOP;
    if (state->idle_speed.source && state->is_idle && !was_idle)
        diagnose_warning(slips->context, state->idle_speed,
                         "this gives a speed, but does not start the spindle; add M03 or M04");
    state->idle_speed = NOWHERE;
    if (state->is_tapping)
        check_tap(slips, stroke);
    else if (!state->is_checked && stroke->motion != MOTION_THREAD)
        check_mode(slips, stroke);
    state->is_checked = true;
}
