/* The passes of the threading cycles. Depths count from the crest, per side. */
#include "base/number.h"
#include "control/cycles/maker.h"
#include "ir/expr/linear.h"

/* A counted thread's tool returns this far above the crest. */
static const double counted_retract = 1;
/* Keeps a loop on a control that rounds its variables from making a pass too many. */
static const double depth_slack = 1e-5;

static expr is_at_most(expr a, expr b) {
    return expr_binary(OPERATOR_LESS_EQUAL, a, b);
}

static expr falls_short(expr depth, expr whole) {
    return expr_binary(OPERATOR_LESS, depth, expr_offset(whole, -depth_slack));
}

/* The pull-out rises at 45 degrees, and ends where the thread is said to. */
void cycle_use_run_out(struct cycle *cycle) {
    expr *value = cycle->value;
    if (expr_is(value[SLOT_PULL_OUT], 0))
        return;
    expr length = expr_abs(expr_cancelled(expr_subtract(value[SLOT_END_Z], value[SLOT_START_Z])));
    expr leads = expr_divide(value[SLOT_PULL_OUT], expr_number(10));
    expr size = expr_binary(OPERATOR_MIN, length, expr_abs(expr_multiply(leads, value[SLOT_LEAD])));
    expr lost = expr_is(length, 0) || expr_is(value[SLOT_TAPER], 0)
                    ? expr_number(0)
                    : expr_multiply(value[SLOT_TAPER], expr_divide(size, length));
    value[SLOT_RUN_OUT_X] =
        expr_multiply(size, cycle_sense(value[SLOT_END_X], value[SLOT_START_X]));
    value[SLOT_RUN_OUT_Z] =
        expr_multiply(size, cycle_sense(value[SLOT_START_Z], value[SLOT_END_Z]));
    value[SLOT_END_X] = expr_add(value[SLOT_END_X], lost);
    value[SLOT_END_Z] = expr_subtract(value[SLOT_END_Z], value[SLOT_RUN_OUT_Z]);
    value[SLOT_TAPER] = expr_subtract(value[SLOT_TAPER], lost);
    value[SLOT_PULL_OUT] = expr_number(0);
}

void cycle_use_pull_out(struct cycle *cycle) {
    expr *value = cycle->value;
    expr out =
        expr_multiply(value[SLOT_RUN_OUT_X], cycle_sense(value[SLOT_END_X], value[SLOT_START_X]));
    expr on =
        expr_multiply(value[SLOT_RUN_OUT_Z], cycle_sense(value[SLOT_START_Z], value[SLOT_END_Z]));
    expr tenths = expr_divide(expr_scale(on, 10), value[SLOT_LEAD]);
    if (tenths.node || !(tenths.number > 0) || !expr_same(out, on) ||
        !expr_is(value[SLOT_TAPER], 0))
        return;
    value[SLOT_END_Z] = expr_add(value[SLOT_END_Z], value[SLOT_RUN_OUT_Z]);
    value[SLOT_PULL_OUT] = expr_number(number_round(tenths.number, 6));
    value[SLOT_RUN_OUT_X] = value[SLOT_RUN_OUT_Z] = expr_number(0);
}

/* A pass that lies `above` the root, and starts `ahead` along Z. */
static void cut_box(struct maker *maker, expr angle, expr above, expr ahead) {
    const expr *value = maker->value;
    const struct thread_lead thread = {.lead = value[SLOT_LEAD], .start_angle = angle};
    struct lathe_point start = {value[SLOT_START_X], value[SLOT_START_Z]};
    struct lathe_point end = {expr_add(value[SLOT_END_X], above), value[SLOT_END_Z]};
    maker_go_along(maker, MOTION_RAPID, AXIS_Z, expr_add(start.z, ahead));
    maker_go_along(maker, MOTION_RAPID, AXIS_X, expr_add(end.x, value[SLOT_TAPER]));
    maker_thread(maker, thread, end);
    maker_thread(maker, thread,
                 (struct lathe_point){expr_add(end.x, value[SLOT_RUN_OUT_X]),
                                      expr_add(end.z, value[SLOT_RUN_OUT_Z])});
    maker_go_along(maker, MOTION_RAPID, AXIS_X, start.x);
    maker_go(maker, MOTION_RAPID, start);
}

