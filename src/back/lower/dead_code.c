/* Drops what has no effect: assignments to temporaries that nothing needs, and empty branches. */
#include "back/lower/stages.h"
#include "ir/expr/algebra.h"

static bool is_needed(const struct instruction *instruction, const bool *needed) {
    const struct variable *variable = instruction_assigned(instruction);
    return !variable || variable->role != VARIABLE_TEMPORARY || needed[variable->index];
}

/* A value may be carried back to an earlier instruction by a loop, so the search is repeated. */
static const bool *needed_variables(const struct listing *listing, struct arena *scratch) {
    bool *needed = NEW_ARRAY(scratch, bool, listing->program->pool->variables.count);
    bool *seen = NEW_ARRAY(scratch, bool, listing->instructions.count);
    for (bool found = true; found;) {
        found = false;
        for (size_t i = listing->instructions.count; i-- > 0;) {
            struct instruction *instruction = &listing->instructions.items[i];
            if (seen[i] || !is_needed(instruction, needed))
                continue;
            seen[i] = found = true;
            for (size_t k = 0; instruction_operand(instruction, k); k++)
                expr_mark_variables(*instruction_operand(instruction, k), needed);
        }
    }
    return needed;
}

/* Whether the instruction can go, given those before it; it may take the last of them along. */
static bool close_branch(const struct listing *listing, instruction_list *kept,
                         const struct instruction *instruction) {
    if (instruction->kind == INSTRUCTION_END_IF && kept->count &&
        LIST_LAST(kept).kind == INSTRUCTION_ELSE)
        kept->count--;
    if (!kept->count || LIST_LAST(kept).kind != INSTRUCTION_IF)
        return false;
    if (instruction->kind == INSTRUCTION_ELSE)
        LIST_LAST(kept).value = listing_opposite(listing, LIST_LAST(kept).value);
    kept->count -= instruction->kind == INSTRUCTION_END_IF;
    return instruction->kind == INSTRUCTION_ELSE || instruction->kind == INSTRUCTION_END_IF;
}

void eliminate_dead_code(struct listing *listing) {
    struct arena *scratch = arena_create_like(listing->context->arena);
    for (size_t count = SIZE_MAX; listing->instructions.count < count;) {
        const bool *needed = needed_variables(listing, scratch);
        instruction_list *instructions = &listing->instructions;
        count = instructions->count;
        instructions->count = 0;
        for (size_t i = 0; i < count; i++)
            if (is_needed(&instructions->items[i], needed) &&
                !close_branch(listing, instructions, &instructions->items[i]))
                instructions->items[instructions->count++] = instructions->items[i];
    }
    arena_destroy(scratch);
}
