/* A hole as moves: the approach, the cut with its pecks, and the way out. */
#include "control/cycles/hole_moves.h"

#include <math.h>

#include "control/dialect.h"
#include "ir/path/position.h"

static const double last_peck_noise = 1e-5; /* of the depth, as a control adds up pecks */

/* Of a gap that grows with the depth. */
static const double gap_per_depth = 0.02, widest_gap = 7;

/* A loop is shorter than more. */
enum { MOST_WRITTEN_PECKS = 3 };

struct hole_maker {
    struct emitter *out;
    const struct hole *hole;
    const struct hole_style *style;
    const struct hole_start *start;
    double down; /* the sign of the way into the material */
    expr retract;
};

struct hole_style hole_style_of(const struct dialect *dialect, enum machine_kind kind) {
    static const struct dialect_cycles plain = {.holes = HOLES_MODAL, .peck_gap = 0.254};
    const struct dialect_cycles *cycles =
        dialect ? &dialect_variant(dialect, kind)->cycles : &plain;
    if (cycles->holes != HOLES_MODAL && cycles->holes != HOLES_NONE)
        return (struct hole_style){
            .back_off = 1, .gap = 0.6, .gap_grows = true, .shares_last_pecks = true};
    return (struct hole_style){.back_off = cycles->peck_gap,
                               .gap = cycles->peck_gap,
                               .takes_gap = cycles->negative_peck,
                               .rises_first = cycles->rises_first,
                               .feeds_to_retract = cycles->feeds_to_retract};
}

static bool has_pecks(const struct hole *hole) {
    return hole_kind_pecks(hole->kind) && (!expr_is_constant(hole->peck) || hole->peck.number > 0);
}

double hole_most_pecks(const struct hole *hole) {
    if (!has_pecks(hole))
        return 0;
    double least = hole->peck_decrease.number > 0 ? hole->peck_decrease.number : hole->peck.number;
    return fabs(hole->top.number - hole->bottom.number) / fmin(least, hole->peck.number);
}

static void go(const struct hole_maker *drilling, enum motion motion, expr height) {
    emit_axis_move(drilling->out, motion, plane_normal(drilling->hole->plane), height);
}

static void turn_spindle(const struct hole_maker *drilling, enum spindle_turn turn) {
    emit_spindle(drilling->out, (struct spindle){.turn = turn});
}

static void restart_spindle(const struct hole_maker *drilling) {
    turn_spindle(drilling, drilling->start->spindle == SPINDLE_CCW ? SPINDLE_CCW : SPINDLE_CW);
}

static void dwell(const struct hole_maker *drilling, expr seconds) {
    if (!expr_is(seconds, 0))
        emit(drilling->out, (struct statement){.kind = STATEMENT_DWELL, .seconds = seconds});
}

/* A cut at `rate` in place of the feed, unless that is 0. */
static void cut_at(const struct hole_maker *drilling, expr rate, expr height) {
    const struct feed *feed = &drilling->start->feed;
    if (!expr_is(rate, 0))
        emit_feed(drilling->out, feed->mode, rate);
    go(drilling, MOTION_LINE, height);
    if (!expr_is(rate, 0))
        emit_feed(drilling->out, feed->mode, feed->rate);
}

static expr first_feed(const struct hole_maker *drilling) {
    return expr_multiply(drilling->start->extras.first_feed_share, drilling->start->feed.rate);
}

static expr higher(const struct hole_maker *drilling, expr a, expr b) {
    return expr_same(a, b) ? a
                           : expr_binary(drilling->down < 0 ? OPERATOR_MAX : OPERATOR_MIN, a, b);
}

static bool is_below(const struct hole_maker *drilling, expr a, expr b) {
    expr by = expr_subtract(a, b);
    return expr_is_constant(by) && by.number * drilling->down > SAME_PLACE;
}

static void approach(const struct hole_maker *drilling) {
    const struct hole *hole = drilling->hole;
    const struct hole_start *start = drilling->start;
    enum axis normal = plane_normal(hole->plane);
    struct target across = hole->at;
    expr height = start->height;
    if (drilling->style->rises_first && start->has_height) {
        if (is_below(drilling, height, hole->clearance)) {
            struct target up = {.incremental = start->is_guessed ? AXIS_BIT(normal) : 0};
            target_set(&up, normal,
                       start->is_guessed ? expr_subtract(hole->clearance, height)
                                         : hole->clearance);
            emit_move(drilling->out, MOTION_RAPID, up);
            height = hole->clearance;
        }
        if (across.given && !start->is_guessed && expr_same(height, hole->clearance) &&
            is_below(drilling, height, drilling->retract)) {
            height = drilling->retract;
            target_set(&across, normal, height);
        }
    }
    if (across.given)
        emit_move(drilling->out, MOTION_RAPID, across);
    if (!start->has_height || start->is_guessed || !expr_same(height, hole->clearance))
        go(drilling, MOTION_RAPID, hole->clearance);
}

