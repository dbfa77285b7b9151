/* Roughing of a shape with hollows, worked out on the control. Each pass runs along the border, but
 * never goes below its own level. It ends where the border stays above the last pass for good. The
 * last pass is all border. Within a curve, points move square to the chord that leads to them. */
#include "base/tolerance.h"
#include "ir/expr/algebra.h"
#include "part/contour/segment.h"
#include "part/lathe/rough.h"

static const double least_chord = 0.0001; /* keeps the control from dividing by zero */

struct follower {
    const struct roughing *roughing;
    const struct rough_border *border;
    expr level, last_level;
    expr *floors; /* for each segment, the lowest radius of the shape from there to the end */
};

/* A floor is never above the next, whatever the parameters are: a pass that leaves out one
 * segment leaves out all that follow. */
static void find_floors(struct follower *follower) {
    const struct lathe *lathe = follower->roughing->lathe;
    const struct shape *shape = &follower->border->shape;
    size_t count = shape->contour.segments.count;
    expr *floors = follower->floors = NEW_ARRAY(lathe->builder->arena, expr, count + 1);
    floors[count] = shape_end(shape).v;
    for (size_t i = 0; i < count; i++) {
        floors[i] = shape_extreme(lathe, shape, i, -1);
        /* A slight rise is not worth a test of its own. */
        expr rise = lathe_rise(lathe, floors[i], floors[i ? i - 1 : 0]);
        expr room = expr_multiply(rise, expr_subtract(follower->roughing->depth, rise));
        if (i > 0 && lathe_always(lathe, expr_greater(room, expr_number(-ROUNDING_NOISE))))
            floors[i] = floors[i - 1];
    }
    for (size_t i = count; i-- > 0;) {
        expr own = floors[i];
        expr next = floors[i + 1];
        if (lathe_always(lathe, lathe_is_not_above(lathe, next, own)))
            floors[i] = next;
        else if (expr_is_constant(lathe_rise(lathe, next, own)))
            floors[i] = own;
        else
            floors[i] =
                emit_hold(lathe->builder->out, "lowest radius ahead", lathe_min(lathe, own, next));
    }
}

static void cut_to(const struct follower *follower, struct emitter *out, pair point) {
    struct target to = {0};
    point.v = lathe_max(follower->roughing->lathe, point.v, follower->level);
    pair_put(&to, PLANE_ZX, point);
    emit_move(out, MOTION_LINE, to);
}

/* A long slope is met where it crosses the level, so that passes stay straight. */
static void follow_line(const struct follower *follower, pair from, pair to) {
    const struct roughing *roughing = follower->roughing;
    const struct lathe *lathe = roughing->lathe;
    struct emitter *out = lathe->builder->out;
    pair chord = pair_subtract(to, from);
    expr size = expr_min(expr_abs(chord.u), expr_abs(chord.v));
    if (!lathe_always(lathe, expr_less(size, roughing->depth)) && !expr_is(chord.u, 0) &&
        !expr_is(chord.v, 0)) {
        expr from_level = expr_subtract(follower->level, from.v);
        expr product = expr_multiply(from_level, expr_subtract(to.v, follower->level));
        emit_if(out, expr_greater(product, expr_number(0)));
        expr z = expr_add(from.u, expr_multiply(from_level, expr_divide(chord.u, chord.v)));
        lathe_move(lathe, MOTION_LINE, (pair){z, follower->level});
        emit_mark(out, STATEMENT_END_IF);
    }
    cut_to(follower, out, to);
}

/* A curve that plunges to its lowest point moves its last points along Z, too near to what follows.
 * None of them need go below the corner. */
static bool ends_in_plunge(const struct lathe *lathe, const struct shape *shape, size_t index) {
    const struct segment *curve = &shape->contour.segments.items[index];
    expr rise = expr_scale(segment_direction(lathe->builder, curve, PLANE_ZX, true).v,
                           lathe_sign(lathe->design));
    expr dip = lathe_rise(lathe, segment_end(curve).v, shape_extreme(lathe, shape, index, -1));
    return builder_least(lathe->builder, rise) < -0.7 &&
           builder_greatest(lathe->builder, dip) < SHAPE_TOLERANCE;
}

/* Whether, in some valuation, the segment rises again after it has fallen. */
static bool has_valley(const struct shape *shape, size_t index) {
    for (const struct trace *trace = shape->traces; trace < shape->traces + shape->trace_count;
         trace++) {
        bool has_fallen = false;
        for (size_t i = shape_first_point(trace, index); i < shape_first_point(trace, index + 1);
             i++) {
            double rise = trace->points.items[i + 1].y - trace->points.items[i].y;
            if (has_fallen && rise > SHAPE_NOISE)
                return true;
            has_fallen |= rise < -SHAPE_NOISE;
        }
    }
    return false;
}

