/* The plunges of the grooving cycles. */
#include "control/cycles/maker.h"
#include "ir/expr/linear.h"

/* A shaped groove's tool backs off, and stands off the work, by this much. */
static const double shaped_clearance = 1;
/* The share of the blade that its plunges step by, at most. */
static const double shaped_overlap = 0.95;
/* Keeps a loop on a control that rounds its variables from making a step too many. */
static const double step_slack = 1e-5;

/* A way along one axis, in steps. A step of 0 goes all the way at once. */
struct way {
    enum axis axis;
    expr from, sense, length, step;
};

static struct way way_of(struct maker *maker, enum axis axis, expr from, expr to, expr step) {
    expr length = expr_abs(expr_cancelled(expr_subtract(to, from)));
    return (struct way){axis, from, maker_sense(maker, from, to),
                        emit_hold(maker->out, "length", length), step};
}

static void go(struct maker *maker, enum motion motion, const struct way *way, expr distance) {
    maker_go_along(maker, motion, way->axis,
                   expr_add(way->from, expr_multiply(way->sense, distance)));
}

static expr is_short_of(expr distance, expr length) {
    return expr_binary(OPERATOR_LESS, distance, expr_offset(length, -step_slack));
}

static bool is_one_step(const struct way *way) {
    return expr_is(way->step, 0) || expr_is(way->length, 0) ||
           expr_is(is_short_of(way->step, way->length), 0);
}

/* With `may_back_off`, the last peck may be like the others, since the way out is the same. */
static void plunge(struct maker *maker, const struct way *in, expr back_off, bool may_back_off) {
    const expr sizes[] = {in->length, in->step};
    struct repetition each =
        maker_repetition(maker, "pecks", LINEAR_AXES & ~AXIS_BIT(in->axis), sizes, COUNT_OF(sizes));
    each.is_loop &= !is_one_step(in);
    expr pecks = is_one_step(in) ? expr_number(1) : expr_divide(in->length, in->step);
    bool is_even = each.is_loop && may_back_off && !pecks.node && !back_off.node &&
                   back_off.number <= in->length.number &&
                   fabs(pecks.number - round(pecks.number)) < SAME_PLACE;
    struct running depth =
        maker_running(maker, &each, "depth of this peck", is_one_step(in) ? in->length : in->step);
    while (!is_one_step(in) &&
           maker_while(
               maker, &each,
               is_short_of(depth.value, is_even ? expr_add(in->length, in->step) : in->length))) {
        go(maker, MOTION_LINE, in, depth.value);
        go(maker, MOTION_RAPID, in, expr_subtract(depth.value, back_off));
        maker_set(maker, &depth, expr_add(depth.value, in->step));
    }
    if (!is_even)
        go(maker, MOTION_LINE, in, in->length);
}

/* Makes a plunge at each step of the way aside, and at its end. */
static void plunge_across(struct maker *maker, const struct way *aside, const struct way *in,
                          expr back_off, expr relief) {
    expr dwell = maker->value[SLOT_DWELL];
    expr step = expr_is(aside->length, 0) ? expr_number(1)
                : expr_is(aside->step, 0) ? cycle_most(aside->length, expr_number(1))
                                          : aside->step;
    const expr sizes[] = {aside->length, step};
    struct repetition each = maker_repetition(maker, "plunges, side by side", AXIS_BIT(in->axis),
                                              sizes, COUNT_OF(sizes));
    each.is_loop &= !expr_is(aside->length, 0);
    struct running stepped = maker_running(maker, &each, "way across", expr_number(0));
    while (maker_while(maker, &each, is_short_of(stepped.value, expr_add(aside->length, step)))) {
        expr place = cycle_least(stepped.value, aside->length);
        go(maker, MOTION_RAPID, aside, place);
        plunge(maker, in, back_off, expr_is(relief, 0) && expr_is(dwell, 0));
        if (!expr_is(dwell, 0))
            emit(maker->out, (struct statement){.kind = STATEMENT_DWELL, .seconds = dwell});
        go(maker, MOTION_RAPID, aside, expr_add(place, relief));
        go(maker, MOTION_RAPID, in, expr_number(0));
        maker_set(maker, &stepped, expr_add(stepped.value, step));
    }
}

/* The relief at the bottom is toward the start, or by its own sign if there is one plunge. */
void make_groove(struct maker *maker, enum axis in) {
    const expr *value = maker->value;
    struct way x =
        way_of(maker, AXIS_X, value[SLOT_START_X], value[SLOT_END_X], value[SLOT_STEP_X]);
    struct way z =
        way_of(maker, AXIS_Z, value[SLOT_START_Z], value[SLOT_END_Z], value[SLOT_STEP_Z]);
    const struct way *aside = in == AXIS_X ? &z : &x;
    expr relief = value[in == AXIS_X ? SLOT_RELIEF_Z : SLOT_RELIEF_X];
    plunge_across(maker, aside, in == AXIS_X ? &x : &z, value[SLOT_BACK_OFF],
                  expr_is(aside->length, 0) ? expr_multiply(relief, aside->sense)
                                            : expr_negate(expr_abs(relief)));
    go(maker, MOTION_RAPID, aside, expr_number(0));
}

/* The tool's point is the blade's corner on the chuck's side, so on the flank at the front it
 * stands a blade behind the work. */
