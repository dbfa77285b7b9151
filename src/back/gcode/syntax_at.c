/* @-codes: one operation to a line, whose operands are R parameters or K and a constant. */
#include "back/gcode/syntax.h"

static void spell_operand(struct printer *printer, expr operand) {
    spell(printer, operand.node ? " " : " K");
    spell_expr(printer, operand);
}

static void spell_operation(struct printer *printer, expr place, expr value) {
    const struct node *node = value.node;
    if (expr_is_leaf(value) || node->kind <= OPERATOR_DIVIDE) {
        spell_assignment(printer, place, value);
        return;
    }
    /* The whole part is taken in place. */
    bool in_place = node->kind == OPERATOR_TRUNCATE;
    const char *const *places = printer->listing->places;
    if (in_place &&
        !(expr_has_kind(node->left, OPERATOR_VARIABLE) &&
          places[node->left.node->variable->index] == places[place.node->variable->index])) {
        spell_assignment(printer, place, node->left);
        print_break(printer);
    }
    spell(printer, operator_text(printer->listing->dialect, node->kind));
    spell_operand(printer, place);
    if (!in_place)
        spell_operand(printer, node->left);
    if (operator_table[node->kind].operand_count == 2)
        spell_operand(printer, node->right);
}

/* A test names the condition under which the program goes on without jumping. */
static void spell_jump(struct printer *printer, const struct instruction *instruction) {
    const struct node *test = listing_opposite(printer->listing, instruction->value).node;
    spell(printer, test ? operator_text(printer->listing->dialect, test->kind) : "@100");
    if (test) {
        spell_operand(printer, test->left);
        spell_operand(printer, test->right);
    }
    spell(printer, label_is_behind(printer, instruction->label) ? " K-" : " K");
    spell_label(printer, instruction->label);
}

const struct syntax at_syntax = {
    .commands = (const char *const[]){NULL}, .assignment = spell_operation, .flow = spell_jump};
