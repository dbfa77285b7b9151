/* Holds the strokes of a move, a curve or a dwell against the exact ones, both ways. */
#include "base/tolerance.h"
#include "ir/expr/algebra.h"
#include "ir/feed_law.h"
#include "ir/path/curve_trace.h"
#include "verify/part/fidelity.h"

/* Step-downs cut the same curves at several heights, and tracing is most of the check's work. */
struct traced {
    const struct curve *curve;
    track points;
    const struct stroke_run *exact, *written; /* when it was last measured */
};

struct trace_cache {
    struct traced *by_origin;
};

struct trace_cache *fidelity_create_cache(struct trial *trial) {
    struct trace_cache *cache = NEW(trial->scratch, struct trace_cache);
    cache->by_origin =
        NEW_ARRAY(trial->scratch, struct traced, trial->part->program->statements.count + 1);
    return cache;
}

static bool moves_along(const struct curve *curve, enum axis axis) {
    return target_has(&curve->point, axis) && !expr_is_constant(curve->point.value[axis]);
}

static bool same_shape(const struct curve *a, const struct curve *b) {
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++)
        if ((moves_along(a, axis) || moves_along(b, axis)) &&
            !expr_same(a->point.value[axis], b->point.value[axis]))
            return false;
    return expr_same(a->from, b->from) && expr_same(a->to, b->to);
}

static struct position along_axes(const struct position *position, unsigned axes) {
    struct position point = {0};
    for (size_t axis = 0; axis < AXIS_COUNT; axis++)
        point.axis[axis] = axes & AXIS_BIT(axis) ? position->axis[axis] : 0;
    return point;
}

static bool add_curve(const struct pairing *pairing, struct trace_cache *cache, struct arena *arena,
                      const struct curve *curve, struct position end, track *path) {
    struct trial *trial = pairing->trial;
    struct traced *traced = &cache->by_origin[pairing->exact->origin];
    if (!traced->curve || !same_shape(traced->curve, curve)) {
        struct curve_trace trace;
        if (!curve_trace(trial->context, trial->scratch, curve, NULL,
                         (struct curve_place){pairing->span, trial->when}, &trace))
            return false;
        *traced = (struct traced){.curve = curve, .points = trace.points};
    }
    for (size_t i = 0; i < traced->points.count; i++) {
        struct position point = end;
        for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++)
            if (moves_along(curve, axis))
                point.axis[axis] = traced->points.items[i].axis[axis];
        LIST_APPEND(arena, path, point);
    }
    return true;
}

static void add_stroke(const struct pairing *pairing, struct arena *arena,
                       const struct stroke *stroke, unsigned axes, track *path) {
    struct stroke seen = *stroke;
    seen.to = along_axes(&stroke->to, axes);
    if (stroke_is_arc(stroke) && path->count) {
        seen.from = LIST_LAST(path);
        track_add_arc(arena, path, &seen, TRACE_FINENESS * pairing->operation->tolerance);
    } else {
        LIST_APPEND(arena, path, seen.to);
    }
}

/* A feed law may slow down to its minimum, and speed up to twice the feed. */
static bool has_right_feed(const struct pairing *pairing, const struct stroke *written) {
    for (size_t i = 0; i < pairing->exact->strokes.count; i++) {
        const struct stroke *exact = pairing->exact->strokes.items[i];
        const struct statement *statement = wanted_of(pairing, i)->statement;
        double scale = exact->state.rpm > 0 && written->state.rpm > 0
                           ? exact->state.rpm / written->state.rpm
                           : 1;
        /* Under constant surface speed, a feed per turn follows the spindle. */
        double feeds[] = {written->feed, written->feed * scale};
        const struct curve *curve = statement->kind == STATEMENT_CURVE ? statement->curve : NULL;
        bool varies = curve && feed_law_varies(&curve->law, pairing->trial->part->program->kind);
        double least = varies ? exact->feed * curve->law.minimum.number / curve->feed.rate.number
                              : exact->feed;
        double most = varies ? fmax(2 * exact->feed, least) : exact->feed;
        for (size_t k = 0; k < COUNT_OF(feeds); k++)
            if (fidelity_same_rate(fmin(fmax(feeds[k], least), most), feeds[k]))
                return true;
    }
    return false;
}

/* At constant surface speed the spindle follows the commanded radius, which a correction for
 * squareness moves. */
static bool has_right_speed(const struct pairing *pairing) {
    const struct stroke *exact = LIST_LAST(&pairing->exact->strokes);
    double written = LIST_LAST(&pairing->written->strokes)->state.rpm;
    double moved =
        fabs(exact->to.axis[AXIS_Z] * tan(to_radians(pairing->trial->machine->square.xz)));
    double share = pairing->trial->part->program->kind == MACHINE_LATHE
                       ? moved / fmax(fabs(exact->to.axis[AXIS_X]), pairing->trial->resolution)
                       : 0;
    return fidelity_same_rate(
        fmin(fmax(exact->state.rpm, written * (1 - share)), written * (1 + share)),
        exact->state.rpm);
}

