/* Offsets each segment by itself, and asks the plans whether a circle fits the contour. */
#include "part/contour/offset.h"

#include <math.h>

/* The largest radius that fits is a multiple of this, so that its diameter has two decimals. */
static const double radius_unit = 0.005;

static struct segment corner_arc(const struct raw_offset *raw, size_t segment) {
    const struct segment *before = &raw->contour->segments.items[segment];
    return (struct segment){.kind = SEGMENT_ARC,
                            .span = before->span,
                            .start = raw->pieces[2 * segment].end,
                            .end = raw->pieces[2 * raw_offset_next(raw, segment)].start,
                            .has_feed = before->has_feed,
                            .feed_mode = before->feed_mode,
                            .feed = before->feed,
                            .centre = pair_of(&before->end, raw->contour->plane),
                            .radius = raw_offset_radius(raw),
                            .clockwise = raw->side > 0,
                            .may_vanish = true};
}

struct raw_offset raw_offset_of(struct builder *builder, const struct contour *contour,
                                expr distance) {
    size_t count = contour->segments.count;
    struct raw_offset raw = {builder,
                             contour,
                             distance,
                             builder_greatest(builder, distance) > 0 ? 1 : -1,
                             count,
                             NEW_ARRAY(builder->arena, struct segment, 2 * count),
                             arena_allocate(builder->arena, count, sizeof(pair[2]))};
    for (size_t i = 0; i < count; i++) {
        const struct segment *segment = &contour->segments.items[i];
        raw.pieces[2 * i] = segment_offset(builder, segment, contour->plane, distance);
        for (int at_end = 0; at_end < 2; at_end++)
            raw.directions[i][at_end] = segment_direction(builder, segment, contour->plane, at_end);
    }
    for (size_t i = 0; i < count; i++)
        raw.pieces[2 * i + 1] = corner_arc(&raw, i);
    return raw;
}

double raw_offset_slop(const struct raw_offset *raw) {
    return fmin(raw->builder->operation->tolerance / 4, 0.002);
}

double raw_offset_play(const struct raw_offset *raw) {
    return 1.6 * raw_offset_slop(raw);
}

struct joint **offset_plan_all(const struct raw_offset *raw, bool checks, struct misfit *misfit) {
    struct builder *builder = raw->builder;
    struct joint **plans = NEW_ARRAY(builder->arena, struct joint *, builder->valuations.count);
    const size_t *twins =
        valuation_twins(builder, raw->contour->segments.items, raw->count, raw->distance);
    for (size_t i = 0; i < builder->valuations.count; i++) {
        const struct valuation *valuation = &builder->valuations.items[i];
        plans[i] =
            twins[i] < i ? plans[twins[i]] : NEW_ARRAY(builder->arena, struct joint, raw->count);
        if (twins[i] == i && !offset_plan(raw, valuation->values, checks, plans[i], misfit)) {
            misfit->when = builder_valuation_text(builder, valuation);
            return NULL;
        }
    }
    return plans;
}

/* The last refusal is that of the tightest place, which is the one to name. */
static void find_largest(const struct raw_offset *raw, struct misfit *misfit) {
    struct builder *builder = raw->builder;
    struct arena *lasting = builder->arena;
    double fits = 0;
    double fails = ceil(builder_greatest(builder, raw_offset_radius(raw)) / radius_unit);
    while (fails - fits > 1 && fails < 1e12 && !misfit->is_tangled) {
        double middle = floor((fits + fails) / 2);
        builder->arena = arena_create_like(lasting);
        struct raw_offset smaller =
            raw_offset_of(builder, raw->contour, expr_number(raw->side * middle * radius_unit));
        *(offset_plan_all(&smaller, true, misfit) ? &fits : &fails) = middle;
        misfit->when = arena_format(lasting, "%s", misfit->when);
        arena_destroy(builder->arena);
        builder->arena = lasting;
    }
    misfit->largest = fits * radius_unit;
}

bool contour_admits(struct builder *builder, const struct contour *contour, expr distance,
                    struct misfit *misfit) {
    struct contour smooth;
    *misfit = (struct misfit){.span = contour->segments.items[0].span, .when = ""};
    if (expr_is(distance, 0))
        return true;
    if (!contour_split_kinks(builder, contour, &smooth))
        return false;
    struct raw_offset raw = raw_offset_of(builder, &smooth, distance);
    if (offset_plan_all(&raw, true, misfit))
        return true;
    if (!misfit->is_tangled)
        find_largest(&raw, misfit);
    return false;
}

bool contour_refuse_tangle(struct builder *builder, const struct misfit *misfit) {
    return diagnose_error(
        builder->context, misfit->span,
        "this curve is too long or winds too much to be offset%s; check its formula and its range",
        misfit->when);
}
