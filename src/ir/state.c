/* What each statement sets, and what a variable or another path makes uncertain. */
#include "ir/state.h"

#include "ir/expr/algebra.h"

void state_follow_feed(struct state *state, const struct feed *feed) {
    if (feed->has_rate)
        state_set(state, MODAL_FEED, feed->rate);
    else if (!state_is(state, MODAL_FEED_MODE, (int)feed->mode))
        state_forget(state, MODAL_FEED);
    state_set_to(state, MODAL_FEED_MODE, (int)feed->mode);
}

void state_follow_spindle(struct state *state, const struct spindle *spindle) {
    state->started |= 1U << spindle->turn & STARTED_SPINDLE;
    if (spindle->turn != SPINDLE_UNCHANGED)
        state_set_to(state, MODAL_TURN, (int)spindle->turn);
    if (spindle->mode != SPEED_UNCHANGED)
        state_set_to(state, MODAL_SPEED_MODE, (int)spindle->mode);
    if (spindle->has_speed)
        state_set(state, MODAL_SPEED, spindle->speed);
    if (spindle->has_cap)
        state_set(state, MODAL_CAP, spindle->cap);
}

void state_follow_tool(struct state *state, const struct tool *tool) {
    if (tool->selects)
        state_set(state, MODAL_NEXT_TOOL, tool->number);
    if (tool->selects && tool->name)
        state_forget(state, MODAL_NEXT_TOOL);
    if (tool->sets_offset)
        state_set(state, MODAL_TOOL_OFFSET, tool->offset);
    if (!tool->changes)
        return;
    state_set(state, MODAL_TOOL, state->value[MODAL_NEXT_TOOL]);
    if (state_disputes(state, MODAL_NEXT_TOOL))
        state_dispute(state, MODAL_TOOL);
    else if (!state_knows(state, MODAL_NEXT_TOOL))
        state_forget(state, MODAL_TOOL);
}

void state_follow_text(struct state *state, const char *text) {
    if (strpbrk(text, "Mm")) {
        state_dispute(state, MODAL_TURN);
        state_dispute(state, MODAL_COOLANT);
        state->started |= STARTED_COOLANT;
    }
    if (strpbrk(text, "Ss"))
        state_dispute(state, MODAL_SPEED);
}

void state_follow(struct state *state, const struct statement *statement) {
    switch (statement->kind) {
    case STATEMENT_FEED: state_follow_feed(state, &statement->feed); break;
    case STATEMENT_SPINDLE: state_follow_spindle(state, &statement->spindle); break;
    case STATEMENT_TOOL: state_follow_tool(state, &statement->tool); break;
    case STATEMENT_WORK_OFFSET: state_set(state, MODAL_WORK_OFFSET, statement->work_offset); break;
    case STATEMENT_TIP_CONTROL:
        state_set_to(state, MODAL_TIP_CONTROL, statement->tip_control);
        break;
    case STATEMENT_COMPENSATION:
        state_set_to(state, MODAL_SIDE, (int)statement->compensation.side);
        break;
    case STATEMENT_COOLANT:
        state->started |= statement->coolant == COOLANT_OFF ? 0 : STARTED_COOLANT;
        state_set_to(state, MODAL_COOLANT, (int)statement->coolant);
        break;
    default: break;
    }
}

static bool reads_indirectly(expr value) {
    return value.node &&
           (value.node->kind >= OPERATOR_INDIRECT || reads_indirectly(value.node->left) ||
            (!expr_same(value.node->left, value.node->right) &&
             reads_indirectly(value.node->right)));
}

bool state_depends(const struct state *state, unsigned item, const struct variable *variable) {
    expr value = state->value[item];
    return state_knows(state, item) && value.node &&
           (!variable || expr_uses(value, variable) || reads_indirectly(value));
}

void state_forget_variable(struct state *state, const struct variable *variable) {
    for (unsigned item = 0; item < STATE_CAPACITY; item++)
        if (state_depends(state, item, variable))
            state_dispute(state, item);
}

bool state_merge(struct state *state, const struct state *other) {
    uint64_t known = state->known;
    uint64_t disputed = state->disputed & ~known;
    uint64_t set = known | disputed | other->known | other->disputed;
    for (unsigned item = 0; item < STATE_CAPACITY; item++)
        if (!state_holds(other, item, state->value[item]))
            state_forget(state, item);
    state->disputed = set & ~state->known;
    state->started |= other->started;
    return state->known != known || state->disputed != disputed;
}
