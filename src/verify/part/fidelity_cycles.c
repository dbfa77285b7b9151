/* Holds the cuts and dwells of a lathe's cycle against those of its statement, one by one. The
 * stock's check sees to its rapids. */
#include "verify/part/fidelity.h"

static const struct stroke *next_work(const struct stroke_run *run, size_t *next) {
    while (*next < run->strokes.count)
        if (run->strokes.items[(*next)++]->motion != MOTION_RAPID)
            return run->strokes.items[*next - 1];
    return NULL;
}

static bool compare_work(const struct pairing *pairing, const struct stroke *exact,
                         const struct stroke *written) {
    const double least_wait = 0.001;
    if (exact->motion != written->motion)
        return fidelity_refuse(pairing, _("a move is of the wrong kind"));
    if (exact->motion == MOTION_DWELL)
        return fabs(exact->feed - written->feed) <= least_wait ||
               fidelity_refuse(pairing, _("it waits for the wrong time"));
    if (!fidelity_same_rate(exact->feed, written->feed))
        return fidelity_refuse(pairing, _("it cuts at the wrong feed"));
    if (!fidelity_same_rate(exact->state.rpm, written->state.rpm))
        return fidelity_refuse(pairing, _("the spindle does not turn as it should"));
    double error = fmax(position_distance(&exact->from, &written->from),
                        position_distance(&exact->to, &written->to));
    return fidelity_compare_state(pairing, exact, written) &&
           trial_measure_error(pairing->trial, pairing->operation, pairing->span, error);
}

bool fidelity_compare_cycles(const struct pairing *pairing) {
    for (size_t next_exact = 0, next_written = 0;;) {
        const struct stroke *exact = next_work(pairing->exact, &next_exact);
        const struct stroke *written = next_work(pairing->written, &next_written);
        if (!exact || !written)
            return exact == written ||
                   fidelity_refuse(pairing, exact ? _("a move is missing or out of order")
                                                  : _("it makes a move too many"));
        if (!compare_work(pairing, exact, written))
            return false;
    }
}
