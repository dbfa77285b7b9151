/* Plans an offset for one valuation. The inner corners divide the pieces into runs. Each run is cut
 * back to where it crosses the next, and what is left is checked. */
#include <math.h>

#include "base/tolerance.h"
#include "geom/curve/strip.h"
#include "ir/expr/algebra.h"
#include "part/contour/offset_planner.h"

static const double first_share = 1e-3;   /* where the search along a piece begins */
static const double cusp_sine = 1e-3;     /* of directions that count as opposite */
static const double straight_sine = 1e-7; /* of directions that count as the same */

bool planner_refuse(const struct planner *planner, size_t segment, vector place) {
    planner->misfit->span = planner->raw->contour->segments.items[segment].span;
    planner->misfit->place = place;
    return false;
}

/* The share at which a point lies about `reach` from one end, or the other end if none does. */
static double share_near(const struct course *course, bool at_end, double reach) {
    vector end = at_end ? course->end : course->start;
    double share = first_share;
    for (int i = 0; i < 4; i++) {
        double got = vector_distance(course_at(course, at_end ? 1 - share : share), end);
        share = got > 0 ? fmin(share * sqrt(reach / got) * (i % 2 ? 1 : sqrt(reach / got)), 0.999)
                        : 0.5;
    }
    return at_end ? 1 - share : share;
}

bool planner_is_filled(const struct planner *planner, size_t segment) {
    const struct segment *piece = &planner->raw->pieces[2 * segment];
    return piece->kind == SEGMENT_ARC &&
           fabs(expr_evaluate(piece->radius, planner->values)) < raw_offset_play(planner->raw);
}

static enum joint_kind classify(const struct planner *planner, size_t segment) {
    const struct raw_offset *raw = planner->raw;
    size_t next = raw_offset_next(raw, segment);
    if (next == 0 && !raw->contour->closed)
        return JOINT_SMOOTH;
    vector in = pair_evaluate(raw->directions[segment][1], planner->values);
    vector out = pair_evaluate(raw->directions[next][0], planner->values);
    double kink = vector_distance(in, out);
    /* Rounded coordinates leave a kink, and a filled arc has no path on which to trim it. The
     * circle then enters the contour by half of its radius times the kink's square. */
    bool may_slide = planner_is_filled(planner, segment) || planner_is_filled(planner, next);
    if (kink * planner->radius * (may_slide ? fmin(fmax(kink, LEAST_SLIDE_SHARE), 1) : 1) <=
        raw_offset_slop(raw))
        return JOINT_SMOOTH;
    double turn = vector_turn(in, out);
    if (vector_dot(in, out) < 0 && fabs(turn) < cusp_sine) {
        /* A cusp: the sides part only further back. */
        const struct course *before = &planner->segments[segment];
        const struct course *after = &planner->segments[next];
        in = vector_subtract(before->end, course_at(before, share_near(before, true, 0.1)));
        out = vector_subtract(course_at(after, share_near(after, false, 0.1)), after->start);
        turn = vector_turn(vector_unit(in), vector_unit(out));
    }
    return turn * raw->side > straight_sine ? JOINT_INNER : JOINT_OUTER;
}

/* A short line at the end of an open contour is taken as a wall that goes on. */
static void extend_open_end(struct planner *planner, bool at_end) {
    const struct raw_offset *raw = planner->raw;
    size_t segment = at_end ? raw->count - 1 : 0;
    struct course *line = &planner->pieces[2 * segment];
    vector *end = at_end ? &line->end : &line->start;
    if (line->kind == SEGMENT_LINE && !raw->contour->closed)
        *end = vector_along(*end, pair_evaluate(raw->directions[segment][at_end], planner->values),
                            (at_end ? 2 : -2) * planner->radius);
}

static void divide_into_runs(struct planner *planner) {
    size_t count = planner->raw->count;
    size_t first = 0;
    for (size_t i = 0; i < count && planner->raw->contour->closed; i++)
        if (planner->joints[i].kind == JOINT_INNER)
            first = (i + 1) % count;
    for (size_t taken = 0, start = first; taken < count; taken++) {
        size_t segment = (first + taken) % count;
        const struct joint *entry = &planner->joints[(start + count - 1) % count];
        const struct joint *exit = &planner->joints[segment];
        if (exit->kind != JOINT_INNER && taken + 1 < count)
            continue;
        LIST_APPEND(planner->arena, &planner->runs,
                    (struct run){start, segment, .entry = entry->kind == JOINT_INNER ? entry : NULL,
                                 .exit = exit->kind == JOINT_INNER ? exit : NULL});
        start = (segment + 1) % count;
    }
}