/* With several starts, the angle is that between them. */
void make_thread_pass(struct maker *maker) {
    const expr none = expr_number(0);
    expr starts = maker->value[SLOT_STARTS];
    expr angle = maker->value[SLOT_START_ANGLE];
    if (!starts.node && starts.number < 2) {
        cut_box(maker, angle, none, none);
        return;
    }
    struct repetition each = maker_repetition(maker, "each start", ALONG_X | ALONG_Z, &starts, 1);
    struct running done = maker_running(maker, &each, "starts done", none);
    while (maker_while(maker, &each, is_at_most(done.value, expr_offset(starts, -1)))) {
        cut_box(maker, expr_multiply(angle, done.value), none, none);
        maker_set(maker, &done, expr_offset(done.value, 1));
    }
}

struct box_infeed {
    expr outward, slope; /* along X and Z, for each unit of depth */
    expr height, first, least, roughed, finishes;
};

static expr next_box_depth(const struct box_infeed *infeed, expr pass, expr depth) {
    expr by_area = expr_multiply(infeed->first, expr_unary(OPERATOR_SQRT, pass));
    return expr_is(infeed->least, 0) ? by_area
                                     : cycle_most(by_area, expr_add(depth, infeed->least));
}

static void cut_box_at(struct maker *maker, const struct box_infeed *infeed, expr depth,
                       expr left) {
    cut_box(maker, maker->value[SLOT_START_ANGLE], expr_multiply(infeed->outward, left),
            expr_multiply(infeed->slope, depth));
}

/* Where the passes can be counted now, one loop makes the finishing passes too. */
static void loop_counted_passes(struct maker *maker, struct box_infeed infeed) {
    enum { MOST_PASSES = 100000 };
    double count = 0;
    bool least_binds = false;
    for (expr depth = {0}; falls_short(depth, infeed.roughed).number != 0 && count < MOST_PASSES;) {
        depth = next_box_depth(&infeed, expr_number(++count), depth);
        least_binds |= depth.number > infeed.first.number * sqrt(count) &&
                       infeed.first.number * sqrt(count) < infeed.roughed.number;
    }
    infeed.least.number *= least_binds;
    struct repetition each = {"thread passes", ALONG_X | ALONG_Z, true, false};
    struct running pass = maker_running(maker, &each, "pass", expr_number(1));
    struct running depth =
        least_binds ? maker_running(maker, &each, "depth", expr_number(0)) : (struct running){0};
    while (maker_while(maker, &each, is_at_most(pass.value, expr_offset(infeed.finishes, count)))) {
        maker_set(maker, &depth, next_box_depth(&infeed, pass.value, depth.value));
        expr reached = cycle_least(depth.value, infeed.roughed);
        expr finishing =
            expr_multiply(expr_subtract(infeed.height, infeed.roughed),
                          expr_binary(OPERATOR_GREATER, pass.value, expr_number(count)));
        cut_box_at(maker, &infeed, reached,
                   expr_subtract(expr_subtract(infeed.height, reached), finishing));
        maker_set(maker, &pass, expr_offset(pass.value, 1));
    }
}

