/* Holds the strokes of holes against their statements. Controls differ in how they peck and back
 * off, so this asks only what must be true on all of them. */
#include "verify/part/fidelity.h"

struct hole_check {
    const struct pairing *pairing;
    const struct hole *hole;
    const struct stroke *exact;
    double slack;
    double reached; /* the lowest cut so far */
    double error, waited;
};

static double off_axis(const struct hole_check *drilling, const struct position *position) {
    return hypot(position->axis[AXIS_X] - drilling->exact->to.axis[AXIS_X],
                 position->axis[AXIS_Y] - drilling->exact->to.axis[AXIS_Y]);
}

static bool follow_cut(struct hole_check *drilling, const struct stroke *stroke) {
    const struct pairing *pairing = drilling->pairing;
    const struct hole *hole = drilling->hole;
    double height = stroke->to.axis[AXIS_Z];
    drilling->error = fmax(drilling->error, off_axis(drilling, &stroke->to));
    if (height >= drilling->reached)
        return true;
    if (hole->peck.number > 0 && drilling->reached - height > hole->peck.number + drilling->slack)
        return fidelity_refuse(pairing, _("a peck goes too deep"));
    drilling->reached = height;
    if (!fidelity_same_rate(drilling->exact->feed, stroke->feed))
        return fidelity_refuse(pairing, _("it cuts at the wrong feed"));
    if (!fidelity_same_rate(drilling->exact->state.rpm, stroke->state.rpm))
        return fidelity_refuse(pairing, _("the spindle does not turn as it should"));
    return fidelity_compare_state(pairing, drilling->exact, stroke);
}

static bool follow_rapid(struct hole_check *drilling, const struct stroke *stroke) {
    const struct hole *hole = drilling->hole;
    double lowest = fmin(stroke->from.axis[AXIS_Z], stroke->to.axis[AXIS_Z]);
    double sideways = fmax(off_axis(drilling, &stroke->from), off_axis(drilling, &stroke->to));
    bool is_below_top = lowest < hole->top.number - drilling->slack;
    bool must_feed = hole->kind == HOLE_TAP || hole->kind == HOLE_BORE_FEED;
    if (lowest < drilling->reached - drilling->slack ||
        (is_below_top && (must_feed || sideways > hole->shift.number + drilling->slack)))
        return fidelity_refuse(drilling->pairing, _("a rapid goes through the work"));
    return true;
}

/* Follows strokes from `*next` until the tool is back at the height that the hole leaves it at. */
static bool compare_hole(struct hole_check *drilling, size_t *next) {
    const struct pairing *pairing = drilling->pairing;
    const struct hole *hole = drilling->hole;
    while (*next < pairing->written->strokes.count) {
        const struct stroke *stroke = pairing->written->strokes.items[(*next)++];
        if (stroke->motion == MOTION_DWELL)
            drilling->waited += stroke->feed;
        else if (!(stroke_cuts(stroke) ? follow_cut : follow_rapid)(drilling, stroke))
            return false;
        if (drilling->reached > hole->bottom.number + drilling->slack ||
            stroke->to.axis[AXIS_Z] < hole->retract.number - drilling->slack)
            continue;
        if (drilling->waited < hole->dwell.number - 0.001)
            return fidelity_refuse(pairing, _("it waits for the wrong time"));
        return trial_measure_error(
            pairing->trial, pairing->operation, pairing->span,
            fmax(drilling->error, fabs(drilling->reached - hole->bottom.number)));
    }
    return fidelity_refuse(pairing, _("a hole is not finished"));
}

static void show_hole(const struct hole_check *drilling, size_t first, size_t end) {
    struct observer *observer = drilling->pairing->trial->observer;
    const double *at = drilling->exact->to.axis;
    struct position ends[] = {{.axis = {at[AXIS_X], at[AXIS_Y], drilling->hole->top.number}},
                              {.axis = {at[AXIS_X], at[AXIS_Y], drilling->hole->bottom.number}}};
    if (observer)
        observer->see_path(observer, drilling->pairing->written->strokes.items + first, end - first,
                           AXIS_BIT(AXIS_X) | AXIS_BIT(AXIS_Y), &(track){ends, 2, 2});
}

bool fidelity_compare_holes(const struct pairing *pairing) {
    size_t next = 0;
    for (size_t i = 0; i < pairing->exact->strokes.count; i++) {
        const struct hole *hole = wanted_of(pairing, i)->statement->hole;
        struct hole_check drilling = {.pairing = pairing,
                                      .hole = hole,
                                      .exact = pairing->exact->strokes.items[i],
                                      .slack = pairing->operation->tolerance +
                                               pairing->trial->resolution,
                                      .reached = hole->top.number};
        size_t first = next;
        if (!compare_hole(&drilling, &next))
            return false;
        show_hole(&drilling, first, next);
    }
    for (; next < pairing->written->strokes.count; next++) {
        const struct stroke *stroke = pairing->written->strokes.items[next];
        if (stroke_cuts(stroke) || stroke->to.axis[AXIS_Z] < stroke->from.axis[AXIS_Z])
            return fidelity_refuse(pairing, _("it makes a move too many"));
    }
    return true;
}