const struct trace *run_trace(const struct planner *planner, struct run *run) {
    for (size_t i = run->first, done = run->trace.points.count; !done;
         i = raw_offset_next(planner->raw, i)) {
        for (size_t piece = 2 * i; piece <= 2 * i + (planner->joints[i].kind == JOINT_OUTER);
             piece++)
            course_trace(planner->arena, &planner->pieces[piece], piece, planner->fineness,
                         &run->trace);
        done = i == run->last;
    }
    return &run->trace;
}

static bool settle_crossing(const struct planner *planner, struct joint *joint) {
    double *shares = joint->crossing.shares;
    const struct course *first = &planner->pieces[joint->pieces[0]];
    if (!courses_cross(first, &planner->pieces[joint->pieces[1]], shares))
        return false;
    joint->crossing.point = course_at(first, shares[0]);
    return fabs(shares[0] - 0.5) <= 0.5 + ROUNDING_NOISE &&
           fabs(shares[1] - 0.5) <= 0.5 + ROUNDING_NOISE &&
           (joint->pieces[0] != joint->pieces[1] || shares[0] > shares[1] + ACCUMULATED_NOISE);
}

/* Mostly the two neighbours cross, about where straight ones would. */
static bool cross_neighbours(const struct planner *planner, size_t segment, struct joint *joint) {
    const struct raw_offset *raw = planner->raw;
    size_t next = raw_offset_next(raw, segment);
    double turn = vector_angle(pair_evaluate(raw->directions[segment][1], planner->values),
                               pair_evaluate(raw->directions[next][0], planner->values));
    double reach = planner->radius * tan(to_radians(turn / 2));
    joint->pieces[0] = 2 * segment;
    joint->pieces[1] = 2 * next;
    bool is_straight = true;
    for (int side = 0; side < 2; side++) {
        const struct course *piece = &planner->pieces[joint->pieces[side]];
        joint->crossing.shares[side] = share_near(piece, side == 0, reach);
        is_straight &= piece->kind == SEGMENT_LINE;
    }
    if (!settle_crossing(planner, joint))
        return false;
    double trimmed = vector_distance(joint->crossing.point, planner->pieces[2 * segment].end);
    return is_straight || (turn < 120 && trimmed < 2 * reach);
}

/* The share, on the piece that the chord belongs to, of the chord's point that is nearest. */
static double share_on_chord(const struct trace *trace, size_t chord, vector point) {
    const struct trace_place *places = &trace->places.items[chord];
    const vector *ends = &trace->points.items[chord];
    double from = places[0].segment == places[1].segment ? places[0].share : 0;
    return from + (places[1].share - from) * segment_nearest(point, ends[0], ends[1]);
}

static vector where_chords_cross(const vector *first, const vector *second) {
    vector along = vector_subtract(second[1], second[0]);
    double area = vector_turn(vector_subtract(first[1], first[0]), along);
    double share = vector_turn(vector_subtract(second[0], first[0]), along) / area;
    return vector_between(first[0], first[1], isfinite(share) ? share : 0.5);
}

/* Else the circle touches pieces further back or ahead, as at a ledge that is lower than it. */
static bool cross_runs(const struct planner *planner, struct run *before, struct run *after,
                       struct joint *joint) {
    const struct trace *traces[] = {run_trace(planner, before), run_trace(planner, after)};
    if (traces[0]->points.count < 2)
        return false;
    struct strip strip =
        strip_build(planner->arena, traces[0]->points.items, traces[0]->points.count);
    size_t chords[2] = {0, 0};
    for (; chords[1] + 1 < traces[1]->points.count; chords[1]++) {
        const vector *ahead = &traces[1]->points.items[chords[1]];
        if (!strip_last_crossing(&strip, ahead[0], ahead[1], before == after ? chords[1] + 3 : 0,
                                 &chords[0]))
            continue;
        vector point = where_chords_cross(&traces[0]->points.items[chords[0]], ahead);
        /* The true crossing may lie just beyond the end of either piece. */
        for (size_t attempt = 0; attempt < 9; attempt++) {
            static const size_t shifts[] = {0, 1, (size_t)-1};
            for (size_t side = 0; side < 2; side++) {
                size_t chord = chords[side] + shifts[side ? attempt / 3 : attempt % 3];
                chord = chord < traces[side]->points.count - 1 ? chord : chords[side];
                joint->pieces[side] = traces[side]->places.items[chord + 1].segment;
                joint->crossing.shares[side] = share_on_chord(traces[side], chord, point);
            }
            if (settle_crossing(planner, joint))
                return true;
        }
    }
    return false;
}

static bool passes_outer_corner(const struct planner *planner, size_t from_piece, size_t to_piece) {
    for (size_t piece = from_piece;; piece = (piece + 1) % (2 * planner->raw->count)) {
        if (piece % 2 && planner->joints[piece / 2].kind == JOINT_OUTER)
            return true;
        if (piece == to_piece)
            return false;
    }
}

