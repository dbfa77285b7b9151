/* Gives a comment to each assignment and each line of a loop that has none, as a textbook does. */
#include "back/lower/stages.h"

static const char *name_of(expr value) {
    return expr_has_kind(value, OPERATOR_VARIABLE) ? value.node->variable->name : NULL;
}

/* The name of the only named variable that an angle is made of; NULL if there is not just one. */
static const char *angle_name(expr value) {
    if (expr_is_leaf(value))
        return name_of(value);
    if (!expr_has_kind(value, OPERATOR_MULTIPLY) && !expr_has_kind(value, OPERATOR_DIVIDE))
        return NULL;
    expr factor = value.node->right;
    return expr_is(factor, 180) || expr_has_kind(factor, OPERATOR_PI) ? angle_name(value.node->left)
                                                                      : NULL;
}

static const char *explain_assignment(struct arena *arena, const struct instruction *assignment) {
    const struct node *node = assignment->value.node;
    const char *name = name_of(assignment->place);
    if (name)
        return node && expr_same(node->left, assignment->place)
                   ? arena_format(arena, "next %s", name)
                   : name;
    if (node && (node->kind == OPERATOR_SIN || node->kind == OPERATOR_COS) &&
        angle_name(node->left))
        return arena_format(arena, "%s %s", operator_table[node->kind].name,
                            angle_name(node->left));
    return expr_has_kind(assignment->value, OPERATOR_SQRT) ? "a length" : "term of a formula";
}

static const char *explain(const struct listing *listing, const struct instruction *instruction) {
    switch (instruction->kind) {
    case INSTRUCTION_ASSIGN: return explain_assignment(listing->context->arena, instruction);
    case INSTRUCTION_BLOCK: return instruction->depth ? "move" : NULL;
    case INSTRUCTION_END_WHILE: return "repeat";
    case INSTRUCTION_IF: return instruction->depth ? "only if so" : NULL;
    case INSTRUCTION_END_IF: return instruction->depth ? "go on" : NULL;
    case INSTRUCTION_JUMP:
        return !instruction->depth ? NULL : instruction->value.node ? "skip if so" : "repeat";
    default: return NULL;
    }
}

void explain_lines(struct listing *listing) {
    for (size_t i = 0; i < listing->instructions.count; i++) {
        struct instruction *instruction = &listing->instructions.items[i];
        if (!instruction->comment)
            instruction->comment = explain(listing, instruction);
    }
}
