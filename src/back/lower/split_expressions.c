/* Breaks up expressions that one block cannot hold: too long, in too many brackets, or with more
 * than the one operation that a line of @-codes has. */
#include "back/lower/stages.h"

struct splitter {
    struct rebuild rebuild;
    struct printer *printer;
};

static expr remake(const struct splitter *splitter, expr value, expr left, expr right) {
    return listing_make(splitter->rebuild.listing, value.node->kind, left, right);
}

static expr one_operation(struct splitter *splitter, expr value);

static expr as_leaf(struct splitter *splitter, expr value) {
    return expr_is_leaf(value)
               ? value
               : rebuild_temporary(&splitter->rebuild, one_operation(splitter, value));
}

static expr one_operation(struct splitter *splitter, expr value) {
    if (expr_is_leaf(value))
        return value;
    const struct node *node = value.node;
    if (expr_is_junction(value)) {
        expr first = one_operation(splitter, node->left);
        return remake(splitter, value, first, one_operation(splitter, node->right));
    }
    expr left = as_leaf(splitter, node->left);
    expr right = expr_same(node->left, node->right) ? left : as_leaf(splitter, node->right);
    /* A test starts with a variable, and two signs do not meet. */
    if (!left.node && (operator_is_comparison(node->kind) || node->kind == OPERATOR_NEGATE))
        left = rebuild_temporary(&splitter->rebuild, left);
    if (!right.node && right.number < 0 && node->kind <= OPERATOR_DIVIDE)
        right = rebuild_temporary(&splitter->rebuild, right);
    return remake(splitter, value, left, right);
}

static expr hold_part(struct splitter *splitter, expr value);

/* Puts the largest operand that can be held into a variable. The same value if there is none. */
static expr hold_operand(struct splitter *splitter, expr value) {
    if (expr_is_leaf(value))
        return value;
    expr operands[] = {value.node->left, value.node->right};
    if (expr_same(operands[0], operands[1])) {
        operands[0] = operands[1] = hold_part(splitter, operands[0]);
    } else {
        size_t larger = expr_size(operands[1]) > expr_size(operands[0]);
        expr held = hold_part(splitter, operands[larger]);
        if (expr_same(held, operands[larger]))
            operands[!larger] = hold_part(splitter, operands[!larger]);
        operands[larger] = held;
    }
    return remake(splitter, value, operands[0], operands[1]);
}

static expr hold_part(struct splitter *splitter, expr value) {
    bool holds_truths = splitter->rebuild.listing->dialect->arithmetic.comparison_values;
    return !expr_is_leaf(value) && (holds_truths || !expr_is_truth(value))
               ? rebuild_temporary(&splitter->rebuild, value)
               : hold_operand(splitter, value);
}

static bool fits_assignment(struct splitter *splitter, expr value) {
    return print_fits(splitter->printer,
                      &(struct instruction){.kind = INSTRUCTION_ASSIGN, .value = value});
}

/* The value in a form that an assignment can hold. */
static expr fitted(struct splitter *splitter, expr value) {
    enum { SURELY_TOO_LONG = 200 };
    if (expr_is_leaf(value) ||
        (expr_size(value) < SURELY_TOO_LONG && fits_assignment(splitter, value)))
        return value;
    expr left = fitted(splitter, value.node->left);
    expr right =
        expr_same(value.node->left, value.node->right) ? left : fitted(splitter, value.node->right);
    value = remake(splitter, value, left, right);
    for (expr last = {0}; !expr_same(last, value) && !fits_assignment(splitter, value);) {
        last = value;
        value = hold_operand(splitter, value);
    }
    return value;
}

/* False if nothing more can be taken out of the instruction. */
static bool shorten(struct splitter *splitter, struct instruction *instruction) {
    expr *largest = instruction_operand(instruction, 0);
    for (size_t i = 1; instruction_operand(instruction, i); i++)
        if (expr_size(*instruction_operand(instruction, i)) > expr_size(*largest))
            largest = instruction_operand(instruction, i);
    expr before = *largest;
    *largest = instruction->kind == INSTRUCTION_BLOCK ? hold_part(splitter, before)
                                                      : hold_operand(splitter, before);
    return !expr_same(*largest, before);
}

static bool split_instruction(struct rebuild *rebuild, struct instruction *instruction) {
    struct splitter *splitter = (struct splitter *)rebuild;
    bool has_brackets = splitter->printer->family->open;
    bool has_expressions = false;
    for (size_t i = 0; instruction_operand(instruction, i); i++) {
        expr *operand = instruction_operand(instruction, i);
        *operand = has_brackets                             ? fitted(splitter, *operand)
                   : instruction->kind == INSTRUCTION_BLOCK ? as_leaf(splitter, *operand)
                                                            : one_operation(splitter, *operand);
        has_expressions |= !expr_is_leaf(*operand);
    }
    while (has_brackets && has_expressions && !print_fits(splitter->printer, instruction))
        has_expressions = shorten(splitter, instruction);
    return true;
}

void split_expressions(struct printer *printer) {
    struct splitter splitter = {{.listing = printer->listing, .change = split_instruction},
                                printer};
    rebuild_run(&splitter.rebuild);
}