/* Points that lie beyond the corners at the curve's ends are left out. So is the rest of a curve
 * with no valley, once nothing is left to cut on it or after it. */
static void follow_curve(const struct follower *follower, size_t index) {
    const struct roughing *roughing = follower->roughing;
    const struct lathe *lathe = roughing->lathe;
    const struct shape *shape = &follower->border->shape;
    const struct segment *curve = &shape->contour.segments.items[index];
    const pair *corners = &follower->border->corners[index];
    struct emitter *out = lathe->builder->out;
    struct variable *last_z = emit_variable(out, "last point's z", segment_start(curve).u);
    struct variable *last_radius = emit_variable(out, "its radius", segment_start(curve).v);
    expr is_needed = expr_number(1);
    if (!has_valley(shape, index))
        is_needed =
            lathe_is_below(lathe, lathe_min(lathe, last_radius->value, follower->floors[index + 1]),
                           follower->last_level);

    bool plunges = ends_in_plunge(lathe, shape, index);
    struct rough_visit *visit = rough_begin_visit(roughing, curve);
    pair chord = pair_subtract(visit->point, (pair){last_z->value, last_radius->value});
    expr scale =
        emit_hold(&visit->out, "allowance per length of chord",
                  expr_divide(roughing->margin, expr_offset(pair_length(chord), least_chord)));
    pair moved =
        pair_along(visit->point, pair_left(chord), expr_scale(scale, -lathe_sign(lathe->design)));
    moved.v = plunges ? lathe_max(lathe, moved.v, corners[1].v) : moved.v;
    moved.u = emit_hold(&visit->out, "z at the allowance", moved.u);
    expr is_between =
        expr_and(expr_less(moved.u, corners[0].u), expr_greater(moved.u, corners[1].u));
    if (!expr_is_constant(is_needed))
        emit_if(&visit->out, is_needed);
    emit_if(&visit->out, is_between);
    cut_to(follower, &visit->out, moved);
    emit_assign(&visit->out, last_z, visit->point.u);
    emit_assign(&visit->out, last_radius, visit->point.v);
    emit_mark(&visit->out, STATEMENT_END_IF);
    if (!expr_is_constant(is_needed))
        emit_mark(&visit->out, STATEMENT_END_IF);
    rough_end_visit(roughing, visit);

    if (!expr_is_constant(is_needed))
        emit_if(out, is_needed);
    cut_to(follower, out, corners[1]);
    if (!expr_is_constant(is_needed))
        emit_mark(out, STATEMENT_END_IF);
}

static void follow_border(const struct follower *follower) {
    const struct lathe *lathe = follower->roughing->lathe;
    const struct contour *contour = &follower->border->shape.contour;
    const pair *corners = follower->border->corners;
    struct emitter *out = lathe->builder->out;
    bool is_guarded = false;
    for (size_t i = 0; i < contour->segments.count; i++) {
        if (i > 0 && !expr_same(follower->floors[i], follower->floors[i - 1])) {
            if (is_guarded)
                emit_mark(out, STATEMENT_END_IF);
            emit_if(out, lathe_is_below(lathe, follower->floors[i], follower->last_level));
            is_guarded = true;
        }
        if (contour->segments.items[i].kind == SEGMENT_CURVE)
            follow_curve(follower, i);
        else
            follow_line(follower, corners[i], corners[i + 1]);
    }
    if (is_guarded)
        emit_mark(out, STATEMENT_END_IF);
}

void rough_emit_following(const struct roughing *roughing, const struct rough_border *border) {
    const struct lathe *lathe = roughing->lathe;
    struct emitter *out = lathe->builder->out;
    struct follower follower = {.roughing = roughing, .border = border};
    find_floors(&follower);
    expr lowest = follower.floors[0];
    struct variable *level = emit_variable(out, "radius of the pass", roughing->turning->stock);
    emit_while(out, lathe_is_above(lathe, level->value, lowest),
               "roughing passes; the last follows the whole contour");
    struct variable *last = emit_variable(out, "radius of the pass before", level->value);
    emit_assign(out, level, lathe_sink(lathe, level->value, roughing->depth));
    emit_assign_if(out, lathe_is_not_above(lathe, level->value, lowest), last,
                   roughing->turning->stock);
    follower.level = level->value;
    follower.last_level = last->value;
    pair entry = border->corners[0];
    emit_axis_move(out, MOTION_RAPID, AXIS_Z, entry.u);
    emit_axis_move(out, lathe->design->open_front ? MOTION_RAPID : MOTION_LINE, AXIS_X,
                   lathe_max(lathe, entry.v, level->value));
    follow_border(&follower);
    emit_axis_move(out, MOTION_RAPID, AXIS_X, roughing->over);
    emit_mark(out, STATEMENT_END_WHILE);
}
