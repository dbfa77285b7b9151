/* Forward substitution. A temporary that is only a copy, or whose value is read once, gives way to
 * that value. This looks no further than the run of instructions without flow that it stands in. */
#include "back/lower/live_ranges.h"
#include "back/lower/stages.h"

enum {
    LARGEST_INSTRUCTION = 44, /* in terms: about what one line holds */
    FARTHEST_READING = 64     /* in instructions, so that time stays linear */
};

static size_t count_readings(expr value, const struct variable *variable) {
    const struct node *node = value.node;
    if (!node || node->variable)
        return node && node->variable == variable;
    return count_readings(node->left, variable) + count_readings(node->right, variable);
}

static size_t readings_in(struct instruction *instruction, const struct variable *variable) {
    size_t count = 0;
    for (size_t i = 0; instruction_operand(instruction, i); i++)
        if (expr_uses(*instruction_operand(instruction, i), variable))
            count += instruction_size(instruction) > LARGEST_INSTRUCTION
                         ? 2
                         : count_readings(*instruction_operand(instruction, i), variable);
    return count;
}

static bool is_in_run(const struct instruction *instruction) {
    return instruction->kind <= INSTRUCTION_IF && !instruction->skippable;
}

/* The last instruction that may read what the assignment at `first` gives; 0 if the value is also
 * needed beyond the run, or cannot stand in for the variable. */
static size_t last_reader(const instruction_list *list, const struct liveness *liveness,
                          size_t first) {
    const struct variable *variable = instruction_assigned(&list->items[first]);
    expr value = list->items[first].value;
    size_t readings = 0;
    size_t last = first;
    bool is_stale = false;
    while (last + 1 < list->count && last < first + FARTHEST_READING &&
           is_in_run(&list->items[last + 1])) {
        struct instruction *reader = &list->items[++last];
        size_t count = readings_in(reader, variable);
        readings += count;
        bool fits = expr_is_leaf(value) ||
                    (readings == 1 && !reader->joined &&
                     instruction_size(reader) + expr_size(value) <= LARGEST_INSTRUCTION);
        if (count && (is_stale || !fits))
            return 0;
        if (instruction_assigned(reader) == variable)
            return readings ? last : 0;
        is_stale |= instruction_assigned(reader) && expr_uses(value, instruction_assigned(reader));
        if (reader->kind == INSTRUCTION_IF)
            break;
    }
    return !readings || is_live_after(liveness, last, variable) ? 0 : last;
}

/* A constant is written as a word of its own kind, and a condition needs a variable. */
static bool keeps_its_variable(struct instruction *reader, const struct instruction *assignment) {
    const struct variable *variable = instruction_assigned(assignment);
    for (size_t i = 0; reader->kind != INSTRUCTION_ASSIGN && instruction_operand(reader, i); i++) {
        expr operand = *instruction_operand(reader, i);
        if (operand.node && !expr_substitute(operand, variable, assignment->value).node)
            return true;
    }
    return false;
}

static bool substitute(instruction_list *list, size_t first, size_t last, struct arena *arena) {
    const struct instruction *assignment = &list->items[first];
    for (size_t i = first + 1; i <= last; i++)
        if (keeps_its_variable(&list->items[i], assignment))
            return false;
    for (size_t i = first + 1; i <= last; i++) {
        struct instruction *reader = &list->items[i];
        if (!reader->comment && expr_same(reader->value, assignment->place))
            reader->comment = assignment->comment;
        instruction_copy_fields(arena, reader);
        for (size_t k = 0; instruction_operand(reader, k); k++)
            *instruction_operand(reader, k) =
                expr_substitute(*instruction_operand(reader, k), instruction_assigned(assignment),
                                assignment->value);
    }
    return true;
}

void propagate_values(struct listing *listing) {
    struct arena *arena = listing->context->arena;
    struct arena *scratch = arena_create_like(arena);
    const struct liveness *liveness = find_liveness(scratch, listing);
    instruction_list old = instructions_copy(scratch, &listing->instructions);
    listing->instructions = (instruction_list){0};
    for (size_t i = 0; i < old.count; i++) {
        const struct instruction *instruction = &old.items[i];
        const struct variable *variable = instruction_assigned(instruction);
        bool may_go = variable && variable->role == VARIABLE_TEMPORARY && !instruction->joined &&
                      !instruction->skippable && !expr_is_truth(instruction->value);
        size_t last = may_go ? last_reader(&old, liveness, i) : 0;
        if (!last || !substitute(&old, i, last, arena))
            LIST_APPEND(arena, &listing->instructions, *instruction);
    }
    arena_destroy(scratch);
}