/* Pass n goes to the first cut times the root of n, down the flank that faces the start. */
void make_box_thread(struct maker *maker) {
    const expr *value = maker->value;
    struct box_infeed infeed = {.outward =
                                    maker_sense(maker, value[SLOT_END_X], value[SLOT_START_X]),
                                .height = value[SLOT_HEIGHT],
                                .first = value[SLOT_FIRST_CUT],
                                .least = value[SLOT_LEAST_CUT],
                                .roughed = expr_subtract(value[SLOT_HEIGHT], value[SLOT_ALLOWANCE]),
                                .finishes = value[SLOT_FINISHES]};
    if (!expr_is(value[SLOT_ANGLE], 0))
        infeed.slope = expr_multiply(maker_sense(maker, value[SLOT_START_Z], value[SLOT_END_Z]),
                                     cycle_tangent(expr_scale(value[SLOT_ANGLE], 0.5)));
    if (!expr_is(value[SLOT_ALLOWANCE], 0))
        infeed.finishes = cycle_most(infeed.finishes, expr_number(1));
    if (maker->loops && !infeed.roughed.node && !infeed.first.node && !infeed.least.node) {
        loop_counted_passes(maker, infeed);
        return;
    }
    const expr sizes[] = {infeed.roughed, infeed.first, infeed.least};
    struct repetition each =
        maker_repetition(maker, "thread passes", ALONG_X | ALONG_Z, sizes, COUNT_OF(sizes));
    struct running pass = maker_running(maker, &each, "pass", expr_number(1));
    struct running depth = maker_running(maker, &each, "depth", expr_number(0));
    while (maker_while(maker, &each, falls_short(depth.value, infeed.roughed))) {
        maker_set(maker, &depth, next_box_depth(&infeed, pass.value, depth.value));
        maker_set(maker, &depth, cycle_least(depth.value, infeed.roughed));
        cut_box_at(maker, &infeed, depth.value, expr_subtract(infeed.height, depth.value));
        maker_set(maker, &pass, expr_offset(pass.value, 1));
    }
    each = maker_repetition(maker, "finishing passes", ALONG_X | ALONG_Z, &infeed.finishes, 1);
    each.is_loop &= infeed.finishes.node || infeed.finishes.number > 1;
    pass = maker_running(maker, &each, "pass", expr_number(1));
    while (maker_while(maker, &each, is_at_most(pass.value, infeed.finishes))) {
        cut_box_at(maker, &infeed, infeed.roughed, expr_number(0));
        maker_set(maker, &pass, expr_offset(pass.value, 1));
    }
}

struct drive_line {
    expr forward, inward; /* 1 or -1, along Z and X */
    expr slope;
    bool tapers_in, tapers_out;
};

/* `x` counts from the start, and `ahead` in the direction of the cut. */
static struct lathe_point off_line(const struct maker *maker, const struct drive_line *line, expr x,
                                   enum slot z, expr ahead) {
    return (struct lathe_point){expr_add(maker->value[SLOT_START_X], x),
                                expr_add(maker->value[z], expr_multiply(line->forward, ahead))};
}

static void cut_from_line(struct maker *maker, const struct drive_line *line, expr depth) {
    const expr *value = maker->value;
    expr height = value[SLOT_HEIGHT];
    expr taper = value[SLOT_RUN_OUT_Z];
    expr root = expr_add(value[SLOT_CREST], expr_multiply(line->inward, depth));
    expr lifted = expr_subtract(root, expr_multiply(line->inward, height));
    expr clear = expr_multiply(line->inward, expr_subtract(depth, height));
    expr front = expr_multiply(line->slope, depth);
    expr back = expr_multiply(line->slope, expr_subtract(depth, height));
    const struct thread_lead thread = {.lead = value[SLOT_LEAD]};
    struct thread_lead tapered = thread;
    if (line->tapers_in || line->tapers_out)
        tapered.lead = expr_multiply(thread.lead, expr_divide(expr_hypot(taper, height), taper));
    maker_go(maker, MOTION_RAPID, off_line(maker, line, clear, SLOT_START_Z, front));
    if (line->tapers_in) {
        maker_thread(maker, tapered, off_line(maker, line, lifted, SLOT_START_Z, front));
        maker_thread(maker, tapered,
                     off_line(maker, line, root, SLOT_START_Z, expr_add(front, taper)));
    } else {
        maker_go(maker, MOTION_RAPID, off_line(maker, line, root, SLOT_START_Z, front));
    }
    maker_thread(maker, thread,
                 off_line(maker, line, root, SLOT_END_Z,
                          line->tapers_out ? expr_subtract(back, taper) : back));
    if (line->tapers_out)
        maker_thread(maker, tapered, off_line(maker, line, lifted, SLOT_END_Z, back));
    maker_go(maker, MOTION_RAPID, off_line(maker, line, clear, SLOT_END_Z, back));
}

