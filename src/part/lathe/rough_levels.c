/* Roughing of a shape without hollows, worked out on the control. Each pass finds where the shape
 * reaches its level and cuts straight to there. As in a control's own cycle, the allowance is a
 * shift along both axes, and a pass along the shifted shape takes away the steps. */
#include "ir/expr/algebra.h"
#include "part/contour/contour.h"
#include "part/lathe/rough.h"
#include "part/tooling.h"

/* Z at which the pass ends. */
struct search {
    const struct roughing *roughing;
    expr level;
    struct variable *end;
};

static expr line_reaches(pair start, pair end, expr level) {
    pair chord = pair_subtract(end, start);
    if (expr_is(chord.u, 0))
        return end.u;
    return expr_add(start.u,
                    expr_multiply(expr_subtract(level, start.v), expr_divide(chord.u, chord.v)));
}

/* An arc that only rises keeps to a quarter of its circle: a convex one in front of the centre, a
 * hollow one behind it. */
static expr arc_reaches(const struct lathe *lathe, const struct segment *arc, expr level) {
    expr square =
        expr_subtract(expr_square(arc->radius), expr_square(expr_subtract(level, arc->centre.v)));
    expr half_chord = expr_sqrt(expr_abs(square));
    bool is_convex = arc->clockwise == lathe->design->inner;
    return expr_add(arc->centre.u, is_convex ? half_chord : expr_negate(half_chord));
}

/* The end moves from point to point, and on the chord that passes the level only part of the way.
 */
static void search_curve(const struct search *search, const struct segment *curve, expr low) {
    const struct lathe *lathe = search->roughing->lathe;
    emit_assign(lathe->builder->out, search->end, segment_start(curve).u);
    struct variable *reached = emit_variable(lathe->builder->out, "radius reached", low);
    struct rough_visit *visit = rough_begin_visit(search->roughing, curve);
    expr end = search->end->value;
    pair beyond = {visit->point.u, lathe_max(lathe, visit->point.v, search->level)};
    emit_if(&visit->out, lathe_is_below(lathe, reached->value, search->level));
    emit_assign(&visit->out, search->end,
                line_reaches((pair){end, reached->value}, beyond, search->level));
    emit_assign(&visit->out, reached, visit->point.v);
    emit_mark(&visit->out, STATEMENT_END_IF);
    rough_end_visit(search->roughing, visit);
}

/* Whether it is known now that no pass lies between the two radii. */
static bool lies_between_passes(const struct roughing *roughing, expr low, expr high) {
    const struct lathe *lathe = roughing->lathe;
    expr first = expr_divide(lathe_rise(lathe, roughing->turning->stock, high), roughing->depth);
    expr last = expr_divide(lathe_rise(lathe, roughing->turning->stock, low), roughing->depth);
    return expr_is_constant(first) && expr_is_constant(last) &&
           fmax(ceil(first.number - 0.001), 1) > last.number + 0.001;
}

/* Each rising segment answers for the levels above the last one's, so that none is left out. */
static void search_contour(const struct search *search, const struct contour *border) {
    const struct lathe *lathe = search->roughing->lathe;
    const struct shape *path = &search->roughing->turning->path;
    struct emitter *out = lathe->builder->out;
    expr low = segment_start(&border->segments.items[0]).v;
    bool is_first = true;
    for (size_t i = 0; i < border->segments.count; i++) {
        const struct segment *segment = &border->segments.items[i];
        pair start = segment_start(segment);
        pair end = segment_end(segment);
        if (!shape_runs(path, i, UPWARD) &&
            !builder_is_open_ended(lathe->builder, expr_subtract(end.v, start.v)))
            continue;
        if (lies_between_passes(search->roughing, low, end.v)) {
            low = end.v;
            is_first = false;
            continue;
        }
        expr is_past = is_first ? expr_number(1) : lathe_is_above(lathe, search->level, low);
        emit_if(out, expr_and(is_past, lathe_is_not_above(lathe, search->level, end.v)));
        if (segment->kind == SEGMENT_CURVE)
            search_curve(search, segment, low);
        else
            emit_assign(out, search->end,
                        segment->kind == SEGMENT_ARC
                            ? arc_reaches(lathe, segment, search->level)
                            : line_reaches((pair){start.u, low}, end, search->level));
        emit_mark(out, STATEMENT_END_IF);
        low = end.v;
        is_first = false;
    }
}

