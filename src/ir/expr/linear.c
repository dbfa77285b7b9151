/* Gathers a sum's terms, to see whether any are left. */
#include "ir/expr/linear.h"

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

expr expr_cancelled(expr value) {
    if (!value.node)
        return value;
    struct linear_form form = {0};
    add_terms(&form, value, 1);
    for (size_t i = 0; i < MOST_TERMS; i++)
        if (form.is_too_long || form.factors[i] != 0)
            return value;
    return expr_number(form.constant);
}
