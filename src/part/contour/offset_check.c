/* Makes sure that a planned offset never runs backwards, and keeps its distance from the contour.
 */
#include <math.h>

#include "base/tolerance.h"
#include "geom/curve/strip.h"
#include "geom/solvers/extremum.h"
#include "ir/expr/algebra.h"
#include "part/contour/offset_planner.h"

static const double least_reversal = 1e-5; /* the backward rate at which an offset folds */

enum { BEND_PROBES = 64, BEND_ZOOMS = 2 };

/* The step on which the offset advances least for the contour's advance. A step back that is lost
 * in the rounding counts as none. */
static struct extremum slowest_advance(const struct course *segment, const struct course *offset,
                                       double from, double step) {
    struct extremum slowest = {.argument = from, .value = INFINITY};
    vector on_segment = course_at(segment, from);
    vector on_offset = course_at(offset, from);
    for (int i = 1; i <= BEND_PROBES; i++) {
        vector along = vector_subtract(course_at(segment, from + step * i), on_segment);
        vector beside = vector_subtract(course_at(offset, from + step * i), on_offset);
        double ratio =
            (vector_dot(vector_unit(along), beside) + ACCUMULATED_NOISE) / vector_length(along);
        if (ratio < slowest.value)
            slowest = (struct extremum){.argument = from + step * (i - 0.5), .value = ratio};
        on_segment = vector_add(on_segment, along);
        on_offset = vector_add(on_offset, beside);
    }
    return slowest;
}

/* Where the contour bends more tightly than the circle, its offset runs backwards. */
static bool runs_forward(const struct planner *planner, size_t piece, double from, double to) {
    const struct course *segment = &planner->segments[piece / 2];
    const struct course *offset = &planner->pieces[piece];
    if (piece % 2 || segment->kind == SEGMENT_LINE)
        return true;
    if (segment->kind == SEGMENT_ARC)
        return expr_evaluate(planner->raw->pieces[piece].radius, planner->values) >
                   -raw_offset_play(planner->raw) ||
               planner_refuse(planner, piece / 2, course_at(segment, 0.5));
    for (int zoom = 0; zoom < BEND_ZOOMS; zoom++) {
        double step = (to - from) / BEND_PROBES;
        struct extremum slowest = slowest_advance(segment, offset, from, step);
        if (slowest.value < -least_reversal)
            return planner_refuse(planner, piece / 2, course_at(segment, slowest.argument));
        from = fmax(from, slowest.argument - 1.5 * step);
        to = fmin(to, slowest.argument + 1.5 * step);
    }
    return true;
}

static bool check_bends(const struct planner *planner, const struct run *run) {
    double entry = run_entry(planner, run);
    double exit = run_exit(planner, run);
    for (size_t i = run->first;; i = raw_offset_next(planner->raw, i)) {
        double start = run_progress(planner, run, 2 * i, 0);
        double from = fmax(entry - start, 0);
        double to = fmin(exit - start, 1);
        if (from < to && !runs_forward(planner, 2 * i, from, to))
            return false;
        if (i == run->last)
            return true;
    }
}

/* The path turns at a filled arc's centre, even if its neighbours' offsets reach a little past it.
 */
static vector slid_to_centre(const struct planner *planner, size_t segment, vector point) {
    size_t count = planner->raw->count;
    const size_t neighbours[] = {segment, (segment + 1) % count, (segment + count - 1) % count};
    for (size_t i = 0; i < COUNT_OF(neighbours); i++) {
        vector centre = planner->pieces[2 * neighbours[i]].centre;
        if (planner_is_filled(planner, neighbours[i]) &&
            vector_distance(point, centre) * LEAST_SLIDE_SHARE <
                1.1 * raw_offset_slop(planner->raw))
            return centre;
    }
    return point;
}

/* Chords that do not follow the curve prove nothing, and checking so many would take minutes. */
static bool refuse_tangle(const struct planner *planner, size_t segment) {
    planner->misfit->is_tangled = true;
    return planner_refuse(planner, segment, planner->segments[segment].start);
}

static bool check_clearance(const struct planner *planner, struct run *run,
                            const struct trace *contour, const struct strip *strip,
                            size_t *effort) {
    const struct trace *trace = run_trace(planner, run);
    if (trace->is_coarse)
        return refuse_tangle(planner, trace->coarse_segment / 2);
    double least = planner->radius - 2.6 * planner->fineness;
    double entry = run_entry(planner, run);
    double exit = run_exit(planner, run);
    vector from = run->entry ? run->entry->crossing.point : trace->points.items[0];
    for (size_t i = 1; i < trace->points.count; i++) {
        struct trace_place place = trace->places.items[i];
        double reached = run_progress(planner, run, place.segment, place.share);
        if (reached < entry)
            continue;
        vector to =
            run->exit && reached >= exit ? run->exit->crossing.point : trace->points.items[i];
        vector ends[] = {from, to};
        from = to;
        /* The extension of a line at an open end is not travelled. */
        if (planner->pieces[place.segment].kind == SEGMENT_LINE) {
            const struct segment *line = &planner->raw->pieces[place.segment];
            struct course real =
                course_of(planner->arena, line, planner->raw->contour->plane, planner->values);
            for (size_t k = 0; k < 2; k++)
                ends[k] = course_at(&real, segment_nearest(ends[k], real.start, real.end));
            if (vector_distance(ends[0], ends[1]) == 0)
                ends[0] = ends[1] = run->entry ? run->entry->crossing.point : to;
        }
        for (size_t k = 0; k < 2; k++)
            ends[k] = slid_to_centre(planner, place.segment / 2, ends[k]);
        struct strip_hit hit = strip_nearest(strip, ends[0], ends[1], least);
        *effort += hit.effort;
        struct span span = planner->raw->contour->segments.items[place.segment / 2].span;
        if (!within_limit(planner->raw->builder->context, span, LIMIT_CHORDS, *effort))
            return refuse_tangle(planner, place.segment / 2);
        if (hit.distance < least) {
            const vector *chord = &contour->points.items[hit.chord];
            vector near =
                vector_between(ends[0], ends[1], segment_nearest(chord[0], ends[0], ends[1]));
            return planner_refuse(
                planner, contour->places.items[hit.chord + 1].segment,
                vector_between(chord[0], chord[1], segment_nearest(near, chord[0], chord[1])));
        }
        if (reached >= exit)
            break;
    }
    return true;
}

bool planner_check(const struct planner *planner) {
    struct trace contour = {0};
    size_t effort = 0; /* grows with the square of the laps that a curve runs over itself */
    for (size_t i = 0; i < planner->runs.count; i++)
        if (!check_bends(planner, &planner->runs.items[i]))
            return false;
    for (size_t i = 0; i < planner->raw->count; i++)
        course_trace(planner->arena, &planner->segments[i], i, planner->fineness, &contour);
    if (contour.is_coarse)
        return refuse_tangle(planner, contour.coarse_segment);
    if (contour.points.count < 2)
        return true;
    struct strip strip = strip_build(planner->arena, contour.points.items, contour.points.count);
    for (size_t i = 0; i < planner->runs.count; i++)
        if (!check_clearance(planner, &planner->runs.items[i], &contour, &strip, &effort))
            return false;
    return true;
}