/* Pass n goes to the first cut times n to the power of 1 / degression. */
void make_line_thread(struct maker *maker) {
    const expr *value = maker->value;
    double ends = expr_is(value[SLOT_RUN_OUT_Z], 0) ? 0 : value[SLOT_VARIANT].number;
    double degression = fmax(1, value[SLOT_DEGRESSION].number);
    const struct drive_line line = {maker_sense(maker, value[SLOT_START_Z], value[SLOT_END_Z]),
                                    maker_sense(maker, expr_number(0), value[SLOT_CREST]),
                                    cycle_tangent(value[SLOT_ANGLE]), ends == 1 || ends == 3,
                                    ends >= 2};
    expr share = expr_divide(expr_offset(value[SLOT_HEIGHT], -depth_slack), value[SLOT_FIRST_CUT]);
    expr count = expr_add(
        expr_unary(OPERATOR_CEIL, expr_binary(OPERATOR_POWER, share, expr_number(degression))),
        value[SLOT_FINISHES]);
    struct repetition each = maker_repetition(maker, "thread passes", 0, &count, 1);
    struct running pass = maker_running(maker, &each, "pass", expr_number(1));
    while (maker_while(maker, &each, is_at_most(pass.value, count))) {
        expr grown = degression == 2
                         ? expr_unary(OPERATOR_SQRT, pass.value)
                         : expr_binary(OPERATOR_POWER, pass.value, expr_number(1 / degression));
        expr depth = cycle_least(expr_multiply(value[SLOT_FIRST_CUT], grown), value[SLOT_HEIGHT]);
        cut_from_line(maker, &line, emit_hold(maker->out, "depth", depth));
        maker_set(maker, &pass, expr_offset(pass.value, 1));
    }
}

/* The crest's line with its run-in and run-out, and the radius at which the tool returns. */
struct counted_thread {
    double outward;
    expr forward, clear;
    struct lathe_point from, to;
};

static struct counted_thread lay_out_counted(const expr *value) {
    int variant = (int)value[SLOT_VARIANT].number - 1;
    struct counted_thread thread = {variant & THREAD_INNER ? -1 : 1,
                                    cycle_sense(value[SLOT_START_Z], value[SLOT_END_Z]),
                                    .clear = {0}};
    expr rise = expr_cancelled(expr_subtract(value[SLOT_END_X], value[SLOT_START_X]));
    expr slope =
        expr_is(rise, 0)
            ? rise
            : expr_divide(rise, expr_abs(expr_subtract(value[SLOT_END_Z], value[SLOT_START_Z])));
    thread.from = (struct lathe_point){
        expr_subtract(value[SLOT_START_X], expr_multiply(slope, value[SLOT_RUN_IN])),
        expr_subtract(value[SLOT_START_Z], expr_multiply(thread.forward, value[SLOT_RUN_IN]))};
    thread.to = (struct lathe_point){
        expr_add(value[SLOT_END_X], expr_multiply(slope, value[SLOT_RUN_OUT_Z])),
        expr_add(value[SLOT_END_Z], expr_multiply(thread.forward, value[SLOT_RUN_OUT_Z]))};
    expr top = expr_is(rise, 0)
                   ? thread.from.x
                   : (thread.outward > 0 ? cycle_most : cycle_least)(thread.from.x, thread.to.x);
    thread.clear = expr_offset(top, thread.outward * counted_retract);
    return thread;
}

