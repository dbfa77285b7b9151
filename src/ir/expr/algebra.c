/* Evaluates, rewrites and differentiates expressions by recursion over their nodes. */
#include "ir/expr/algebra.h"

#include <math.h>

#include "base/angle.h"

double expr_evaluate(expr value, const double *values) {
    const struct node *node = value.node;
    if (!node)
        return value.number;
    if (node->kind == OPERATOR_VARIABLE)
        return values[node->variable->index];
    double left = expr_evaluate(node->left, values);
    double right = node->right.node == node->left.node && node->left.node
                       ? left
                       : expr_evaluate(node->right, values);
    return operator_compute(node->kind, left, right);
}

bool expr_uses(expr value, const struct variable *variable) {
    const struct node *node = value.node;
    if (!node || node->serial < variable->value.node->serial)
        return false;
    return node->variable == variable || expr_uses(node->left, variable) ||
           (node->right.node != node->left.node && expr_uses(node->right, variable));
}

void expr_mark_variables(expr value, bool *used) {
    const struct node *node = value.node;
    if (!node)
        return;
    if (node->variable)
        used[node->variable->index] = true;
    expr_mark_variables(node->left, used);
    if (node->right.node != node->left.node)
        expr_mark_variables(node->right, used);
}

bool expr_is_whole(expr value, const bool *fractional) {
    const struct node *node = value.node;
    if (!node)
        return value.number == floor(value.number);
    switch (node->kind) {
    case OPERATOR_VARIABLE:
        return fractional ? !fractional[node->variable->index] : node->variable->is_whole;
    case OPERATOR_NEGATE:
    case OPERATOR_ADD:
    case OPERATOR_SUBTRACT:
    case OPERATOR_MULTIPLY:
    case OPERATOR_ABS:
    case OPERATOR_MOD:
    case OPERATOR_REMAINDER:
    case OPERATOR_MIN:
    case OPERATOR_MAX:
        return expr_is_whole(node->left, fractional) && expr_is_whole(node->right, fractional);
    default:
        return (node->kind >= OPERATOR_LESS && node->kind <= OPERATOR_NOT) ||
               (node->kind >= OPERATOR_FLOOR && node->kind <= OPERATOR_BIT_XOR);
    }
}

bool expr_passes_fraction(const struct variable *variable, expr value, bool *fractional) {
    if (fractional[variable->index] || expr_is_whole(value, fractional))
        return false;
    return fractional[variable->index] = true;
}

expr expr_rewrite(expr value, expr_rewriter *rewrite, void *data) {
    const struct node *node = value.node;
    if (!node)
        return value;
    expr left = expr_rewrite(node->left, rewrite, data);
    expr right =
        expr_same(node->left, node->right) ? left : expr_rewrite(node->right, rewrite, data);
    return rewrite(data, node, left, right);
}

expr expr_rebuild(const struct node *node, expr left, expr right) {
    if (expr_same(left, node->left) && expr_same(right, node->right))
        return (expr){node, 0};
    if (node->kind >= OPERATOR_VACANT)
        return expr_literally(node->pool, node->kind, left, right);
    return expr_binary(node->kind, left, right);
}

struct substitution {
    const struct variable *variable;
    expr replacement;
    const double *values;
};

static expr substitute_node(void *data, const struct node *node, expr left, expr right) {
    const struct substitution *substitution = data;
    if (!node->variable)
        return expr_rebuild(node, left, right);
    if (node->variable == substitution->variable)
        return substitution->replacement;
    return substitution->values ? expr_number(substitution->values[node->variable->index])
                                : node->variable->value;
}

expr expr_substitute(expr value, const struct variable *variable, expr replacement) {
    return expr_rewrite(value, substitute_node,
                        &(struct substitution){variable, replacement, NULL});
}

expr expr_bind(expr value, const double *values, const struct variable *kept) {
    if (!kept)
        return expr_number(expr_evaluate(value, values));
    return expr_rewrite(value, substitute_node, &(struct substitution){kept, kept->value, values});
}

