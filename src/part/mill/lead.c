/* Tries leads of ever smaller radius against the contour, in every valuation. */
#include "part/mill/lead.h"

#include <math.h>

#include "geom/curve/strip.h"
#include "ir/expr/algebra.h"
#include "part/contour/certify.h"

enum { MOST_HALVINGS = 6, LEAD_CHORDS = 16, MOST_CANDIDATES = 24 };
static const double smallest_lead = 0.05, golden_share = 0.6180339887;

/* The contour in each valuation, to measure distances to. */
struct surroundings {
    struct builder *builder;
    struct arena *arena;
    struct lead_request request;
    double side, fineness;
    const size_t *twins;
    struct strip *strips;
};

/* A place on the cutter's path. */
struct site {
    pair point, direction;
};

static struct surroundings survey(struct builder *builder, struct lead_request request,
                                  const struct contour *contour) {
    struct surroundings around = {builder,
                                  arena_create_like(builder->arena),
                                  request,
                                  builder_sampled_greatest(builder, request.offset) > 0 ? 1 : -1,
                                  builder->operation->tolerance / 2,
                                  valuation_twins(builder, contour->segments.items,
                                                  contour->segments.count,
                                                  expr_hypot(request.offset, request.radius)),
                                  NULL};
    around.strips = NEW_ARRAY(around.arena, struct strip, builder->valuations.count);
    for (size_t i = 0; i < builder->valuations.count; i++) {
        if (around.twins[i] < i)
            continue;
        struct trace trace = contour_trace(around.arena, contour,
                                           builder->valuations.items[i].values, around.fineness);
        if (trace.points.count == 1)
            LIST_APPEND(around.arena, &trace.points, trace.points.items[0]);
        around.strips[i] = strip_build(around.arena, trace.points.items, trace.points.count);
    }
    return around;
}

/* The way to the arc's centre counts too, since the cutter may come that way. */
static bool is_clear(const struct surroundings *around, size_t valuation, struct site site,
                     double share, bool leaves) {
    const double *values = around->builder->valuations.items[valuation].values;
    double radius = share * expr_evaluate(around->request.radius, values);
    double least = fabs(expr_evaluate(around->request.offset, values)) - 1.2 * around->fineness;
    vector from = pair_evaluate(site.point, values);
    vector along = pair_evaluate(site.direction, values);
    vector away = vector_scale(vector_left(along), around->side);
    vector centre = vector_along(from, away, radius);
    for (int i = 1; i <= LEAD_CHORDS + 1; i++) {
        double angle = PI / 2 * i / LEAD_CHORDS;
        vector to = i > LEAD_CHORDS ? centre
                                    : vector_along(vector_along(centre, away, -radius * cos(angle)),
                                                   along, (leaves ? radius : -radius) * sin(angle));
        /* Chords cut inside the arc, so each is asked for that much more room, but the first. */
        double more = i > 1 && i <= LEAD_CHORDS ? radius * (1 - cos(PI / 4 / LEAD_CHORDS)) : 0;
        if (strip_nearest(&around->strips[valuation], from, to, least + more).distance <
            least + more)
            return false;
        from = to;
    }
    return radius >= smallest_lead;
}

/* The share of the wanted radius that fits in all valuations; 0 if none does. */
static double fitting_share(const struct surroundings *around, struct site site, bool enters,
                            bool leaves) {
    for (int halvings = 0; halvings <= MOST_HALVINGS; halvings++) {
        double share = ldexp(1, -halvings);
        bool fits = true;
        for (size_t i = 0; i < around->builder->valuations.count && fits; i++)
            fits = around->twins[i] < i || ((!enters || is_clear(around, i, site, share, false)) &&
                                            (!leaves || is_clear(around, i, site, share, true)));
        if (fits)
            return share;
    }
    return 0;
}

static double share_at_start(const struct surroundings *around, const struct segment *segment) {
    pair direction = segment_direction(around->builder, segment, PLANE_XY, false);
    pair point = pair_along(pair_of(&segment->start, PLANE_XY), pair_left(direction),
                            around->request.offset);
    return fitting_share(around, (struct site){point, direction}, true, true);
}

static pair arc_middle(struct builder *builder, const struct segment *arc) {
    pair start = pair_of(&arc->start, PLANE_XY);
    if (arc->whole)
        return pair_along(arc->centre, pair_subtract(start, arc->centre), expr_number(-1));
    pair across = pair_left(pair_subtract(pair_of(&arc->end, PLANE_XY), start));
    expr factor =
        expr_divide(expr_scale(arc->radius, arc->clockwise ? 1 : -1), pair_length(across));
    return pair_settle(builder, pair_along(arc->centre, across, factor));
}

static void halve(struct builder *builder, const struct segment *segment,
                  struct segment halves[2]) {
    if (segment->kind == SEGMENT_CURVE) {
        curve_split(builder, segment, expr_scale(expr_add(segment->from, segment->to), 0.5),
                    halves);
        return;
    }
    pair ends = pair_add(pair_of(&segment->start, PLANE_XY), pair_of(&segment->end, PLANE_XY));
    pair middle = segment->kind == SEGMENT_ARC ? arc_middle(builder, segment)
                                               : pair_divide(ends, expr_number(2));
    for (int i = 0; i < 2; i++) {
        halves[i] = *segment;
        halves[i].may_vanish = true;
        segment_trim(&halves[i], PLANE_XY, i == 0, middle, expr_number(0));
    }
}