static void emit_levels(const struct roughing *roughing, const struct contour *border) {
    const struct lathe *lathe = roughing->lathe;
    struct emitter *out = lathe->builder->out;
    expr lowest = segment_start(&border->segments.items[0]).v;
    struct variable *level = emit_variable(
        out, "radius of the pass", lathe_sink(lathe, roughing->turning->stock, roughing->depth));
    emit_while(out, lathe_is_above(lathe, level->value, lowest), "roughing passes");
    expr back = segment_end(&LIST_LAST(&border->segments)).u;
    struct search search = {roughing, level->value, emit_variable(out, "Z where it ends", back)};
    search_contour(&search, border);
    emit_axis_move(out, MOTION_RAPID, AXIS_X, level->value);
    emit_axis_move(out, MOTION_LINE, AXIS_Z, search.end->value);
    expr lift = lathe_rise(lathe, roughing->over, roughing->turning->stock);
    if (expr_is(lift, 0))
        lift = lathe_min(lathe, roughing->retract, roughing->depth);
    lathe_move(lathe, MOTION_RAPID,
               (pair){expr_add(search.end->value, lift), lathe_raise(lathe, level->value, lift)});
    emit_axis_move(out, MOTION_RAPID, AXIS_Z, roughing->turning->front);
    emit_assign(out, level, lathe_sink(lathe, level->value, roughing->depth));
    emit_mark(out, STATEMENT_END_WHILE);
}

/* A curve is cut through the very points on which the passes sought their ends. Other chords would
 * meet steps that are a little higher than the depth. */
static void emit_border(const struct roughing *roughing, const struct contour *border) {
    struct curve model = {.plane = PLANE_ZX, .tolerance = roughing->coarse, .feed = roughing->feed};
    struct segment *segments = border->segments.items;
    for (size_t first = 0, end = 0; first < border->segments.count; first = ++end) {
        while (end < border->segments.count && segments[end].kind != SEGMENT_CURVE)
            end++;
        struct contour plain = {.plane = PLANE_ZX,
                                .segments = {segments + first, end - first, 0},
                                .slack = border->slack};
        contour_emit(roughing->lathe->builder, &plain, &model);
        if (end == border->segments.count)
            return;
        struct rough_visit *visit = rough_begin_visit(roughing, &segments[end]);
        struct target to = {0};
        pair_put(&to, PLANE_ZX, visit->point);
        emit_move(&visit->out, MOTION_LINE, to);
        rough_end_visit(roughing, visit);
    }
}

void rough_emit_levels(const struct roughing *roughing) {
    const struct lathe *lathe = roughing->lathe;
    struct builder *builder = lathe->builder;
    struct emitter *out = builder->out;
    pair shift = {roughing->margin, lathe_raise(lathe, expr_number(0), roughing->margin)};
    struct contour border = contour_shift(builder->arena, &roughing->turning->path.contour, shift);
    for (size_t i = 0; i < border.segments.count; i++)
        border.segments.items[i].has_feed = false;
    emit_levels(roughing, &border);

    emit_comment(out, "along the contour, at the allowance");
    pair start = segment_start(&border.segments.items[0]);
    emit_axis_move(out, MOTION_RAPID, AXIS_X, start.v);
    emit_axis_move(out, MOTION_LINE, AXIS_Z, start.u);
    emit_border(roughing, &border);
    expr last = segment_end(&LIST_LAST(&border.segments)).v;
    bool is_out = lathe_always(lathe, lathe_is_not_above(lathe, roughing->turning->stock, last));
    emit_axis_move(out, is_out ? MOTION_RAPID : MOTION_LINE, AXIS_X,
                   lathe_higher(lathe, roughing->over, last));
}