static bool compare_manner(const struct pairing *pairing) {
    const struct stroke *exact = pairing->exact->strokes.items[0];
    double waiting = 0;
    for (size_t i = 0; i < pairing->exact->strokes.count && exact->motion == MOTION_DWELL; i++)
        waiting += pairing->exact->strokes.items[i]->feed;
    for (size_t i = 0; i < pairing->written->strokes.count; i++) {
        const struct stroke *written = pairing->written->strokes.items[i];
        if (stroke_cuts(exact) != stroke_cuts(written) ||
            (exact->motion == MOTION_THREAD) != (written->motion == MOTION_THREAD))
            return fidelity_refuse(pairing, _("a move is of the wrong kind"));
        waiting -= written->motion == MOTION_DWELL ? written->feed : 0;
        if (!stroke_cuts(written))
            continue;
        if (!has_right_feed(pairing, written))
            return fidelity_refuse(pairing, _("it cuts at the wrong feed"));
        if (!fidelity_compare_state(pairing, exact, written))
            return false;
    }
    if (stroke_cuts(exact) && !has_right_speed(pairing))
        return fidelity_refuse(pairing, _("the spindle does not turn as it should"));
    return fabs(waiting) <= 0.001 * (double)pairing->exact->strokes.count ||
           fidelity_refuse(pairing, _("it waits for the wrong time"));
}

static bool measure(const struct pairing *pairing, const track *exact, const track *written) {
    double tolerance = pairing->operation->tolerance;
    double error = fmax(track_deviation(exact, written, tolerance).distance,
                        position_distance(&LIST_LAST(exact), &LIST_LAST(written)));
    if (!trial_measure_error(pairing->trial, pairing->operation, pairing->span, error))
        return false;
    /* Distance alone would pass a curve that leaves out one of several equal turns. */
    double length = track_length(exact);
    double slack = 0.02 * length + 4 * tolerance * (double)pairing->written->strokes.count;
    return fabs(track_length(written) - length) <= slack ||
           fidelity_refuse(pairing, _("its path has the wrong length"));
}

static bool is_same_stroke(const struct stroke *a, const struct stroke *b, const double *shift) {
    bool same = a->motion == b->motion && a->plane == b->plane && a->turns == b->turns;
    for (size_t axis = 0; axis < AXIS_COUNT; axis++)
        same &= fabs(a->from.axis[axis] - b->from.axis[axis] - shift[axis]) < ROUNDING_NOISE &&
                fabs(a->to.axis[axis] - b->to.axis[axis] - shift[axis]) < ROUNDING_NOISE;
    const enum axis in_plane[] = {plane_first(a->plane), plane_second(a->plane)};
    for (size_t i = 0; i < COUNT_OF(in_plane) && stroke_is_arc(a); i++)
        same &= fabs(a->centre[in_plane[i]] - b->centre[in_plane[i]] - shift[in_plane[i]]) <
                ROUNDING_NOISE;
    return same;
}

/* Whether curve and strokes are those that were last measured, moved to another height together. */
static bool is_measured(const struct pairing *pairing, const struct traced *traced) {
    const struct stroke_run *written = pairing->written;
    if (!traced->written || traced->written->strokes.count != written->strokes.count ||
        pairing->exact->strokes.count + traced->exact->strokes.count != 2 ||
        !same_shape(traced->curve, wanted_of(pairing, 0)->statement->curve))
        return false;
    const struct stroke *now = pairing->exact->strokes.items[0];
    const struct stroke *then = traced->exact->strokes.items[0];
    double shift[AXIS_COUNT];
    for (size_t axis = 0; axis < AXIS_COUNT; axis++)
        shift[axis] = now->to.axis[axis] - then->to.axis[axis];
    for (size_t i = 0; i < written->strokes.count; i++)
        if (!is_same_stroke(written->strokes.items[i], traced->written->strokes.items[i], shift))
            return false;
    return is_same_stroke(now, then, shift);
}

bool fidelity_compare_path(const struct pairing *pairing, struct trace_cache *cache) {
    struct traced *traced = &cache->by_origin[pairing->exact->origin];
    if (!pairing->trial->observer && is_measured(pairing, traced))
        return compare_manner(pairing);
    const struct stroke *first = pairing->exact->strokes.items[0];
    unsigned axes = wanted_of(pairing, 0)->to_axes;
    struct arena *arena = arena_create_like(pairing->trial->scratch);
    track exact = {0};
    track written = {0};
    /* Where a rapid comes from is the business of the move before it. */
    if (stroke_cuts(first) && wanted_of(pairing, 0)->from_axes == axes) {
        LIST_APPEND(arena, &exact, along_axes(&first->from, axes));
        LIST_APPEND(arena, &written, along_axes(&pairing->written->strokes.items[0]->from, axes));
    } else if (stroke_is_arc(first) || wanted_of(pairing, 0)->statement->kind == STATEMENT_CURVE) {
        LIST_APPEND(arena, &exact, along_axes(&pairing->written->strokes.items[0]->from, axes));
        LIST_APPEND(arena, &written, exact.items[0]);
    }
    bool sound = true;
    for (size_t i = 0; i < pairing->exact->strokes.count && sound; i++) {
        const struct stroke *stroke = pairing->exact->strokes.items[i];
        const struct statement *statement = wanted_of(pairing, i)->statement;
        if (statement->kind == STATEMENT_CURVE)
            sound = add_curve(pairing, cache, arena, statement->curve,
                              along_axes(&stroke->to, axes), &exact);
        else
            add_stroke(pairing, arena, stroke, axes, &exact);
    }
    for (size_t i = 0; i < pairing->written->strokes.count; i++)
        add_stroke(pairing, arena, pairing->written->strokes.items[i], axes, &written);
    sound = sound && exact.count && written.count && compare_manner(pairing) &&
            (first->motion == MOTION_DWELL || measure(pairing, &exact, &written));
    if (traced->curve) {
        traced->exact = pairing->exact;
        traced->written = pairing->written;
    }
    struct observer *observer = pairing->trial->observer;
    if (sound && observer)
        observer->see_path(observer, pairing->written->strokes.items,
                           pairing->written->strokes.count, axes, &exact);
    arena_destroy(arena);
    return sound;
}
