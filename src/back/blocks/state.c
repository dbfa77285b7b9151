/* Forgets what a variable or another path makes uncertain. */
#include "back/blocks/state.h"

#include "ir/expr/algebra.h"

void state_forget_axes(struct state *state, unsigned axes) {
    state->known &= ~(uint64_t)axes;
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++)
        if (axes & AXIS_BIT(axis))
            state->shortfall[axis] = 0;
}

static bool reads_indirectly(expr value) {
    return value.node &&
           (value.node->kind >= OPERATOR_INDIRECT || reads_indirectly(value.node->left) ||
            (!expr_same(value.node->left, value.node->right) &&
             reads_indirectly(value.node->right)));
}

bool state_depends(const struct state *state, unsigned which, const struct variable *variable) {
    expr value = state->value[which];
    return state_knows(state, which) && value.node &&
           (!variable || expr_uses(value, variable) || reads_indirectly(value));
}

static void dispute(struct state *state, unsigned which) {
    state_forget(state, which);
    state->disputed |= UINT64_C(1) << which;
}

void state_copy(struct state *state, unsigned to, unsigned from) {
    state_forget(state, to);
    if (state_knows(state, from))
        state_set(state, to, state->value[from]);
    else if (state_disputes(state, from))
        dispute(state, to);
}

void state_forget_variable(struct state *state, const struct variable *variable) {
    for (unsigned which = 0; which < HELD_COUNT; which++)
        if (state_depends(state, which, variable))
            dispute(state, which);
}

bool state_merge(struct state *state, const struct state *other) {
    uint64_t known = state->known;
    uint64_t disputed = state->disputed & ~known;
    uint64_t set = known | disputed | other->known | other->disputed;
    for (unsigned which = 0; which < HELD_COUNT; which++)
        if (!state_holds(other, which, state->value[which]))
            state_forget(state, which);
    state->disputed = set & ~state->known;
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++)
        if (!state_knows(state, axis))
            state->shortfall[axis] = 0;
    return state->known != known || state->disputed != disputed;
}