struct lathe_point counted_thread_exit(const expr *value) {
    struct counted_thread thread = lay_out_counted(value);
    return (struct lathe_point){thread.clear, thread.from.z};
}

/* A negative angle takes the two flanks in turn. */
static expr counted_shift(const expr *value, expr pass, expr depth) {
    expr slope = cycle_tangent(expr_abs(value[SLOT_ANGLE]));
    expr left = expr_subtract(value[SLOT_HEIGHT], depth);
    if (value[SLOT_ANGLE].number >= 0)
        return expr_multiply(slope, depth);
    expr side = expr_unary(OPERATOR_COS, expr_scale(pass, 180));
    return expr_multiply(slope, expr_add(value[SLOT_HEIGHT], expr_multiply(side, left)));
}

/* The roughing passes, one that takes the allowance, and the idle ones. */
static void cut_counted(struct maker *maker, const struct counted_thread *thread, expr angle) {
    const expr *value = maker->value;
    expr passes = value[SLOT_PASSES];
    expr allowance = value[SLOT_ALLOWANCE];
    expr count = expr_add(expr_add(passes, value[SLOT_FINISHES]),
                          expr_binary(OPERATOR_GREATER, allowance, expr_number(0)));
    struct repetition each = maker_repetition(maker, "thread passes", ALONG_X | ALONG_Z, &count, 1);
    struct running pass = maker_running(maker, &each, "pass", expr_number(1));
    while (maker_while(maker, &each, is_at_most(pass.value, count))) {
        expr share = expr_divide(cycle_least(pass.value, passes), passes);
        if (((int)value[SLOT_VARIANT].number - 1) & THREAD_EQUAL_AREA)
            share = expr_unary(OPERATOR_SQRT, share);
        expr depth = emit_hold(
            maker->out, "depth",
            expr_add(expr_multiply(expr_subtract(value[SLOT_HEIGHT], allowance), share),
                     expr_multiply(allowance, expr_binary(OPERATOR_GREATER, pass.value, passes))));
        expr sunk = expr_scale(depth, thread->outward);
        maker_go_along(
            maker, MOTION_RAPID, AXIS_Z,
            expr_add(thread->from.z,
                     expr_multiply(thread->forward, counted_shift(value, pass.value, depth))));
        maker_go_along(maker, MOTION_RAPID, AXIS_X, expr_subtract(thread->from.x, sunk));
        maker_thread(maker, (struct thread_lead){.lead = value[SLOT_LEAD], .start_angle = angle},
                     (struct lathe_point){expr_subtract(thread->to.x, sunk), thread->to.z});
        maker_go_along(maker, MOTION_RAPID, AXIS_X, thread->clear);
        maker_go_along(maker, MOTION_RAPID, AXIS_Z, thread->from.z);
        maker_set(maker, &pass, expr_offset(pass.value, 1));
    }
}

void make_counted_thread(struct maker *maker) {
    const expr *value = maker->value;
    const struct counted_thread thread = lay_out_counted(value);
    expr starts = cycle_most(value[SLOT_STARTS], expr_number(1));
    maker_go(maker, MOTION_RAPID, counted_thread_exit(value));
    struct repetition each = maker_repetition(maker, "each start", ALONG_X | ALONG_Z, &starts, 1);
    each.is_loop &= !expr_is(starts, 1);
    struct running done = maker_running(maker, &each, "starts done", expr_number(0));
    while (maker_while(maker, &each, is_at_most(done.value, expr_offset(starts, -1)))) {
        cut_counted(
            maker, &thread,
            expr_add(value[SLOT_START_ANGLE], expr_divide(expr_scale(done.value, 360), starts)));
        maker_set(maker, &done, expr_offset(done.value, 1));
    }
}