static void begin_within(struct builder *builder, struct contour *contour, size_t index) {
    struct contour turned = {.plane = contour->plane, .closed = true, .slack = contour->slack};
    size_t count = contour->segments.count;
    struct segment halves[2];
    halve(builder, &contour->segments.items[index], halves);
    for (size_t i = 0; i <= count; i++)
        LIST_APPEND(builder->arena, &turned.segments,
                    i % count ? contour->segments.items[(index + i) % count] : halves[i == 0]);
    *contour = turned;
}

void lead_choose_start(struct builder *builder, struct lead_request request,
                       struct contour *contour) {
    struct surroundings around = survey(builder, request, contour);
    size_t count = contour->segments.count;
    size_t best = count;
    /* The author's start is kept unless another has much more room. */
    double best_share = 2 * share_at_start(&around, &contour->segments.items[0]);
    for (size_t k = 0; k < count && k < MOST_CANDIDATES && best_share < 1; k++) {
        /* Even steps could meet the same kind of segment on every tooth of a gear. */
        size_t i = count <= MOST_CANDIDATES
                       ? k
                       : (size_t)(fmod((double)k * golden_share, 1) * (double)count);
        struct segment halves[2];
        halve(builder, &contour->segments.items[i], halves);
        double share = share_at_start(&around, &halves[1]);
        best = share > best_share ? i : best;
        best_share = fmax(best_share, share);
    }
    arena_destroy(around.arena);
    if (best < count)
        begin_within(builder, contour, best);
}

static struct lead make_lead(const struct surroundings *around, struct site site, double share,
                             bool leaves) {
    struct builder *builder = around->builder;
    expr radius = expr_scale(around->request.radius, share);
    struct segment arc = {.kind = SEGMENT_ARC,
                          .span = builder->operation->span,
                          .radius = radius,
                          .clockwise = around->side < 0};
    if (share == 0)
        return (struct lead){.exists = false};
    arc.centre = pair_keep(
        builder, "lead",
        pair_along(site.point, pair_left(site.direction), expr_scale(radius, around->side)));
    pair tip = pair_along(arc.centre, site.direction, leaves ? radius : expr_negate(radius));
    pair_put(leaves ? &arc.start : &arc.end, PLANE_XY, site.point);
    pair_put(leaves ? &arc.end : &arc.start, PLANE_XY, pair_keep(builder, "lead", tip));
    return (struct lead){true, arc};
}

/* How far a point lies before a line's wall, or within a hollow arc's circle. */
static expr room_before(const struct surroundings *around, const struct segment *wall, pair point) {
    if (wall->kind == SEGMENT_ARC)
        return expr_subtract(wall->radius, pair_length(pair_subtract(point, wall->centre)));
    pair along = segment_direction(around->builder, wall, PLANE_XY, false);
    return expr_scale(pair_cross(along, pair_subtract(point, pair_of(&wall->start, PLANE_XY))),
                      around->side);
}

/* A `param` with no range may move a wall into the lead, so the control tests those that face it:
 * against the lead's whole circle if they clear that now, else against its tip. */
static void guard_lead(const struct surroundings *around, const struct contour *contour,
                       const struct segment *arc, bool leaves) {
    struct builder *builder = around->builder;
    size_t last = contour->segments.count - 1;
    expr least = expr_offset(expr_scale(around->request.offset, around->side), -around->fineness);
    for (size_t i = 0; i <= last; i++) {
        const struct segment *wall = &contour->segments.items[i];
        bool is_own = contour->closed ? i == 0 || i == last : i == (leaves ? last : 0);
        if (wall->kind == SEGMENT_CURVE ||
            (wall->kind == SEGMENT_LINE ? is_own : wall->clockwise == (around->side > 0)) ||
            !(segment_is_open_ended(builder, wall) || segment_is_open_ended(builder, arc)))
            continue;
        expr room = expr_subtract(room_before(around, wall, arc->centre), arc->radius);
        if (builder_sampled_least(builder, expr_subtract(room, least)) < 0)
            room = room_before(around, wall, pair_of(leaves ? &arc->end : &arc->start, PLANE_XY));
        if (builder_sampled_least(builder, expr_subtract(room, least)) >= 0)
            builder_require(builder, wall->span, expr_at_least(room, least),
                            N_("the lead has no room; build the part again"));
    }
}

void lead_plan(struct builder *builder, struct lead_request request, const struct contour *contour,
               const struct contour *path, struct lead leads[2]) {
    struct surroundings around = survey(builder, request, contour);
    double share = 0;
    for (int leaves = 0; leaves < 2; leaves++) {
        bool at_end = leaves && !contour->closed;
        const struct segment *given =
            at_end ? &LIST_LAST(&contour->segments) : contour->segments.items;
        const struct target *end =
            leaves ? &LIST_LAST(&path->segments).end : &path->segments.items[0].start;
        struct site site = {pair_of(end, PLANE_XY),
                            segment_direction(builder, given, PLANE_XY, at_end)};
        if (!leaves || at_end)
            share = fitting_share(&around, site, !leaves, leaves || contour->closed);
        leads[leaves] = make_lead(&around, site, share, leaves);
        if (!leads[leaves].exists)
            continue;
        guard_lead(&around, contour, &leads[leaves].arc, leaves);
        certify_lead(builder, contour, request.offset, &leads[leaves].arc, leaves);
    }
    arena_destroy(around.arena);
}