struct flank {
    expr rim_z, bottom_z; /* of the tool's point */
    expr rim, corner;     /* positive for a radius, and negative for a chamfer */
    double inward;        /* along Z */
};

struct shaped_groove {
    double outward;
    expr clear, bottom;
    struct flank first, second;
    enum corner_kind chamfers;
};

static struct shaped_groove lay_out_shaped(const expr *value) {
    int variant = (int)value[SLOT_VARIANT].number;
    int type = variant % GROOVE_CHAMFER_LEGS - 1;
    double across = type & GROOVE_FROM_FRONT ? -1 : 1;
    expr blade = value[SLOT_BLADE];
    struct shaped_groove groove = {
        .outward = type & GROOVE_INNER ? -1 : 1,
        .chamfers = variant > GROOVE_CHAMFER_LEGS ? CORNER_CHAMFER_LEG : CORNER_CHAMFER_LENGTH};
    groove.clear = expr_offset(value[SLOT_START_X], groove.outward * shaped_clearance);
    groove.bottom =
        expr_subtract(value[SLOT_START_X], expr_scale(value[SLOT_DEPTH], groove.outward));
    expr first_run = expr_multiply(value[SLOT_DEPTH], cycle_tangent(value[SLOT_ANGLE]));
    expr second_run = expr_multiply(value[SLOT_DEPTH], cycle_tangent(value[SLOT_SECOND_ANGLE]));
    expr rim_z = across < 0 ? expr_subtract(value[SLOT_START_Z], blade) : value[SLOT_START_Z];
    expr near = expr_add(rim_z, expr_scale(first_run, across));
    expr far = expr_add(near, expr_scale(expr_subtract(value[SLOT_WIDTH], blade), across));
    groove.first = (struct flank){rim_z, near, value[SLOT_RIM], value[SLOT_CORNER], across};
    groove.second = (struct flank){expr_add(far, expr_scale(second_run, across)), far,
                                   value[SLOT_SECOND_RIM], value[SLOT_SECOND_CORNER], -across};
    return groove;
}

static expr middle_of(const struct shaped_groove *groove) {
    return expr_scale(expr_add(groove->first.bottom_z, groove->second.bottom_z), 0.5);
}

struct lathe_point shaped_groove_exit(const expr *value) {
    struct shaped_groove groove = lay_out_shaped(value);
    return (struct lathe_point){groove.clear, middle_of(&groove)};
}

static void cut_to_corner(struct maker *maker, const struct shaped_groove *groove,
                          struct lathe_point to, expr size) {
    enum corner_kind kind = size.number > 0   ? CORNER_ROUND
                            : size.number < 0 ? groove->chamfers
                                              : CORNER_SHARP;
    maker_send(maker,
               (struct move){.motion = MOTION_LINE, .corner = kind, .corner_size = expr_abs(size)},
               to);
}

/* Down the flank, and along the bottom to its middle. */
static void finish_flank(struct maker *maker, const struct shaped_groove *groove,
                         const struct flank *flank) {
    struct lathe_point rim = {maker->value[SLOT_START_X], flank->rim_z};
    expr before = expr_subtract(rim.z, expr_scale(expr_abs(flank->rim), flank->inward));
    maker_go_along(maker, MOTION_RAPID, AXIS_Z, before);
    if (!expr_is(flank->rim, 0) || !expr_same(flank->rim_z, flank->bottom_z))
        maker_go_along(maker, MOTION_LINE, AXIS_X, rim.x);
    if (!expr_is(flank->rim, 0))
        cut_to_corner(maker, groove, rim, flank->rim);
    cut_to_corner(maker, groove, (struct lathe_point){groove->bottom, flank->bottom_z},
                  flank->corner);
    maker_go_along(maker, MOTION_LINE, AXIS_Z, middle_of(groove));
    maker_go_along(maker, MOTION_RAPID, AXIS_X, groove->clear);
}

/* Plunges take the width of the bottom between its corners, and then each flank is finished. */
void make_shaped_groove(struct maker *maker) {
    const expr *value = maker->value;
    const struct shaped_groove groove = lay_out_shaped(value);
    expr margin = expr_add(value[SLOT_ALLOWANCE_Z], cycle_most(expr_abs(groove.first.corner),
                                                               expr_abs(groove.second.corner)));
    expr room =
        expr_subtract(expr_subtract(value[SLOT_WIDTH], value[SLOT_BLADE]), expr_scale(margin, 2));
    room =
        emit_hold(maker->out, "width to rough", cycle_most(expr_cancelled(room), expr_number(0)));
    struct way aside = {
        AXIS_Z, expr_subtract(middle_of(&groove), expr_scale(room, groove.first.inward / 2)),
        expr_number(groove.first.inward), room, expr_scale(value[SLOT_BLADE], shaped_overlap)};
    const struct way in = {
        AXIS_X, groove.clear, expr_number(-groove.outward),
        expr_offset(expr_subtract(value[SLOT_DEPTH], value[SLOT_ALLOWANCE_X]), shaped_clearance),
        value[SLOT_STEP_X]};
    maker_go(maker, MOTION_RAPID, (struct lathe_point){groove.clear, aside.from});
    plunge_across(maker, &aside, &in, expr_number(shaped_clearance), expr_number(0));
    finish_flank(maker, &groove, &groove.first);
    finish_flank(maker, &groove, &groove.second);
}
