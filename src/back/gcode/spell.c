/* Expressions as text. Controls agree on the precedence of + - * / and on little else,
 * so every other operation stands in brackets when it is an operand. */
#include <math.h>

#include "back/gcode/syntax.h"

enum binding { BINDS_LOOSELY, BINDS_AS_SUM, BINDS_AS_PRODUCT, BINDS_AS_POWER, BINDS_TIGHTLY };

int constant_decimals(const struct dialect *dialect, double number) {
    int digits = dialect->numbers.digits ? dialect->numbers.digits : NUMBER_MOST_DECIMALS;
    int decimals = digits - 1 - (fabs(number) >= 10 ? (int)log10(fabs(number)) : 0);
    return decimals < 0 ? 0 : decimals > NUMBER_MOST_DECIMALS ? NUMBER_MOST_DECIMALS : decimals;
}

/* Fanuc joins conditions with its bitwise operators. */
const char *operator_text(const struct dialect *dialect, enum operator_kind kind) {
    static const char *const signs[] = {[OPERATOR_NEGATE] = "-",
                                        [OPERATOR_ADD] = "+",
                                        [OPERATOR_SUBTRACT] = "-",
                                        [OPERATOR_MULTIPLY] = "*",
                                        [OPERATOR_DIVIDE] = "/"};
    if (kind >= OPERATOR_NEGATE && kind <= OPERATOR_DIVIDE)
        return signs[kind];
    const struct operator_spelling *spelling = dialect_spelling(dialect, kind);
    if (!spelling && (kind == OPERATOR_AND || kind == OPERATOR_OR))
        spelling =
            dialect_spelling(dialect, kind == OPERATOR_AND ? OPERATOR_BIT_AND : OPERATOR_BIT_OR);
    return spelling ? spelling->text : NULL;
}

static bool is_infix(const struct dialect *dialect, enum operator_kind kind) {
    const struct operator_spelling *spelling = dialect_spelling(dialect, kind);
    return !spelling || spelling->infix;
}

/* The function that squares, if it saves writing an operand twice. */
static const char *square_function(const struct dialect *dialect, const struct node *node) {
    if (node->kind != OPERATOR_MULTIPLY || !expr_same(node->left, node->right) ||
        expr_is_leaf(node->left))
        return NULL;
    for (size_t i = 0; i < dialect->operators.count; i++)
        if (dialect->operators.items[i].squares && dialect->operators.items[i].written)
            return dialect->operators.items[i].text;
    return NULL;
}

static enum binding binding_of(const struct dialect *dialect, expr value) {
    const struct node *node = value.node;
    if (!node)
        return value.number < 0 ? BINDS_AS_SUM : BINDS_TIGHTLY;
    if (expr_is_leaf(value) || square_function(dialect, node))
        return BINDS_TIGHTLY;
    switch (node->kind) {
    case OPERATOR_NEGATE:
    case OPERATOR_ADD:
    case OPERATOR_SUBTRACT: return BINDS_AS_SUM;
    case OPERATOR_MULTIPLY:
    case OPERATOR_DIVIDE: return BINDS_AS_PRODUCT;
    case OPERATOR_ATAN2:
        return dialect->arithmetic.atan2_form == ATAN2_SLASH ? BINDS_AS_SUM : BINDS_TIGHTLY;
    default:
        return !is_infix(dialect, node->kind) ? BINDS_TIGHTLY
               : node->kind == OPERATOR_POWER ? BINDS_AS_POWER
                                              : BINDS_LOOSELY;
    }
}

static bool starts_with_minus(expr value) {
    const struct node *node = value.node;
    if (!node)
        return value.number < 0;
    return node->kind == OPERATOR_NEGATE ||
           (node->kind >= OPERATOR_ADD && node->kind <= OPERATOR_DIVIDE &&
            starts_with_minus(node->left));
}

void open_bracket(struct printer *printer) {
    if (printer->family->open)
        buffer_add_character(&printer->line, printer->family->open);
    if (++printer->brackets > printer->most_brackets)
        printer->most_brackets = printer->brackets;
}

void close_bracket(struct printer *printer) {
    if (printer->family->close)
        buffer_add_character(&printer->line, printer->family->close);
    printer->brackets--;
}

