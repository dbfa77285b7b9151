/* Back to work after a retract: spindle, offsets, the way over and down, and the coolant. */
#include "pass/sequence/sequencer.h"

static bool lacks(const struct progress *now, unsigned item) {
    return state_knows(&now->wanted, item) &&
           (now->forgotten & 1U << item || !state_holds(&now->sent, item, now->wanted.value[item]));
}

static void start_spindle(struct sequencer *pass) {
    const struct progress *now = &pass->now;
    const struct state *wanted = &now->wanted;
    const struct state *sent = &now->sent;
    struct spindle spindle = {0};
    if (lacks(now, MODAL_TURN) &&
        (state_turns(wanted) || state_turns(sent) || state_disputes(sent, MODAL_TURN))) {
        spindle.turn = state_choice(wanted, MODAL_TURN);
        bool may_reverse =
            state_disputes(sent, MODAL_TURN)
                ? sent->started & STARTED_SPINDLE & ~(1U << spindle.turn)
                : state_turns(sent) && !state_is(sent, MODAL_TURN, (int)spindle.turn);
        if (state_turns(wanted) && may_reverse)
            emit_spindle(&pass->out, (struct spindle){.turn = SPINDLE_STOP});
    }
    if (state_knows(wanted, MODAL_SPEED) && state_knows(wanted, MODAL_SPEED_MODE) &&
        !state_is(wanted, MODAL_TURN, SPINDLE_STOP) &&
        (spindle.turn || lacks(now, MODAL_SPEED) || lacks(now, MODAL_SPEED_MODE))) {
        spindle.mode = state_choice(wanted, MODAL_SPEED_MODE);
        spindle.has_speed = true;
        spindle.speed = wanted->value[MODAL_SPEED];
        spindle.has_cap = spindle.mode == SPEED_SURFACE && state_knows(wanted, MODAL_CAP);
        spindle.cap = wanted->value[MODAL_CAP];
    }
    if (spindle.turn || spindle.has_speed)
        emit_spindle(&pass->out, spindle);
}

static void restore_length(struct sequencer *pass) {
    const struct state *wanted = &pass->now.wanted;
    if (state_knows(wanted, MODAL_TOOL_OFFSET) && !state_is(wanted, MODAL_TOOL_OFFSET, 0))
        emit(&pass->out, (struct statement){.kind = STATEMENT_TOOL, .tool = pass->now.length});
}

static bool is_plain_rapid(const struct statement *statement) {
    return statement->kind == STATEMENT_MOVE && statement->move.motion == MOTION_RAPID &&
           !statement->move.has_tool_axis && !statement->skippable && statement->move.to.given;
}

static unsigned absolute_axes(const struct statement *statement) {
    const struct target *to = statement_target(statement);
    return to && !statement->skippable ? to->given & ~to->incremental : 0;
}

/* Where a mill goes in X and Y before it comes down. The kinematics pass brings a tilted tool. */
static struct target way_over(const struct sequencer *pass, const struct statement *next) {
    const struct move *move = &next->move;
    unsigned axes = pass->now.unplaced;
    struct target over = {0};
    if (next->kind == STATEMENT_MOVE &&
        (move->machine_coordinates || move->motion > MOTION_LINE || next->skippable ||
         (move->has_tool_axis && (move->tool_axis[AXIS_Z] != 1 || pass->has_tilted)) ||
         !(absolute_axes(next) & AXIS_BIT(AXIS_Z)) ||
         (move->motion == MOTION_LINE && !sequencer_owns(pass))))
        return over;
    if (pass->plan->part && axes)
        return place_ahead(pass, pass->at, axes);
    if (next->kind == STATEMENT_MOVE) {
        over = move->to;
        over.given = axes & absolute_axes(next);
    }
    return over;
}

/* The axes that must go back to where they were, since the statement counts on that. */
static unsigned axes_relied_on(const struct sequencer *pass, const struct statement *next) {
    const struct progress *now = &pass->now;
    unsigned named = absolute_axes(next);
    bool is_rapid = next->kind == STATEMENT_MOVE && next->move.motion == MOTION_RAPID;
    unsigned stepped = is_rapid ? next->move.to.given & ~named : 0;
    if (next->kind == STATEMENT_HOME || next->kind == STATEMENT_DWELL ||
        next->kind == STATEMENT_RAW || next->kind == STATEMENT_COMPENSATION ||
        (next->kind == STATEMENT_MOVE && next->move.machine_coordinates))
        return 0;
    if (sequencer_owns(pass))
        return next->kind == STATEMENT_MOVE ? now->lifted & (is_rapid ? stepped : ~named) : 0;
    if (!pass->is_lathe)
        return now->lifted & (is_rapid ? stepped : ALL_AXES);
    /* From afar, only a point in front of the work is sure to be reached as it was from nearby. */
    expr z = next->move.to.value[AXIS_Z];
    return is_rapid && !(now->lifted & ~named) && expr_is_constant(z) &&
                   z.number >= pass->cuts.front
               ? 0
               : now->lifted;
}

static void go_back(struct sequencer *pass, unsigned axes) {
    const struct tracker left = pass->now.left;
    struct target over = {0};
    for (enum axis axis = AXIS_X; axis < AXIS_Z && !pass->is_lathe && axes; axis++)
        if (pass->now.clear & left.known & AXIS_BIT(axis))
            target_set(&over, axis, left.at[axis]);
    if (over.given)
        emit_move(&pass->out, MOTION_RAPID, over);
    for (int axis = AXIS_Z; axis >= AXIS_X; axis--)
        if (axes & left.known & AXIS_BIT(axis))
            emit_axis_move(&pass->out, MOTION_RAPID, axis, left.at[axis]);
    pass->now.lifted &= ~axes;
}

static void restore_coolant(struct sequencer *pass, bool rides) {
    const struct progress *now = &pass->now;
    enum coolant coolant = state_choice(&now->wanted, MODAL_COOLANT);
    bool is_on = state_choice(&now->sent, MODAL_COOLANT) != COOLANT_OFF;
    bool is_unsure = now->forgotten & 1U << MODAL_COOLANT && pass->plan->part &&
                     pass->variant->spelling[MEANING_COOLANT_OFF];
    if (state_disputes(&now->wanted, MODAL_COOLANT) ||
        (coolant ? !lacks(now, MODAL_COOLANT) : !is_on && !is_unsure))
        return;
    emit(&pass->out, (struct statement){.kind = STATEMENT_COOLANT,
                                        .rides = rides && (coolant || !is_on),
                                        .coolant = coolant});
}

void resume(struct sequencer *pass, const struct statement *next) {
    struct progress *now = &pass->now;
    const struct state *wanted = &now->wanted;
    bool held_back = now->holds_back;
    struct target over = way_over(pass, next);
    unsigned relied_on = axes_relied_on(pass, next);
    bool rides = is_plain_rapid(next) && !relied_on;
    now->holds_back = false;
    if (held_back)
        start_spindle(pass);
    if (now->owes_length)
        restore_length(pass);
    if (held_back && lacks(now, MODAL_WORK_OFFSET))
        emit(&pass->out, (struct statement){.kind = STATEMENT_WORK_OFFSET,
                                            .rides = rides || over.given,
                                            .work_offset = wanted->value[MODAL_WORK_OFFSET]});
    now->owes_length = false;
    if (over.given)
        emit_move(&pass->out, MOTION_RAPID, over);
    go_back(pass, relied_on);
    if (held_back)
        restore_coolant(pass, rides);
    now->forgotten = 0;
    if (statement_is_flow(next) || absolute_axes(next) & AXIS_BIT(AXIS_Z))
        now->unplaced = 0;
}
