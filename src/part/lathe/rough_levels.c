/* Roughing that the control works out: straight passes, level by level, and then one along the
 * border that takes their steps away. Those are the numeric rougher's cuts, so no more air is cut.
 * Where the shape only rises, each pass solves for its end. Where it has hollows, each pass walks
 * the border's points, and cuts between the places where they cross its level. */
#include "control/dialect.h"
#include "ir/expr/algebra.h"
#include "ir/expr/solve.h"
#include "part/contour/contour.h"
#include "part/contour/segment.h"
#include "part/lathe/rough.h"
#include "part/tooling.h"

/* Of a curve's range: how closely a pass finds its end. */
static const double finest_share = 0.0001;

struct levels {
    const struct roughing *roughing;
    const struct lathe *lathe;
    struct emitter *out;
    struct variable *level;
    expr lowest, lift;
    bool starts_high; /* a pass may begin over the border, and not in front of the stock */
    struct variable *point[2], *last[2]; /* Z and radius, on the walk along the border */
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

/* Where the curve's formula can be undone, as an ellipse's can. Not finite where it cannot. */
static expr solved_end(const struct levels *levels, const struct segment *curve, expr level) {
    const struct builder *builder = levels->lathe->builder;
    struct solution solution =
        expr_solve(curve->point.value[AXIS_X], level, curve->parameter,
                   curve_parameter_at(curve, 0.5), builder->valuations.items[0].values);
    bool has_functions =
        !solution.has_arc_function || dialect_spelling(builder->dialect, OPERATOR_ACOS);
    if (!solution.value.node || !has_functions || !builder_always(builder, solution.condition))
        return expr_number(NAN);
    return curve_point_at(curve, PLANE_ZX, solution.value).u;
}

/* By bisection, which never passes the level. A level above the curve gets its end. */
static expr bisected_end(const struct levels *levels, const struct segment *curve) {
    struct emitter *out = levels->out;
    struct variable *share = emit_variable(out, "share below", expr_number(0));
    struct variable *stride = emit_variable(out, "stride", expr_number(0.5));
    expr range = expr_subtract(curve->to, curve->from);
    expr ahead = expr_add(share->value, stride->value);
    emit_while(out, expr_greater(stride->value, expr_number(finest_share)),
               "find the end of the pass");
    expr radius =
        curve_point_at(curve, PLANE_ZX, expr_add(curve->from, expr_multiply(range, ahead))).v;
    expr is_below = lathe_is_below(levels->lathe, radius, levels->level->value);
    if (levels->lathe->builder->dialect->arithmetic.comparison_values)
        emit_assign(out, share, expr_add(share->value, expr_multiply(stride->value, is_below)));
    else
        emit_assign_if(out, is_below, share, ahead);
    emit_assign(out, stride, expr_divide(stride->value, expr_number(2)));
    emit_mark(out, STATEMENT_END_WHILE);
    return curve_point_at(curve, PLANE_ZX,
                          expr_add(curve->from, expr_multiply(range, share->value)))
        .u;
}

/* At the curve's very ends, rounding could take the solution out of its function's domain. */
static void emit_end(const struct levels *levels, const struct segment *segment, expr low,
                     const struct variable *end) {
    const struct lathe *lathe = levels->lathe;
    expr level = levels->level->value;
    pair top = segment_end(segment);
    expr foot = lathe_raise(lathe, low, expr_number(SHAPE_NOISE));
    expr inside = expr_same(low, levels->lowest)
                      ? level
                      : lathe_raise(lathe, foot, expr_abs(expr_subtract(level, foot)));
    expr solved =
        segment->kind == SEGMENT_CURVE ? solved_end(levels, segment, inside) : expr_number(NAN);
    if (solved.node) {
        emit_assign(levels->out, end, top.u);
        emit_assign_if(
            levels->out,
            lathe_is_below(lathe, level, lathe_sink(lathe, top.v, expr_number(SHAPE_NOISE))), end,
            solved);
    } else if (segment->kind == SEGMENT_CURVE) {
        emit_assign(levels->out, end, bisected_end(levels, segment));
    } else {
        emit_assign(levels->out, end,
                    segment->kind == SEGMENT_ARC
                        ? arc_reaches(lathe, segment, level)
                        : line_reaches((pair){segment_start(segment).u, low}, top, level));
    }
}

/* Whether it is known now that no pass lies between the two radii. */
static bool lies_between_passes(const struct roughing *roughing, expr low, expr high) {
    const struct lathe *lathe = roughing->lathe;
    expr first = expr_divide(lathe_rise(lathe, roughing->turning->stock, high), roughing->depth);
    expr last = expr_divide(lathe_rise(lathe, roughing->turning->stock, low), roughing->depth);
    return expr_is_constant(first) && expr_is_constant(last) &&
           fmax(ceil(first.number - 0.001), 1) > last.number + 0.001;
}

static bool may_rise(const struct levels *levels, const struct segment *segment, size_t index) {
    return shape_runs(&levels->roughing->turning->path, index, UPWARD) ||
           builder_is_open_ended(levels->lathe->builder, segment_chord(segment, PLANE_ZX).v);
}

/* Each rising segment answers for the levels above its foot, until a later one overrules it. A
 * level that is a cylinder's own, but for rounding, passes along that. */
static expr find_end(const struct levels *levels, const struct contour *border) {
    const struct lathe *lathe = levels->lathe;
    struct variable *end =
        pool_add_variable(levels->out->pool, VARIABLE_TEMPORARY, "end of the pass");
    expr level = levels->level->value;
    expr low = levels->lowest;
    expr beyond = expr_number(NAN); /* what the answer so far is for the levels above `low` */
    bool is_first = true;
    for (size_t i = 0; i < border->segments.count; i++) {
        const struct segment *segment = &border->segments.items[i];
        pair start = segment_start(segment);
        pair top = segment_end(segment);
        if (!may_rise(levels, segment, i))
            continue;
        bool is_wall = segment->kind == SEGMENT_LINE && expr_same(start.u, top.u);
        if (!lies_between_passes(levels->roughing, low, top.v) &&
            !(is_wall && expr_same(beyond, top.u))) {
            /* A slope that may come to lie flat has no answer then. */
            bool may_be_flat = segment->kind == SEGMENT_LINE && !is_wall &&
                               !lathe_always(lathe, lathe_is_above(lathe, top.v, low));
            if (is_first && may_be_flat)
                emit_assign(levels->out, end, start.u);
            if (!is_first)
                emit_if(
                    levels->out,
                    lathe_is_above(lathe, level, lathe_sink(lathe, low, expr_number(SHAPE_NOISE))));
            if (may_be_flat)
                emit_if(levels->out, lathe_is_above(lathe, top.v, low));
            emit_end(levels, segment, low, end);
            for (int open = !is_first + may_be_flat; open > 0; open--)
                emit_mark(levels->out, STATEMENT_END_IF);
            beyond = is_wall || segment->kind == SEGMENT_CURVE ? top.u : expr_number(NAN);
            is_first = false;
        }
        low = top.v;
    }
    expr back = segment_end(&LIST_LAST(&border->segments)).u;
    expr first_level = lathe_sink(lathe, levels->roughing->turning->stock, levels->roughing->depth);
    if (is_first)
        return back;
    if (!expr_same(beyond, back) &&
        !lathe_always(lathe, lathe_is_not_above(lathe, first_level, low)))
        emit_assign_if(
            levels->out,
            lathe_is_above(lathe, level, lathe_sink(lathe, low, expr_number(SHAPE_NOISE))), end,
            back);
    return end->value;
}

/* As in a control's own cycle, the allowance is a shift along both axes. */
static struct contour shifted_path(const struct roughing *roughing, expr amount) {
    const struct lathe *lathe = roughing->lathe;
    struct contour border =
        contour_shift(lathe->builder->arena, &roughing->turning->path.contour,
                      (pair){amount, lathe_raise(lathe, expr_number(0), amount)});
    for (size_t i = 0; i < border.segments.count; i++) {
        border.segments.items[i].has_feed = false;
        border.segments.items[i].step = expr_number(0);
    }
    return border;
}

/* The passes end at the allowance itself, so that the chords of the last one meet no higher steps.
 */
static void rough_rising(struct levels *levels) {
    const struct roughing *roughing = levels->roughing;
    const struct lathe *lathe = levels->lathe;
    struct emitter *out = levels->out;
    struct contour border = shifted_path(roughing, roughing->allowance);
    levels->lowest = segment_start(&border.segments.items[0]).v;
    levels->level = emit_variable(out, "pass radius",
                                  lathe_sink(lathe, roughing->turning->stock, roughing->depth));
    expr level = levels->level->value;
    emit_while(
        out,
        lathe_is_above(lathe, level, lathe_raise(lathe, levels->lowest, expr_number(SHAPE_NOISE))),
        "roughing passes");
    expr end = find_end(levels, &border);
    emit_axis_move(out, MOTION_RAPID, AXIS_X, level);
    emit_axis_move(out, MOTION_LINE, AXIS_Z, end);
    lathe_move(lathe, MOTION_RAPID,
               (pair){expr_add(end, levels->lift), lathe_raise(lathe, level, levels->lift)});
    emit_axis_move(out, MOTION_RAPID, AXIS_Z, roughing->turning->front);
    emit_assign(out, levels->level, lathe_sink(lathe, level, roughing->depth));
    emit_mark(out, STATEMENT_END_WHILE);

    emit_comment(out, "along the contour, at the allowance");
    border = shifted_path(roughing, roughing->margin);
    pair start = segment_start(&border.segments.items[0]);
    emit_axis_move(out, MOTION_RAPID, AXIS_X, start.v);
    emit_axis_move(out, MOTION_LINE, AXIS_Z, start.u);
    struct curve model = {.plane = PLANE_ZX, .tolerance = roughing->coarse, .feed = roughing->feed};
    struct segment *last = &LIST_LAST(&border.segments);
    expr clear = lathe_higher(lathe, roughing->over, segment_end(last).v);
    bool is_out = lathe_always(
        lathe, lathe_is_not_above(lathe, roughing->turning->stock, segment_end(last).v));
    bool ends_up_wall = last->kind == SEGMENT_LINE && expr_is(segment_chord(last, PLANE_ZX).u, 0);
    if (ends_up_wall)
        last->end.value[AXIS_X] = clear;
    contour_emit(lathe->builder, &border, &model);
    if (!ends_up_wall)
        emit_axis_move(out, is_out ? MOTION_RAPID : MOTION_LINE, AXIS_X, clear);
}

/* Returns how many branches it has opened. */
static int emit_if_both(const struct levels *levels, struct emitter *out, expr first, expr second) {
    bool joins = levels->lathe->builder->dialect->arithmetic.compound_conditions;
    emit_if(out, joins ? expr_and(first, second) : first);
    if (!joins)
        emit_if(out, second);
    return 2 - joins;
}

static void end_branches(struct emitter *out, int count) {
    while (count-- > 0)
        emit_mark(out, STATEMENT_END_IF);
}

/* What a pass does at each point of the border. It is the same text everywhere, so the back-end
 * makes a subprogram of it. */
static void emit_arrival(const struct levels *levels, struct emitter *out) {
    const struct lathe *lathe = levels->lathe;
    const struct roughing *roughing = levels->roughing;
    pair point = {levels->point[0]->value, levels->point[1]->value};
    pair last = {levels->last[0]->value, levels->last[1]->value};
    expr level = levels->level->value;
    expr crossing = line_reaches(last, point, level);
    expr is_in = lathe_is_below(lathe, point.v, level);
    expr was_in = lathe_is_below(lathe, last.v, level);
    int open = emit_if_both(levels, out, is_in, expr_not(was_in));
    if (levels->starts_high)
        emit_axis_move(out, MOTION_RAPID, AXIS_X, roughing->over);
    struct statement enter = {.kind = STATEMENT_MOVE,
                              .comment = N_("the border sinks below the pass"),
                              .move.motion = MOTION_RAPID};
    target_set(&enter.move.to, AXIS_Z, crossing);
    emit(out, enter);
    emit_axis_move(out, MOTION_RAPID, AXIS_X,
                   lathe_raise(lathe, level, expr_add(roughing->depth, levels->lift)));
    emit_axis_move(out, MOTION_LINE, AXIS_X, level);
    end_branches(out, open);
    open = emit_if_both(levels, out, was_in, expr_not(is_in));
    enter.comment = N_("it rises above the pass");
    enter.move.motion = MOTION_LINE;
    emit(out, enter);
    emit_axis_move(out, MOTION_RAPID, AXIS_X, roughing->over);
    end_branches(out, open);
    emit_if(out, lathe_is_not_above(lathe, level, levels->lowest));
    struct statement follow = {.kind = STATEMENT_MOVE,
                               .comment = N_("the last pass follows it"),
                               .move.motion = MOTION_LINE};
    pair_put(&follow.move.to, PLANE_ZX, point);
    emit(out, follow);
    emit_mark(out, STATEMENT_END_IF);
    emit_assign(out, levels->last[0], point.u);
    emit_assign(out, levels->last[1], point.v);
}

/* A single point is a curve of no length, so that its moves too stem from one statement. */
static void visit(const struct levels *levels, struct curve curve) {
    struct builder *builder = levels->lathe->builder;
    statement_list *statements = NEW(builder->arena, statement_list);
    struct emitter within =
        emitter_within_next(levels->out, program_collector(builder->context, statements));
    emit_arrival(levels, &within);
    levels->out->failed |= within.failed;
    curve.plane = PLANE_ZX;
    curve.tolerance = levels->roughing->coarse;
    curve.feed = levels->roughing->feed;
    curve.visit = statements;
    emit(levels->out, (struct statement){.kind = STATEMENT_CURVE, .curve = &curve});
}

static void visit_corner(const struct levels *levels, const pair *corner, bool follows_corner) {
    struct curve curve = {.parameter =
                              pool_add_variable(levels->out->pool, VARIABLE_TEMPORARY, "t"),
                          .to = expr_number(1)};
    pair_put(&curve.point, PLANE_ZX, *corner);
    curve.start = curve.end = curve.point;
    if (!follows_corner || !expr_same(corner[-1].u, corner->u))
        curve.visited[AXIS_Z] = levels->point[0];
    if (!follows_corner || !expr_same(corner[-1].v, corner->v))
        curve.visited[AXIS_X] = levels->point[1];
    visit(levels, curve);
}

/* A pass that lies below a curve has no need of its points. */
static void visit_curve(const struct levels *levels, const struct rough_border *border,
                        size_t index) {
    const struct lathe *lathe = levels->lathe;
    const struct segment *curve = &border->curves[index];
    expr floor = shape_extreme(lathe, &border->shape, index, -1);
    expr level = levels->level->value;
    bool may_skip = lathe->builder->dialect->arithmetic.compound_conditions &&
                    builder_as_written(lathe->builder, lathe_rise(lathe, floor, levels->lowest)) >
                        2 * builder_as_written(lathe->builder, levels->roughing->depth);
    if (may_skip)
        emit_if(levels->out, expr_or(lathe_is_above(lathe, level, floor),
                                     lathe_is_not_above(lathe, level, levels->lowest)));
    visit(levels,
          (struct curve){.parameter = curve->parameter,
                         .from = curve->from,
                         .to = curve->to,
                         .point = curve->point,
                         .start = curve->start,
                         .end = curve->end,
                         .visited = {[AXIS_Z] = levels->point[0], [AXIS_X] = levels->point[1]}});
    end_branches(levels->out, may_skip);
}

static expr lowest_radius(const struct levels *levels, const struct shape *shape) {
    const struct lathe *lathe = levels->lathe;
    expr lowest = shape_start(shape).v;
    for (size_t i = 0; i < shape->contour.segments.count; i++) {
        expr own = shape_extreme(lathe, shape, i, -1);
        if (!lathe_always(lathe, lathe_is_not_above(lathe, lowest, own)))
            lowest = lathe_always(lathe, lathe_is_not_above(lathe, own, lowest))
                         ? own
                         : lathe_min(lathe, lowest, own);
    }
    return emit_hold(levels->out, "lowest radius", lowest);
}

/* The last level lies below all of the border, so nothing crosses it. */
static void rough_hollows(struct levels *levels, const struct rough_border *border) {
    const struct lathe *lathe = levels->lathe;
    const struct roughing *roughing = levels->roughing;
    const struct contour *contour = &border->shape.contour;
    struct emitter *out = levels->out;
    levels->lowest = lowest_radius(levels, &border->shape);
    levels->level = emit_variable(out, "pass radius", roughing->turning->stock);
    levels->point[0] = pool_add_variable(out->pool, VARIABLE_TEMPORARY, "z");
    levels->point[1] = pool_add_variable(out->pool, VARIABLE_TEMPORARY, "radius");
    expr level = levels->level->value;
    emit_while(out, lathe_is_above(lathe, level, levels->lowest),
               "roughing passes, and one along the border");
    emit_assign(out, levels->level, lathe_sink(lathe, level, roughing->depth));
    /* The way in to an open front is air, and is no part of the walk. */
    bool is_open = lathe->design->open_front;
    pair entry = border->corners[is_open];
    levels->starts_high = !is_open || !expr_same(levels->lowest, shape_start(&border->shape).v);
    levels->last[0] = emit_variable(out, "last point's z", entry.u);
    levels->last[1] = emit_variable(out, "its radius", entry.v);
    emit_axis_move(out, MOTION_RAPID, AXIS_Z, border->corners[0].u);
    if (is_open)
        emit_axis_move(out, MOTION_RAPID, AXIS_X, lathe_max(lathe, entry.v, level));
    emit_axis_move(out, MOTION_LINE, is_open ? AXIS_Z : AXIS_X, is_open ? entry.u : entry.v);
    for (size_t i = is_open; i < contour->segments.count; i++) {
        bool is_curve = contour->segments.items[i].kind == SEGMENT_CURVE;
        if (is_curve)
            visit_curve(levels, border, i);
        visit_corner(levels, &border->corners[i + 1], !is_curve && i > is_open);
    }
    emit_mark(out, STATEMENT_END_WHILE);
    emit_axis_move(out, MOTION_RAPID, AXIS_X, roughing->over);
}

void rough_emit_levels(const struct roughing *roughing, const struct rough_border *border) {
    const struct lathe *lathe = roughing->lathe;
    struct levels levels = {.roughing = roughing,
                            .lathe = lathe,
                            .out = lathe->builder->out,
                            .lift = lathe_rise(lathe, roughing->over, roughing->turning->stock)};
    if (expr_is(levels.lift, 0) && !border)
        levels.lift = lathe_min(lathe, roughing->retract, roughing->depth);
    if (border)
        rough_hollows(&levels, border);
    else
        rough_rising(&levels);
}