static expr at_depth(const struct hole_maker *drilling, expr depth) {
    return expr_add(drilling->hole->top, expr_scale(depth, drilling->down));
}

/* Cuts to `depth` below the top, and gets ready for the next peck. */
static void peck_once(const struct hole_maker *drilling, expr rate, expr depth) {
    const struct hole_style *style = drilling->style;
    expr short_by = expr_number(style->back_off);
    cut_at(drilling, rate, at_depth(drilling, depth));
    dwell(drilling, drilling->hole->dwell);
    if (drilling->hole->kind == HOLE_PECK) {
        go(drilling, MOTION_RAPID, drilling->hole->clearance);
        dwell(drilling, drilling->start->extras.top_dwell);
        short_by = expr_number(style->gap);
        if (style->gap_grows)
            short_by =
                expr_binary(OPERATOR_MIN, expr_number(widest_gap),
                            expr_binary(OPERATOR_MAX, short_by, expr_scale(depth, gap_per_depth)));
    }
    if (style->takes_gap && !expr_is(drilling->hole->gap, 0))
        short_by = drilling->hole->gap;
    go(drilling, MOTION_RAPID, at_depth(drilling, expr_subtract(depth, short_by)));
}

static expr next_peck(const struct hole_maker *drilling, expr peck) {
    expr decrease = drilling->hole->peck_decrease;
    expr least = drilling->start->extras.least_peck;
    if (expr_is(decrease, 0))
        return peck;
    return expr_binary(OPERATOR_MAX, expr_subtract(peck, decrease),
                       expr_is(least, 0) ? decrease : least);
}

static expr next_depth(const struct hole_maker *drilling, expr depth, expr peck, expr whole) {
    if (!drilling->style->shares_last_pecks)
        return expr_add(depth, peck);
    /* With less than two pecks to go, half of what is left; with less than one, all of it. */
    expr left = expr_subtract(whole, depth);
    expr pecks = expr_unary(OPERATOR_CEIL, expr_offset(expr_divide(left, peck), -SAME_PLACE));
    expr shares = expr_binary(OPERATOR_MIN, pecks, expr_number(2));
    return expr_add(depth, expr_binary(OPERATOR_MIN, peck, expr_divide(left, shares)));
}

/* All pecks but the last. Returns the feed of that one, for cut_at. */
static expr peck(const struct hole_maker *drilling) {
    const struct hole *hole = drilling->hole;
    struct emitter *out = drilling->out;
    expr whole = expr_scale(expr_subtract(hole->bottom, hole->top), drilling->down);
    expr depth = expr_is(hole->first_peck, 0) ? hole->peck : hole->first_peck;
    expr size = hole->peck;
    expr rate = first_feed(drilling);
    bool is_long = drilling->start->loops && expr_is(hole->peck_decrease, 0) &&
                   !drilling->style->shares_last_pecks &&
                   hole_most_pecks(hole) > MOST_WRITTEN_PECKS;
    if (!is_long && !whole.node && !depth.node && !size.node && !hole->peck_decrease.node) {
        while (depth.number < whole.number - SAME_PLACE && !out->failed) {
            peck_once(drilling, rate, depth);
            rate = expr_number(0);
            size = next_peck(drilling, size);
            depth = next_depth(drilling, depth, size, whole);
        }
        return rate;
    }
    struct variable *reached = emit_variable(out, "depth", depth);
    struct variable *step =
        expr_is(hole->peck_decrease, 0) ? NULL : emit_variable(out, "peck", size);
    emit_while(out,
               expr_binary(OPERATOR_LESS, reached->value, expr_offset(whole, -last_peck_noise)),
               "pecks");
    peck_once(drilling, rate, reached->value);
    if (step)
        emit_assign(out, step, next_peck(drilling, step->value));
    emit_assign(out, reached,
                next_depth(drilling, reached->value, step ? step->value : size, whole));
    emit_mark(out, STATEMENT_END_WHILE);
    return rate;
}

