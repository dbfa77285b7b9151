/* On a control without ELSE, a branch with two ways becomes two branches, one after the other. */
#include "back/lower/stages.h"
#include "ir/expr/algebra.h"

struct else_lowering {
    struct rebuild rebuild;
    const size_t *partners;
    expr *second_tests; /* by the index of each ELSE */
};

static bool may_change(const struct instruction *first, const struct instruction *end,
                       expr condition) {
    for (const struct instruction *instruction = first; instruction < end; instruction++)
        if (instruction->kind == INSTRUCTION_CALL ||
            (instruction->kind == INSTRUCTION_ASSIGN &&
             expr_uses(condition, instruction_assigned(instruction))))
            return true;
    return false;
}

static bool lower_instruction(struct rebuild *rebuild, struct instruction *instruction) {
    struct else_lowering *lowering = (struct else_lowering *)rebuild;
    const struct listing *listing = rebuild->listing;
    size_t index = (size_t)(rebuild->current - listing->instructions.items);
    if (instruction->kind == INSTRUCTION_ELSE) {
        rebuild_add(rebuild, (struct instruction){.kind = INSTRUCTION_END_IF});
        instruction->kind = INSTRUCTION_IF;
        instruction->value = lowering->second_tests[index];
        return true;
    }
    size_t end = lowering->partners[index];
    if (instruction->kind != INSTRUCTION_IF ||
        listing->instructions.items[end].kind != INSTRUCTION_ELSE)
        return true;
    if (!may_change(rebuild->current, &listing->instructions.items[end], instruction->value)) {
        lowering->second_tests[end] = listing_opposite(listing, instruction->value);
        return true;
    }
    expr taken = rebuild_temporary(rebuild, expr_number(0));
    lowering->second_tests[end] = listing_make(listing, OPERATOR_EQUAL, taken, expr_number(0));
    rebuild_add(rebuild, *instruction);
    rebuild_assign(rebuild, taken, expr_number(1));
    return false;
}

void lower_else(struct listing *listing) {
    struct arena *arena = listing->context->arena;
    struct else_lowering lowering = {
        .rebuild = {.listing = listing, .change = lower_instruction, .runs_once = true},
        .partners = instruction_partners(arena, &listing->instructions),
        .second_tests = NEW_ARRAY(arena, expr, listing->instructions.count)};
    rebuild_run(&lowering.rebuild);
}
