/* Whether two strokes run in the same state: feed, spindle, tool and the rest. */
#include "verify/post/comparison.h"

static const double least_diameter = 1e-6; /* keeps the centre line from dividing by zero */

/* Beyond their share, rates may be rounded by these amounts. */
static const double feed_step = 0.051, rpm_step = 0.51;

static bool rates_agree(double wanted, double found, double share, double step) {
    return fabs(found - wanted) <= step + share * wanted;
}

/* At constant surface speed, a move that is cut up or merged ends at another radius. */
static double rate_margin(const struct compare_options *options, const struct stroke *wanted,
                          const struct stroke *found) {
    if (options->kind != MACHINE_LATHE)
        return RATE_SHARE;
    double first = fabs(wanted->to.axis[AXIS_X]);
    double second = fabs(found->to.axis[AXIS_X]);
    return RATE_SHARE + fabs(first - second) / fmax(fmin(first, second), least_diameter);
}

static bool feeds_agree(const struct compare_options *options, const struct stroke *wanted,
                        const struct stroke *found) {
    double margin = rate_margin(options, wanted, found);
    /* Rounding may change the length of a short move by much, but not its time. */
    if (wanted->inverse_time > 0 &&
        rates_agree(wanted->inverse_time, found->inverse_time, RATE_SHARE, 0))
        return true;
    if (options->feeds_vary && found->motion != MOTION_THREAD && found->feed > 0)
        return found->feed <= options->feed_gain * wanted->feed * (1 + margin) + feed_step;
    return rates_agree(wanted->feed, found->feed, margin, feed_step);
}

static enum motion class_of(const struct stroke *stroke) {
    return stroke_is_arc(stroke) ? MOTION_LINE : stroke->motion;
}

const char *state_difference(const struct compare_options *options, const struct stroke *wanted,
                             const struct stroke *found) {
    if (class_of(wanted) != class_of(found))
        return _("a move here would be of another kind");
    if (wanted->feed != found->feed && !feeds_agree(options, wanted, found))
        return _("a move here would have another feed");
    if (wanted->state.spindle != found->state.spindle ||
        (wanted->state.rpm != found->state.rpm && wanted->motion != MOTION_RAPID &&
         !rates_agree(wanted->state.rpm, found->state.rpm, rate_margin(options, wanted, found),
                      rpm_step)))
        return _("the spindle would run differently here");
    if (wanted->state.tool != found->state.tool)
        return _("another tool would be at work here");
    if (wanted->state.coolant != found->state.coolant)
        return _("the coolant would differ here");
    if (wanted->state.compensation != found->state.compensation)
        return _("the cutter compensation would differ here");
    if ((wanted->state.work_offset && wanted->state.work_offset != found->state.work_offset) ||
        wanted->in_machine_coordinates != found->in_machine_coordinates)
        return _("a move here would be in other coordinates");
    return NULL;
}

bool dwells_agree(const struct stroke *wanted, const struct stroke *found) {
    return wanted->motion == found->motion &&
           rates_agree(wanted->feed, found->feed, wanted->feed > 0 ? RATE_SHARE : 0, DWELL_STEP);
}
