/* The path of a tool with a round nose. It reaches beyond the point that it touches, so it must
 * also keep off what the contour only implies at its ends: a face, or a wall up through the stock.
 */
#include "base/tolerance.h"
#include "part/contour/segment.h"
#include "part/lathe/turn.h"

/* Adds a line from one end of a contour that runs from front to back. */
static void extend(struct arena *arena, struct contour *contour, bool at_back, pair point) {
    const struct segment *neighbour =
        at_back ? &LIST_LAST(&contour->segments) : contour->segments.items;
    struct segment line = {.kind = SEGMENT_LINE,
                           .span = neighbour->span,
                           .start = neighbour->end,
                           .end = neighbour->start};
    pair_put(at_back ? &line.end : &line.start, PLANE_ZX, point);
    struct contour longer = {.plane = PLANE_ZX, .slack = contour->slack};
    if (!at_back)
        LIST_APPEND(arena, &longer.segments, line);
    for (size_t i = 0; i < contour->segments.count; i++)
        LIST_APPEND(arena, &longer.segments, contour->segments.items[i]);
    if (at_back)
        LIST_APPEND(arena, &longer.segments, line);
    *contour = longer;
}

/* An end that lies within the stock is the foot of a wall, unless the contour is that wall. */
static void add_wall(const struct lathe *lathe, bool at_back) {
    struct lathe_design *design = lathe->design;
    const struct segment *segment =
        at_back ? &LIST_LAST(&design->contour.segments) : design->contour.segments.items;
    pair foot = at_back ? segment_end(segment) : segment_start(segment);
    pair way = segment_direction(lathe->builder, segment, PLANE_ZX, at_back);
    bool is_wall = expr_is(way.u, 0) &&
                   builder_least(lathe->builder,
                                 expr_scale(way.v, lathe_sign(design) * (at_back ? 1 : -1))) > 0;
    if (design->has_stock && !is_wall &&
        builder_greatest(lathe->builder, lathe_rise(lathe, design->stock, foot.v)) >
            SHAPE_TOLERANCE)
        extend(lathe->builder->arena, &design->contour, at_back,
               (pair){foot.u, lathe_higher(lathe, foot.v, design->stock)});
}

/* Coming along Z, the nose must roll over the edge of a contour that falls from the face. */
static bool falls_from_face(const struct lathe *lathe) {
    const struct lathe_design *design = lathe->design;
    pair way = segment_direction(lathe->builder, design->contour.segments.items, PLANE_ZX, false);
    return design->open_front &&
           builder_least(lathe->builder, expr_scale(way.v, lathe_sign(design))) <
               -ACCUMULATED_NOISE;
}

bool nose_offset(const struct turning *turning, struct contour *path) {
    const struct lathe *lathe = &turning->lathe;
    struct builder *builder = lathe->builder;
    struct lathe_design *design = lathe->design;
    if (expr_is(design->nose, 0))
        return true;
    add_wall(lathe, true);
    if (!design->open_front)
        add_wall(lathe, false);
    struct contour contour = design->contour;
    bool rolls_in = falls_from_face(lathe);
    pair edge = segment_start(contour.segments.items);
    if (rolls_in)
        extend(builder->arena, &contour, false, (pair){expr_offset(edge.u, 1), edge.v});

    expr leftward = design->inner ? design->nose : expr_negate(design->nose);
    struct misfit misfit;
    bool fits = contour_admits(builder, &contour, leftward, &misfit);
    if (!fits && misfit.is_tangled)
        return contour_refuse_tangle(builder, &misfit);
    if (!fits)
        return diagnose_error(builder->context, misfit.span,
                              "the tool's nose does not fit the hollow near z = %.3f, d = %.3f%s; "
                              "the largest nose that fits is %g",
                              misfit.place.x, 2 * misfit.place.y, misfit.when, misfit.largest);
    if (!contour_offset(builder, &contour, leftward, path))
        return false;
    /* The way in takes the place of the line before the edge. */
    path->segments.items += rolls_in;
    path->segments.count -= rolls_in;
    *path = contour_shift(builder->arena, path, pair_scale(design->nose_centre, expr_number(-1)));
    if (turning->reversed)
        *path = contour_reverse(builder->arena, path);
    return true;
}
