/* Follows the tool, work offset, spindle and coolant through the statements as they are emitted, so
 * that an operation switches only what differs. */
#include <string.h>

#include "part/evaluator/evaluation.h"

static void follow_spindle(struct tooling_state *state, const struct spindle *spindle) {
    if (spindle->turn == SPINDLE_CW || spindle->turn == SPINDLE_CCW)
        state->turns |= 1U << spindle->turn;
    if (spindle->turn != SPINDLE_UNCHANGED) {
        state->spindle.turn = spindle->turn;
        state->doubts &= ~(unsigned)DOUBT_TURN;
    }
    if (spindle->has_speed) {
        state->spindle.mode = spindle->mode;
        state->spindle.speed = spindle->speed;
        state->doubts &= ~(unsigned)DOUBT_SPEED;
    }
}

static void follow_raw(struct tooling_state *state, const char *text) {
    if (strpbrk(text, "Mm")) {
        state->doubts |= DOUBT_TURN | DOUBT_COOLANT;
        state->may_cool = true;
    }
    if (strpbrk(text, "Ss"))
        state->doubts |= DOUBT_SPEED;
}

void tooling_follow(struct tooling_state *state, const struct statement *statement) {
    switch (statement->kind) {
    case STATEMENT_TOOL:
        state->has_tool = true;
        state->tool = statement->tool;
        if (statement->tool.changes)
            state->doubts &= ~(unsigned)DOUBT_TOOL;
        break;
    case STATEMENT_WORK_OFFSET:
        state->has_work_offset = true;
        state->work_offset = statement->work_offset;
        state->doubts &= ~(unsigned)DOUBT_WORK;
        break;
    case STATEMENT_SPINDLE: follow_spindle(state, &statement->spindle); break;
    case STATEMENT_RAW: follow_raw(state, statement->raw.text); break;
    case STATEMENT_COOLANT:
        state->may_cool |= statement->coolant != COOLANT_OFF;
        state->coolant = statement->coolant;
        state->doubts &= ~(unsigned)DOUBT_COOLANT;
        break;
    default: break;
    }
}

void tooling_merge(struct tooling_state *state, const struct tooling_state *other) {
    state->doubts |= other->doubts;
    if (state->has_tool != other->has_tool || !expr_same(state->tool.number, other->tool.number) ||
        !expr_same(state->tool.offset, other->tool.offset))
        state->doubts |= DOUBT_TOOL;
    if (!expr_same(state->work_offset, other->work_offset))
        state->doubts |= DOUBT_WORK;
    if (state->spindle.turn != other->spindle.turn)
        state->doubts |= DOUBT_TURN;
    if (state->spindle.mode != other->spindle.mode ||
        !expr_same(state->spindle.speed, other->spindle.speed))
        state->doubts |= DOUBT_SPEED;
    if (state->coolant != other->coolant)
        state->doubts |= DOUBT_COOLANT;
    state->has_tool |= other->has_tool;
    state->turns |= other->turns;
    state->may_cool |= other->may_cool;
}

void tooling_open_loop(struct builder *builder) {
    struct tooling_state *state = &builder->evaluation->tooling;
    if (builder->operation)
        return;
    state->doubts = ~0U;
    state->turns |= builder->evaluation->decisions->loop_turns;
    state->may_cool |= builder->evaluation->decisions->loop_cools;
}

void tooling_close_loop(struct builder *builder, const struct tooling_state *before) {
    struct tooling_state *state = &builder->evaluation->tooling;
    struct decisions *decisions = builder->evaluation->decisions;
    if (!builder->operation &&
        (state->turns & ~decisions->loop_turns || (state->may_cool && !decisions->loop_cools))) {
        decisions->loop_turns |= state->turns;
        decisions->loop_cools |= state->may_cool;
        decisions->is_new = true;
    }
    tooling_merge(state, before);
}
