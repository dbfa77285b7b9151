#include "patch/formula.h"

#include <math.h>

#include "base/characters.h"
#include "base/number.h"
#include "control/family.h"

/* A factor then has the eight digits that all controls take, and misses by 0.00005 mm in a metre.
 */
enum { FACTOR_DECIMALS = 7, CONSTANT_DECIMALS = 5 };

static bool add_summand(struct formula *formula, const struct variable *text, double factor) {
    size_t place = 0;
    while (place < formula->count && formula->summands[place].text != text)
        place++;
    if (place == MOST_SUMMANDS || text->role != VARIABLE_TEMPORARY)
        return false;
    formula->count += place == formula->count;
    formula->summands[place].text = text;
    formula->summands[place].factor += factor;
    return true;
}

static bool gather(struct formula *formula, expr value, double factor) {
    const struct node *node = value.node;
    if (!node) {
        formula->constant += factor * value.number;
        return true;
    }
    switch (node->kind) {
    case OPERATOR_VARIABLE: return add_summand(formula, node->variable, factor);
    case OPERATOR_NEGATE: return gather(formula, node->left, -factor);
    case OPERATOR_ADD:
    case OPERATOR_SUBTRACT:
        return gather(formula, node->left, factor) &&
               gather(formula, node->right, node->kind == OPERATOR_ADD ? factor : -factor);
    case OPERATOR_MULTIPLY:
        if (!node->left.node)
            return gather(formula, node->right, factor * node->left.number);
        return !node->right.node && gather(formula, node->left, factor * node->right.number);
    case OPERATOR_DIVIDE:
        return !node->right.node && gather(formula, node->left, factor / node->right.number);
    default: return false;
    }
}

bool formula_of(expr value, double scale, struct formula *formula) {
    struct formula found = {0};
    if (!gather(&found, value, scale))
        return false;
    *formula = (struct formula){.constant = number_round(found.constant, CONSTANT_DECIMALS)};
    for (size_t i = 0; i < found.count; i++) {
        double factor = number_round(found.summands[i].factor, FACTOR_DECIMALS);
        if (factor != 0)
            add_summand(formula, found.summands[i].text, factor);
    }
    return true;
}

bool formula_is_bare(const struct formula *formula) {
    return formula->count == 1 && formula->summands[0].factor == 1 && formula->constant == 0;
}

/* Whether the first bracket closes only at the very end. */
static bool is_bracketed(const char *text, const struct family_facts *family) {
    int depth = 0;
    for (const char *next = text; *text == family->open && *next; next++) {
        depth += (*next == family->open) - (*next == family->close);
        if (depth == 0)
            return !next[1];
    }
    return false;
}

/* Whether it has a sum or a sign outside all brackets. */
static bool needs_brackets(const char *text, const struct family_facts *family) {
    for (int depth = 0; *text; text++) {
        depth += (*text == family->open || *text == '<') - (*text == family->close || *text == '>');
        if (depth == 0 && strchr("+- ", *text))
            return true;
    }
    return false;
}

static void write_summand(const struct summand *summand, const struct family_facts *family,
                          bool is_first, struct buffer *out) {
    const char *text = summand->text->name;
    size_t length = strlen(text);
    bool is_bare = is_first && summand->factor == 1;
    if (summand->factor < 0 || !is_first)
        buffer_add_character(out, summand->factor < 0 ? '-' : '+');
    char *inner = arena_copy_text(out->arena, text + 1, length > 2 ? length - 2 : 0);
    if (is_bracketed(text, family) && (is_bare || !needs_brackets(inner, family)))
        buffer_add(out, inner);
    else if (is_bare || !needs_brackets(text, family) || !family->open)
        buffer_add(out, text);
    else
        buffer_format(out, "%c%s%c", family->open, text, family->close);
    if (fabs(summand->factor) != 1) {
        buffer_add_character(out, '*');
        number_append(out, fabs(summand->factor), FACTOR_DECIMALS, NUMBER_SHORT);
    }
}

/* The number leads unless it is a small correction, so that a word still starts as it did. */
void formula_write(const struct formula *formula, const struct dialect *dialect,
                   struct buffer *out) {
    enum number_style style = dialect->numbers.point ? NUMBER_POINT : NUMBER_SHORT;
    bool leads =
        !formula->count || (formula->constant != 0 && fabs(formula->summands[0].factor) < 0.5);
    if (leads)
        number_append(out, formula->constant, CONSTANT_DECIMALS, style);
    for (size_t i = 0; i < formula->count; i++)
        write_summand(&formula->summands[i], dialect_family(dialect), i == 0 && !leads, out);
    if (leads || formula->constant == 0)
        return;
    buffer_add(out, formula->constant > 0 ? "+" : "");
    number_append(out, formula->constant, CONSTANT_DECIMALS, style);
}