void spell_bracketed(struct printer *printer, expr value) {
    open_bracket(printer);
    spell_expr(printer, value);
    close_bracket(printer);
}

static void spell_operand(struct printer *printer, expr value, enum binding least) {
    if (binding_of(printer->listing->dialect, value) < least)
        spell_bracketed(printer, value);
    else
        spell_expr(printer, value);
}

/* Two signs never meet. */
static void spell_after_sign(struct printer *printer, expr value, enum binding least) {
    if (starts_with_minus(value))
        spell_bracketed(printer, value);
    else
        spell_operand(printer, value, least);
}

/* Before the variables have their places, a text of about the same length stands in. */
static void spell_variable(struct printer *printer, const struct variable *variable) {
    const struct listing *listing = printer->listing;
    if (listing->places)
        spell(printer, listing->places[variable->index]);
    else if (listing->dialect->variables.named && variable->name)
        buffer_format(&printer->line, "#<_%s_00>", variable->name);
    else
        spell(printer, "#000");
}

static void spell_function(struct printer *printer, const struct node *node) {
    const struct dialect *dialect = printer->listing->dialect;
    spell(printer, operator_text(dialect, node->kind));
    open_bracket(printer);
    spell_expr(printer, node->left);
    if (node->kind == OPERATOR_ATAN2 && dialect->arithmetic.atan2_form == ATAN2_SLASH) {
        close_bracket(printer);
        spell(printer, "/");
        open_bracket(printer);
        spell_expr(printer, node->right);
    } else if (operator_table[node->kind].operand_count == 2) {
        spell(printer, ",");
        spell_expr(printer, node->right);
    }
    close_bracket(printer);
}

static void spell_infix(struct printer *printer, expr value) {
    const struct node *node = value.node;
    const char *sign = operator_text(printer->listing->dialect, node->kind);
    bool is_word = *sign >= 'A';
    bool is_arithmetic = node->kind <= OPERATOR_DIVIDE;
    enum binding least = is_arithmetic ? binding_of(printer->listing->dialect, value)
                         : operator_is_comparison(node->kind) ? BINDS_AS_SUM
                                                              : BINDS_TIGHTLY;
    bool leads_with_sign =
        is_arithmetic && (!node->left.node || expr_has_kind(node->left, OPERATOR_NEGATE));
    spell_operand(printer, node->left, leads_with_sign ? BINDS_AS_SUM : least);
    buffer_format(&printer->line, is_word ? " %s " : "%s", sign);
    if (is_arithmetic)
        spell_after_sign(printer, node->right, least + 1);
    else
        spell_operand(printer, node->right, least);
}

/* Some controls negate before they raise to a power. */
static bool starts_with_power(expr value) {
    while (expr_has_kind(value, OPERATOR_MULTIPLY) || expr_has_kind(value, OPERATOR_DIVIDE))
        value = value.node->left;
    return expr_has_kind(value, OPERATOR_POWER);
}

void spell_expr(struct printer *printer, expr value) {
    const struct dialect *dialect = printer->listing->dialect;
    const struct node *node = value.node;
    if (!node) {
        number_append(&printer->line, value.number, constant_decimals(dialect, value.number),
                      NUMBER_SHORT);
    } else if (node->variable) {
        spell_variable(printer, node->variable);
    } else if (node->kind == OPERATOR_PI) {
        spell(printer, operator_text(dialect, OPERATOR_PI));
    } else if (node->kind == OPERATOR_NEGATE) {
        spell(printer, "-");
        spell_after_sign(printer, node->left,
                         starts_with_power(node->left) ? BINDS_TIGHTLY : BINDS_AS_PRODUCT);
    } else if (square_function(dialect, node)) {
        spell(printer, square_function(dialect, node));
        spell_bracketed(printer, node->left);
    } else if (is_infix(dialect, node->kind) && operator_table[node->kind].operand_count == 2) {
        spell_infix(printer, value);
    } else {
        spell_function(printer, node);
    }
}

void spell_assignment(struct printer *printer, expr place, expr value) {
    spell_expr(printer, place);
    spell(printer, "=");
    spell_expr(printer, value);
}
