/* What a block needs to know of a value that may be symbolic: its number, or its sign. */
#include "control/decoder/decoder.h"

enum { MOST_TERMS = 8 };

/* constant + the sum of factors[i] * terms[i] */
struct linear_form {
    double constant, factors[MOST_TERMS];
    const struct node *terms[MOST_TERMS];
    bool is_too_long;
};

static void add_terms(struct linear_form *form, expr value, double factor) {
    const struct node *node = value.node;
    if (!node) {
        form->constant += factor * value.number;
    } else if (node->kind == OPERATOR_ADD || node->kind == OPERATOR_SUBTRACT) {
        add_terms(form, node->left, factor);
        add_terms(form, node->right, node->kind == OPERATOR_ADD ? factor : -factor);
    } else if (node->kind == OPERATOR_NEGATE) {
        add_terms(form, node->left, -factor);
    } else if (node->kind == OPERATOR_MULTIPLY && !node->left.node) {
        add_terms(form, node->right, factor * node->left.number);
    } else if (node->kind == OPERATOR_MULTIPLY && !node->right.node) {
        add_terms(form, node->left, factor * node->right.number);
    } else if (node->kind == OPERATOR_DIVIDE && !node->right.node && node->right.number != 0) {
        add_terms(form, node->left, factor / node->right.number);
    } else {
        size_t i = 0;
        while (i + 1 < MOST_TERMS && form->terms[i] && form->terms[i] != node)
            i++;
        form->is_too_long |= form->terms[i] && form->terms[i] != node;
        form->terms[i] = node;
        form->factors[i] += factor;
    }
}

/* The constant that is left if the variables cancel, as in [#1+4]-[#1-2]; else the value. */
static expr cancelled(expr value) {
    struct linear_form form = {0};
    add_terms(&form, value, 1);
    for (size_t i = 0; i < MOST_TERMS; i++)
        if (form.is_too_long || form.factors[i] != 0)
            return value;
    return expr_number(form.constant);
}

expr decoder_hold(struct decoder *decoder, const char *name, expr value) {
    value = cancelled(value);
    decoder->out.pool = value.node ? value.node->pool : NULL;
    return emit_hold(&decoder->out, name, value);
}

expr decoder_sense(struct decoder *decoder, expr from, expr to) {
    expr way = cancelled(expr_subtract(to, from));
    return way.node ? decoder_hold(decoder, "direction", expr_unary(OPERATOR_SIGN, way))
                    : expr_number(copysign(1, way.number));
}

double decoder_constant(struct decoder *decoder, expr value) {
    value = value.node ? cancelled(value) : value;
    if (!value.node)
        return value.number;
    diagnose_error(decoder->context, decoder_fault(decoder, NULL),
                   "what this block does depends on a variable; give a plain number");
    return 0;
}
