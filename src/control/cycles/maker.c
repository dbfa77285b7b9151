/* Moves and repetitions for the cycles, and the single passes. */
#include "control/cycles/maker.h"

#include "base/angle.h"
#include "ir/expr/algebra.h"
#include "ir/expr/linear.h"

struct repetition maker_repetition(const struct maker *maker, const char *comment, unsigned steady,
                                   const expr *sizes, size_t count) {
    struct repetition repetition = {comment, steady, maker->loops, false};
    for (size_t i = 0; i < count; i++)
        repetition.is_loop |= !expr_is_constant(sizes[i]);
    return repetition;
}

struct running maker_running(struct maker *maker, const struct repetition *repetition,
                             const char *name, expr first) {
    if (!repetition->is_loop)
        return (struct running){first, NULL};
    const struct variable *variable = emit_variable(maker->out, name, first);
    return (struct running){variable->value, variable};
}

void maker_set(struct maker *maker, struct running *running, expr value) {
    if (!running->variable) {
        running->value = value;
        return;
    }
    emit_assign(maker->out, running->variable, value);
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++)
        if (expr_uses(maker->at.value[axis], running->variable))
            maker->at.given &= ~AXIS_BIT(axis);
}

bool maker_while(struct maker *maker, struct repetition *repetition, expr condition) {
    if (!repetition->is_loop)
        return condition.number != 0 && !maker->out->failed;
    maker->at.given &= repetition->steady;
    repetition->is_open = !repetition->is_open;
    if (repetition->is_open)
        emit_while(maker->out, condition, repetition->comment);
    else
        emit_mark(maker->out, STATEMENT_END_WHILE);
    return repetition->is_open;
}

static void aim(struct maker *maker, struct target *to, enum axis axis, expr value) {
    value = expr_cancelled(value);
    expr way = expr_cancelled(expr_subtract(value, maker->at.value[axis]));
    if (!target_has(&maker->at, axis) || !expr_is(way, 0))
        target_set(to, axis, value);
    target_set(&maker->at, axis, value);
}

static void send(struct maker *maker, struct move move) {
    move.plane = PLANE_ZX;
    if (move.to.given)
        emit(maker->out, (struct statement){.kind = STATEMENT_MOVE, .move = move});
}

void maker_send(struct maker *maker, struct move move, struct lathe_point to) {
    aim(maker, &move.to, AXIS_X, to.x);
    aim(maker, &move.to, AXIS_Z, to.z);
    send(maker, move);
}

void maker_go(struct maker *maker, enum motion motion, struct lathe_point to) {
    maker_send(maker, (struct move){.motion = motion}, to);
}

void maker_thread(struct maker *maker, struct thread_lead thread, struct lathe_point to) {
    maker_send(maker, (struct move){.motion = MOTION_THREAD, .thread = thread}, to);
}

void maker_go_along(struct maker *maker, enum motion motion, enum axis axis, expr to) {
    struct move move = {.motion = motion};
    aim(maker, &move.to, axis, to);
    send(maker, move);
}

expr cycle_sense(expr from, expr to) {
    expr way = expr_cancelled(expr_subtract(to, from));
    return way.node ? expr_unary(OPERATOR_SIGN, way) : expr_number(copysign(1, way.number));
}

expr maker_sense(struct maker *maker, expr from, expr to) {
    return emit_hold(maker->out, "direction", cycle_sense(from, to));
}

static expr half_spread(expr a, expr b, double sign) {
    expr spread = expr_scale(expr_abs(expr_subtract(a, b)), sign);
    return expr_divide(expr_add(expr_add(a, b), spread), expr_number(2));
}

expr cycle_least(expr a, expr b) {
    return a.node || b.node ? half_spread(a, b, -1) : expr_number(fmin(a.number, b.number));
}

expr cycle_most(expr a, expr b) {
    return a.node || b.node ? half_spread(a, b, 1) : expr_number(fmax(a.number, b.number));
}

expr cycle_tangent(expr degrees) {
    return expr_unary(OPERATOR_TAN, degrees);
}

/* The taper is how far the cut's start lies from its end, across the cut. */
static void make_pass(struct maker *maker, bool faces) {
    const expr *value = maker->value;
    struct lathe_point start = {value[SLOT_START_X], value[SLOT_START_Z]};
    struct lathe_point end = {value[SLOT_END_X], value[SLOT_END_Z]};
    maker_go(maker, MOTION_RAPID,
             faces ? (struct lathe_point){start.x, expr_add(end.z, value[SLOT_TAPER])}
                   : (struct lathe_point){expr_add(end.x, value[SLOT_TAPER]), start.z});
    maker_go(maker, MOTION_LINE, end);
    maker_go(maker, MOTION_LINE,
             faces ? (struct lathe_point){end.x, start.z} : (struct lathe_point){start.x, end.z});
    maker_go(maker, MOTION_RAPID, start);
}

void cycle_moves(struct emitter *out, const struct cycle *cycle, bool loops) {
    struct cycle plain = *cycle;
    struct maker maker = {out, plain.value, loops, {0}};
    if (!cycle_finds_its_start(cycle->form)) {
        target_set(&maker.at, AXIS_X, cycle->value[SLOT_START_X]);
        target_set(&maker.at, AXIS_Z, cycle->value[SLOT_START_Z]);
    }
    cycle_use_run_out(&plain);
    switch (cycle->form) {
    case CYCLE_THREAD_PASS: make_thread_pass(&maker); break;
    case CYCLE_BOX_THREAD: make_box_thread(&maker); break;
    case CYCLE_LINE_THREAD: make_line_thread(&maker); break;
    case CYCLE_COUNTED_THREAD: make_counted_thread(&maker); break;
    case CYCLE_GROOVE: make_groove(&maker, AXIS_X); break;
    case CYCLE_FACE_GROOVE: make_groove(&maker, AXIS_Z); break;
    case CYCLE_SHAPED_GROOVE: make_shaped_groove(&maker); break;
    default: make_pass(&maker, cycle->form == CYCLE_FACING_PASS); break;
    }
}

struct lathe_point cycle_exit(const struct cycle *cycle) {
    const expr *value = cycle->value;
    switch (cycle->form) {
    case CYCLE_COUNTED_THREAD: return counted_thread_exit(value);
    case CYCLE_SHAPED_GROOVE: return shaped_groove_exit(value);
    case CYCLE_LINE_THREAD: return (struct lathe_point){value[SLOT_START_X], value[SLOT_END_Z]};
    default: return (struct lathe_point){value[SLOT_START_X], value[SLOT_START_Z]};
    }
}