/* A ledge of no height is passed where the offsets before and after it touch. */
static bool pass_level_ledge(const struct planner *planner, size_t segment, struct joint *joint) {
    size_t count = planner->raw->count;
    size_t next = raw_offset_next(planner->raw, segment);
    for (int is_ahead = 0; is_ahead < 2; is_ahead++) {
        const struct course *ledge = &planner->segments[is_ahead ? next : segment];
        size_t rim = is_ahead ? next : (segment + count - 1) % count;
        if (ledge->kind != SEGMENT_LINE ||
            vector_distance(ledge->start, ledge->end) > ACCUMULATED_NOISE ||
            planner->joints[rim].kind != JOINT_OUTER)
            continue;
        const struct course *beside = &planner->pieces[2 * (is_ahead ? segment : next)];
        const struct course *arc = &planner->pieces[2 * rim + 1];
        vector point = is_ahead ? beside->end : beside->start;
        *joint = (struct joint){
            JOINT_INNER,
            {is_ahead ? 2 * segment : 2 * rim + 1, is_ahead ? 2 * rim + 1 : 2 * next},
            {{is_ahead, is_ahead}, point}};
        return vector_distance(point, is_ahead ? arc->end : arc->start) <
               raw_offset_slop(planner->raw);
    }
    return false;
}

static bool plan_corner(const struct planner *planner, struct run *before, struct run *after) {
    struct joint *joint = &planner->joints[before->last];
    if (pass_level_ledge(planner, before->last, joint) ||
        cross_neighbours(planner, before->last, joint))
        return true;
    /* A circle that rests on the rims at both sides has not entered the notch at all. */
    if (cross_runs(planner, before, after, joint) &&
        !(passes_outer_corner(planner, joint->pieces[0], 2 * before->last) &&
          passes_outer_corner(planner, 2 * after->first, joint->pieces[1])))
        return true;
    return planner_refuse(planner, before->last, planner->segments[before->last].end);
}

double run_progress(const struct planner *planner, const struct run *run, size_t piece,
                    double share) {
    size_t pieces = 2 * planner->raw->count;
    return (double)((piece + pieces - 2 * run->first) % pieces) + share;
}

double run_entry(const struct planner *planner, const struct run *run) {
    const struct joint *entry = run->entry;
    return entry ? run_progress(planner, run, entry->pieces[1], entry->crossing.shares[1]) : 0;
}

double run_exit(const struct planner *planner, const struct run *run) {
    const struct joint *exit = run->exit;
    return exit ? run_progress(planner, run, exit->pieces[0], exit->crossing.shares[0]) : INFINITY;
}

static bool plan(struct planner *planner, bool checks) {
    for (size_t i = 0; i < planner->raw->count; i++)
        planner->joints[i] = (struct joint){.kind = classify(planner, i)};
    extend_open_end(planner, false);
    extend_open_end(planner, true);
    divide_into_runs(planner);
    struct run *runs = planner->runs.items;
    size_t count = planner->runs.count;
    for (size_t i = 0; i < count; i++)
        if (runs[i].exit && !plan_corner(planner, &runs[i], &runs[(i + 1) % count]))
            return false;
    for (size_t i = 0; i < count; i++)
        if (run_entry(planner, &runs[i]) > run_exit(planner, &runs[i]) + ACCUMULATED_NOISE)
            return planner_refuse(planner, runs[i].last,
                                  course_at(&planner->segments[runs[i].last], 0.5));
    return !checks || planner_check(planner);
}

bool offset_plan(const struct raw_offset *raw, const double *values, bool checks,
                 struct joint *joints, struct misfit *misfit) {
    struct arena *arena = arena_create_like(raw->builder->arena);
    enum plane plane = raw->contour->plane;
    struct planner planner = {.raw = raw,
                              .values = values,
                              .arena = arena,
                              .radius = fabs(expr_evaluate(raw->distance, values)),
                              .fineness = raw->builder->operation->tolerance / 4,
                              .joints = joints,
                              .pieces = NEW_ARRAY(arena, struct course, 2 * raw->count),
                              .segments = NEW_ARRAY(arena, struct course, raw->count),
                              .misfit = misfit};
    for (size_t i = 0; i < 2 * raw->count; i++)
        planner.pieces[i] = course_of(arena, &raw->pieces[i], plane, values);
    for (size_t i = 0; i < raw->count; i++)
        planner.segments[i] = course_of(arena, &raw->contour->segments.items[i], plane, values);
    bool fits = plan(&planner, checks);
    arena_destroy(arena);
    return fits;
}
