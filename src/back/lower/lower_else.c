/* On a control without ELSE, a branch with two ways becomes two branches, one after the other. */
#include "back/lower/stages.h"
#include "ir/expr/algebra.h"

struct else_lowering {
    struct rebuild rebuild;
    const size_t *partners;
    expr *second_tests; /* by the index of each ELSE */
};

static bool may_change(const struct step *first, const struct step *end, expr condition) {
    for (const struct step *step = first; step < end; step++)
        if (step->kind == STEP_CALL ||
            (step->kind == STEP_ASSIGN && expr_uses(condition, step_assigned(step))))
            return true;
    return false;
}

static bool lower_step(struct rebuild *rebuild, struct step *step) {
    struct else_lowering *lowering = (struct else_lowering *)rebuild;
    const struct draft *draft = rebuild->draft;
    size_t index = (size_t)(rebuild->current - draft->steps.items);
    if (step->kind == STEP_ELSE) {
        rebuild_add(rebuild, (struct step){.kind = STEP_END_IF});
        step->kind = STEP_IF;
        step->value = lowering->second_tests[index];
        return true;
    }
    size_t end = lowering->partners[index];
    if (step->kind != STEP_IF || draft->steps.items[end].kind != STEP_ELSE)
        return true;
    if (!may_change(rebuild->current, &draft->steps.items[end], step->value)) {
        lowering->second_tests[end] = draft_opposite(draft, step->value);
        return true;
    }
    expr taken = rebuild_temporary(rebuild, expr_number(0));
    lowering->second_tests[end] = draft_make(draft, OPERATOR_EQUAL, taken, expr_number(0));
    rebuild_add(rebuild, *step);
    rebuild_assign(rebuild, taken, expr_number(1));
    return false;
}

void lower_else(struct draft *draft) {
    struct arena *arena = draft->context->arena;
    struct else_lowering lowering = {
        .rebuild = {.draft = draft, .change = lower_step, .runs_once = true},
        .partners = step_partners(arena, &draft->steps),
        .second_tests = NEW_ARRAY(arena, expr, draft->steps.count)};
    rebuild_run(&lowering.rebuild);
}