/* The slope of a function of one operand, at that operand. */
static expr slope_of_function(expr function, expr operand) {
    expr one = expr_number(1);
    switch (function.node->kind) {
    case OPERATOR_NEGATE: return expr_number(-1);
    case OPERATOR_SIN: return expr_scale(expr_unary(OPERATOR_COS, operand), PI / 180);
    case OPERATOR_COS: return expr_scale(expr_unary(OPERATOR_SIN, operand), -PI / 180);
    case OPERATOR_TAN: return expr_scale(expr_add(one, expr_square(function)), PI / 180);
    case OPERATOR_ASIN:
    case OPERATOR_ACOS:
        return expr_divide(expr_number(function.node->kind == OPERATOR_ASIN ? 180 / PI : -180 / PI),
                           expr_sqrt(expr_subtract(one, expr_square(operand))));
    case OPERATOR_ATAN:
        return expr_divide(expr_number(180 / PI), expr_add(one, expr_square(operand)));
    case OPERATOR_SQRT: return expr_divide(expr_number(0.5), function);
    case OPERATOR_EXP: return function;
    case OPERATOR_LN: return expr_divide(one, operand);
    case OPERATOR_ABS: return expr_unary(OPERATOR_SIGN, operand);
    default: return expr_number(0);
    }
}

static expr slope_of_power(expr power, expr base_slope, expr exponent_slope) {
    expr base = power.node->left;
    expr exponent = power.node->right;
    expr lowered = expr_binary(OPERATOR_POWER, base, expr_offset(exponent, -1));
    expr slope = expr_multiply(expr_multiply(exponent, lowered), base_slope);
    if (expr_is(exponent_slope, 0))
        return slope;
    expr growth = expr_multiply(power, expr_unary(OPERATOR_LN, base));
    return expr_add(slope, expr_multiply(growth, exponent_slope));
}

/* min and max are (a + b -+ |a - b|) / 2. */
static expr slope_of_choice(const struct node *node, expr da, expr db) {
    expr side = expr_unary(OPERATOR_SIGN, expr_subtract(node->left, node->right));
    expr gap = expr_multiply(side, expr_subtract(da, db));
    return expr_divide(
        expr_add(expr_add(da, db), node->kind == OPERATOR_MAX ? gap : expr_negate(gap)),
        expr_number(2));
}

expr expr_derivative(expr value, const struct variable *variable) {
    const struct node *node = value.node;
    if (!node || node->variable)
        return expr_number(node && node->variable == variable);
    expr a = node->left;
    expr b = node->right;
    expr da = expr_derivative(a, variable);
    expr db = expr_same(a, b) ? da : expr_derivative(b, variable);
    if (expr_is(da, 0) && expr_is(db, 0))
        return da;
    switch (node->kind) {
    case OPERATOR_ADD: return expr_add(da, db);
    case OPERATOR_SUBTRACT: return expr_subtract(da, db);
    case OPERATOR_MULTIPLY: return expr_add(expr_multiply(b, da), expr_multiply(a, db));
    case OPERATOR_DIVIDE: return expr_divide(expr_subtract(da, expr_multiply(value, db)), b);
    case OPERATOR_POWER: return slope_of_power(value, da, db);
    case OPERATOR_ATAN2:
        return expr_scale(expr_divide(expr_subtract(expr_multiply(b, da), expr_multiply(a, db)),
                                      expr_add(expr_square(a), expr_square(b))),
                          180 / PI);
    case OPERATOR_MOD:
        return expr_subtract(da, expr_multiply(db, expr_unary(OPERATOR_FLOOR, expr_divide(a, b))));
    case OPERATOR_MIN:
    case OPERATOR_MAX: return slope_of_choice(node, da, db);
    default: return expr_multiply(slope_of_function(value, a), da);
    }
}

bool expr_is_never_negative(expr value) {
    const struct node *node = value.node;
    if (!node)
        return value.number >= 0;
    if (node->kind == OPERATOR_MULTIPLY && expr_same(node->left, node->right))
        return true;
    if (node->kind == OPERATOR_ADD || node->kind == OPERATOR_MULTIPLY ||
        node->kind == OPERATOR_DIVIDE)
        return expr_is_never_negative(node->left) && expr_is_never_negative(node->right);
    return node->kind == OPERATOR_ABS || node->kind == OPERATOR_SQRT || node->kind == OPERATOR_EXP;
}

bool expr_is_truth(expr value) {
    return value.node && ((value.node->kind >= OPERATOR_LESS && value.node->kind <= OPERATOR_NOT) ||
                          value.node->kind == OPERATOR_XOR);
}
