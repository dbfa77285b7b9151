/* Expressions and words as text. Controls agree on the precedence of + - * / and on little else,
 * so every other operation stands in brackets when it is an operand. */
#include <math.h>
#include <string.h>

#include "back/print/syntax.h"

/* The oldest controls take labels of 8 characters, and a number follows the stem. */
enum { SHORTEST_STEM = 2, LONGEST_STEM = 6 };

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

static void open_bracket(struct printer *printer) {
    if (printer->syntax->open)
        buffer_add_character(&printer->line, printer->syntax->open);
    if (++printer->brackets > printer->most_brackets)
        printer->most_brackets = printer->brackets;
}

static void close_bracket(struct printer *printer) {
    if (printer->syntax->close)
        buffer_add_character(&printer->line, printer->syntax->close);
    printer->brackets--;
}

void spell_bracketed(struct printer *printer, expr value) {
    open_bracket(printer);
    spell_expr(printer, value);
    close_bracket(printer);
}

static void spell_operand(struct printer *printer, expr value, enum binding least) {
    if (binding_of(printer->draft->dialect, value) < least)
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
    const struct draft *draft = printer->draft;
    if (draft->places)
        spell(printer, draft->places[variable->index]);
    else if (draft->dialect->variables.named && variable->name)
        buffer_format(&printer->line, "#<_%s_00>", variable->name);
    else
        spell(printer, "#000");
}

static void spell_function(struct printer *printer, const struct node *node) {
    const struct dialect *dialect = printer->draft->dialect;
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
    const char *sign = operator_text(printer->draft->dialect, node->kind);
    bool is_word = *sign >= 'A';
    bool is_arithmetic = node->kind <= OPERATOR_DIVIDE;
    enum binding least = is_arithmetic ? binding_of(printer->draft->dialect, value)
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
    const struct dialect *dialect = printer->draft->dialect;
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

static long label_number(struct printer *printer, size_t label) {
    struct draft *draft = printer->draft;
    struct label_name *name = &draft->labels.items[label - 1];
    if (name->number)
        return name->number;
    name->number = draft->last_label += printer->label_spacing;
    struct number_range range = draft->dialect->text.block_numbers;
    if (range.given && name->number > range.last)
        printer->failed = !diagnose_error(
            draft->context, printer->step->span,
            "this needs more than the %ld block numbers that %s has; split the program", range.last,
            draft->dialect->name);
    return name->number;
}

void spell_label(struct printer *printer, size_t label) {
    const char *stem = printer->draft->labels.items[label - 1].stem;
    size_t length = stem ? strspn(stem, "ABCDEFGHIJKLMNOPQRSTUVWXYZ_") : 0;
    if (length < SHORTEST_STEM) {
        stem = "MARK";
        length = strlen(stem);
    }
    if (printer->draft->dialect->flow.jumps == JUMP_LABEL && printer->step->kind != STEP_BLOCK)
        buffer_add_bytes(&printer->line, stem, length < LONGEST_STEM ? length : LONGEST_STEM);
    spell_whole(printer, label_number(printer, label));
}

static void refuse_number(struct printer *printer, const struct field *field) {
    const struct draft *draft = printer->draft;
    printer->failed = true;
    if (isfinite(field->value.number))
        diagnose_error(draft->context, printer->step->span,
                       "%s%g is more than the %.3f that a word of %s holds; check the value and "
                       "its unit",
                       field->address ? field->address : "", field->value.number,
                       draft->dialect->numbers.largest, draft->dialect->name);
    else
        diagnose_error(draft->context, printer->step->span,
                       "a value here is undefined; check for a division by zero");
}

static void spell_number(struct printer *printer, const struct field *field) {
    const struct dialect_numbers *numbers = &printer->draft->dialect->numbers;
    double number = field->value.number;
    bool is_measure = field->form <= FIELD_CENTRE;
    if (!(fabs(number) <= (is_measure && numbers->largest > 0 ? numbers->largest : 1e15))) {
        refuse_number(printer, field);
        return;
    }
    if (field->form == FIELD_FOUR_DIGITS)
        for (int place = 1000; place > 1 && number < place; place /= 10)
            buffer_add_character(&printer->line, '0');
    number_append(&printer->line, number, field->decimals,
                  is_measure && numbers->point ? NUMBER_POINT : NUMBER_SHORT);
}

static void spell_value(struct printer *printer, const struct field *field) {
    if (field->value.node)
        spell_expr(printer, field->value);
    else
        spell_number(printer, field);
}

static void spell_word(struct printer *printer, const struct field *field) {
    const struct syntax *syntax = printer->syntax;
    for (const char *letter = field->address; *letter; letter++)
        buffer_add_character(&printer->line, *letter);
    if (field->form == FIELD_CODE)
        return;
    if (field->form == FIELD_LABEL) {
        spell_label(printer, (size_t)field->value.number);
    } else if (field->form == FIELD_INCREMENT || field->form == FIELD_CENTRE) {
        spell(printer, field->form == FIELD_INCREMENT ? "=IC" : "=AC");
        open_bracket(printer);
        spell_value(printer, field);
        close_bracket(printer);
    } else if (syntax->equals_sign) {
        if (field->value.node || strlen(field->address) > 1)
            buffer_add_character(&printer->line, '=');
        spell_value(printer, field);
    } else if (!field->value.node ||
               (field->value.node->variable && printer->draft->dialect->variables.bare)) {
        spell_value(printer, field);
    } else {
        spell_bracketed(printer, field->value);
    }
}

void spell_fields(struct printer *printer, const struct step *block) {
    bool in_call = false;
    for (size_t i = 0; i < block->field_count; i++) {
        const struct field *field = &block->fields[i];
        bool is_argument = field->form >= FIELD_ARGUMENT;
        if (in_call && !is_argument)
            buffer_add_character(&printer->line, ')');
        if (i > 0)
            buffer_add_character(&printer->line, (char)(!is_argument ? ' ' : in_call ? ',' : '('));
        in_call = is_argument;
        if (!is_argument)
            spell_word(printer, field);
        else if (field->form == FIELD_ARGUMENT)
            spell_value(printer, field);
    }
    if (in_call)
        buffer_add_character(&printer->line, ')');
}