static void feed_out(const struct hole_maker *drilling, bool all_the_way) {
    cut_at(drilling, drilling->start->extras.out_feed,
           all_the_way ? drilling->retract : drilling->hole->clearance);
}

static void rapid_after_feeding_out(const struct hole_maker *drilling, bool all_the_way) {
    if (!all_the_way && !expr_same(drilling->retract, drilling->hole->clearance))
        go(drilling, MOTION_RAPID, drilling->retract);
}

static void tap(const struct hole_maker *drilling) {
    const struct hole *hole = drilling->hole;
    const struct feed *before = &drilling->start->feed;
    bool has_pitch = !expr_is(hole->pitch, 0);
    bool all_the_way = drilling->style->feeds_to_retract && !hole->rigid;
    enum spindle_turn inward = hole->left_hand ? SPINDLE_CCW : SPINDLE_CW;
    if (has_pitch)
        emit_feed(drilling->out, FEED_PER_TURN, hole->pitch);
    if (drilling->start->spindle != inward)
        turn_spindle(drilling, inward);
    go(drilling, MOTION_LINE, hole->bottom);
    turn_spindle(drilling, hole->left_hand ? SPINDLE_CW : SPINDLE_CCW);
    dwell(drilling, drilling->hole->dwell);
    feed_out(drilling, all_the_way);
    turn_spindle(drilling, inward);
    rapid_after_feeding_out(drilling, all_the_way);
    if (has_pitch)
        emit(drilling->out, (struct statement){.kind = STATEMENT_FEED, .feed = *before});
}

/* Which way a control steps off the wall is one of its parameters; this is along the first axis. */
static void step_aside(const struct hole_maker *drilling, double sign) {
    enum axis axis = plane_first(drilling->hole->plane);
    struct target aside = {.incremental = AXIS_BIT(axis)};
    target_set(&aside, axis, expr_scale(drilling->hole->shift, sign));
    if (!expr_is(drilling->hole->shift, 0))
        emit_move(drilling->out, MOTION_RAPID, aside);
}

static void pass_with_tip_clear(const struct hole_maker *drilling, expr height) {
    turn_spindle(drilling, SPINDLE_ORIENT);
    step_aside(drilling, 1);
    go(drilling, MOTION_RAPID, height);
    step_aside(drilling, -1);
    restart_spindle(drilling);
}

static void leave(const struct hole_maker *drilling) {
    const struct hole *hole = drilling->hole;
    bool all_the_way = drilling->style->feeds_to_retract && !expr_is(hole->dwell, 0);
    switch (hole->kind) {
    case HOLE_BORE_FEED:
        feed_out(drilling, all_the_way);
        rapid_after_feeding_out(drilling, all_the_way);
        break;
    case HOLE_BORE_STOP:
    case HOLE_BORE_MANUAL:
        turn_spindle(drilling, SPINDLE_STOP);
        if (hole->kind == HOLE_BORE_MANUAL)
            emit(drilling->out, (struct statement){.kind = STATEMENT_STOP, .stop = {STOP_ALWAYS}});
        go(drilling, MOTION_RAPID, drilling->retract);
        restart_spindle(drilling);
        break;
    case HOLE_BORE_SHIFT:
    case HOLE_BORE_BACK: pass_with_tip_clear(drilling, drilling->retract); break;
    default: go(drilling, MOTION_RAPID, drilling->retract); break;
    }
}

void hole_moves(struct emitter *out, const struct hole *hole, const struct hole_style *style,
                const struct hole_start *start) {
    expr rise = expr_subtract(hole->bottom, hole->clearance);
    bool upward = hole->kind != HOLE_BORE_BACK && expr_is_constant(rise) && rise.number > 0;
    struct hole_maker drilling = {out, hole, style, start, upward ? 1 : -1, hole->retract};
    if (hole->retracts_to_start && start->has_height)
        drilling.retract = higher(&drilling, hole->retract, start->height);

    if (hole->kind == HOLE_BORE_BACK) {
        if (hole->at.given)
            emit_move(out, MOTION_RAPID, hole->at);
        pass_with_tip_clear(&drilling, hole->clearance);
    } else {
        approach(&drilling);
    }
    if (hole->kind == HOLE_TAP) {
        tap(&drilling);
        return;
    }
    cut_at(&drilling, has_pecks(hole) ? peck(&drilling) : expr_number(0), hole->bottom);
    dwell(&drilling, hole->dwell);
    leave(&drilling);
}
