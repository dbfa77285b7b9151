/* Drops what has no effect: assignments to temporaries that nothing needs, and empty branches. */
#include "back/lower/stages.h"
#include "ir/expr/algebra.h"

static bool is_needed(const struct step *step, const bool *needed) {
    const struct variable *variable = step_assigned(step);
    return !variable || variable->role != VARIABLE_TEMPORARY || needed[variable->index];
}

/* A value may be carried back to an earlier step by a loop, so the search is repeated. */
static const bool *needed_variables(const struct draft *draft, struct arena *scratch) {
    bool *needed = NEW_ARRAY(scratch, bool, draft->program->pool->variables.count);
    bool *seen = NEW_ARRAY(scratch, bool, draft->steps.count);
    for (bool found = true; found;) {
        found = false;
        for (size_t i = draft->steps.count; i-- > 0;) {
            struct step *step = &draft->steps.items[i];
            if (seen[i] || !is_needed(step, needed))
                continue;
            seen[i] = found = true;
            for (size_t k = 0; step_operand(step, k); k++)
                expr_mark_variables(*step_operand(step, k), needed);
        }
    }
    return needed;
}

/* Whether the step can go, given those before it; it may take the last of them along. */
static bool close_branch(const struct draft *draft, step_list *kept, const struct step *step) {
    if (step->kind == STEP_END_IF && kept->count && LIST_LAST(kept).kind == STEP_ELSE)
        kept->count--;
    if (!kept->count || LIST_LAST(kept).kind != STEP_IF)
        return false;
    if (step->kind == STEP_ELSE)
        LIST_LAST(kept).value = draft_opposite(draft, LIST_LAST(kept).value);
    kept->count -= step->kind == STEP_END_IF;
    return step->kind == STEP_ELSE || step->kind == STEP_END_IF;
}

void prune_steps(struct draft *draft) {
    struct arena *scratch = arena_create_like(draft->context->arena);
    for (size_t count = SIZE_MAX; draft->steps.count < count;) {
        const bool *needed = needed_variables(draft, scratch);
        step_list *steps = &draft->steps;
        count = steps->count;
        steps->count = 0;
        for (size_t i = 0; i < count; i++)
            if (is_needed(&steps->items[i], needed) &&
                !close_branch(draft, steps, &steps->items[i]))
                steps->items[steps->count++] = steps->items[i];
    }
    arena_destroy(scratch);
}
