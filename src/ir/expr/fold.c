/* Folding and simplification. The rules are local, and aim at text that a person would write:
 * one constant factor in front, one constant term behind, no double signs. */
#include <math.h>

#include "ir/expr/expr.h"

static const double last_digits = 1e-15;     /* of a double, as a share of it */
static const double cancelled_share = 1e-14; /* what is left of terms that cancel */

/* An expression seen as numerator * rest / denominator. The division is kept apart because
 * t/18 reads better than t*0.05555556, and is exact. */
struct scaled {
    double numerator, denominator;
    expr rest;
};

static expr make(enum operator_kind kind, expr left, expr right) {
    const struct node *either = left.node ? left.node : right.node;
    return either ? expr_literally(either->pool, kind, left, right)
                  : expr_number(operator_compute(kind, left.number, right.number));
}

static struct scaled split_factor(expr value) {
    struct scaled scaled = {1, 1, value};
    while (scaled.rest.node) {
        const struct node *node = scaled.rest.node;
        if (node->kind == OPERATOR_NEGATE) {
            scaled = (struct scaled){-scaled.numerator, scaled.denominator, node->left};
        } else if (node->kind == OPERATOR_MULTIPLY && !node->left.node) {
            scaled.numerator *= node->left.number;
            scaled.rest = node->right;
        } else if (node->kind == OPERATOR_DIVIDE && !node->right.node && node->right.number != 0) {
            scaled.denominator *= node->right.number;
            scaled.rest = node->left;
        } else {
            return scaled;
        }
    }
    return (struct scaled){scaled.numerator * scaled.rest.number, scaled.denominator,
                           expr_number(1)};
}

/* Whether the number has at most six decimals but for rounding, which is then removed. */
static bool make_short(double *number) {
    double nearest = round(*number * 1e6) / 1e6;
    if (fabs(nearest - *number) > last_digits * fabs(*number))
        return false;
    *number = nearest;
    return true;
}

static expr join_factor(struct scaled scaled) {
    double factor = scaled.numerator / scaled.denominator;
    if (!scaled.rest.node || factor == 0 || !isfinite(factor))
        return expr_number(scaled.rest.node ? factor : factor * scaled.rest.number);
    double above = fabs(scaled.numerator);
    double below = fabs(scaled.denominator);
    double ratio = above / below;
    double inverse = below / above;
    bool divides = below != 1 && make_short(&inverse) && inverse == round(inverse);
    if (divides) {
        above = 1;
        below = inverse;
    } else if (make_short(&ratio) || !make_short(&above) || !make_short(&below)) {
        above = ratio;
        below = 1;
    }
    expr result = scaled.rest;
    if (above != 1)
        result = make(OPERATOR_MULTIPLY, expr_number(above), result);
    if (below != 1)
        result = make(OPERATOR_DIVIDE, result, expr_number(below));
    return factor < 0 ? make(OPERATOR_NEGATE, result, expr_number(0)) : result;
}

static expr fold_multiply(expr left, expr right) {
    struct scaled a = split_factor(left);
    struct scaled b = split_factor(right);
    expr rest = !a.rest.node   ? b.rest
                : !b.rest.node ? a.rest
                               : make(OPERATOR_MULTIPLY, a.rest, b.rest);
    return join_factor(
        (struct scaled){a.numerator * b.numerator, a.denominator * b.denominator, rest});
}

static expr fold_divide(expr left, expr right) {
    struct scaled a = split_factor(left);
    struct scaled b = split_factor(right);
    if (b.numerator == 0)
        return expr_number(NAN);
    struct scaled result = {a.numerator * b.denominator, a.denominator * b.numerator, a.rest};
    if (!b.rest.node)
        return join_factor(result);
    if (expr_same(a.rest, b.rest)) {
        result.rest = expr_number(1);
    } else if (a.rest.node) {
        result.rest = make(OPERATOR_DIVIDE, a.rest, b.rest);
    } else if (a.numerator != 0) {
        double factor = result.numerator / result.denominator;
        expr quotient = make(OPERATOR_DIVIDE, expr_number(fabs(factor)), b.rest);
        result = (struct scaled){factor < 0 ? -1 : 1, 1, quotient};
    }
    return join_factor(result);
}

enum { MOST_TERMS = 12 };

/* A short sum, opened up so that like terms can meet. */
struct sum {
    struct scaled terms[MOST_TERMS];
    size_t count;
    double constant;
    bool constant_leads;
    bool merged;
};

static bool collect_term(struct sum *sum, struct scaled term) {
    for (size_t i = 0; i < sum->count; i++) {
        struct scaled *other = &sum->terms[i];
        if (!expr_same(other->rest, term.rest))
            continue;
        other->numerator =
            other->numerator * term.denominator + term.numerator * other->denominator;
        other->denominator *= term.denominator;
        return sum->merged = true;
    }
    if (sum->count == MOST_TERMS)
        return false;
    sum->terms[sum->count++] = term;
    return true;
}

static bool collect(struct sum *sum, expr value, double sign, int depth) {
    if (!value.node) {
        double total = sum->constant + sign * value.number;
        sum->merged |= sum->constant != 0;
        sum->constant_leads |= sum->count == 0;
        sum->constant = fabs(total) < cancelled_share * fabs(value.number) ? 0 : total;
        return true;
    }
    const struct node *node = value.node;
    if (depth > MOST_TERMS)
        return false;
    if (node->kind == OPERATOR_NEGATE)
        return collect(sum, node->left, -sign, depth + 1);
    if (node->kind == OPERATOR_ADD || node->kind == OPERATOR_SUBTRACT)
        return collect(sum, node->left, sign, depth + 1) &&
               collect(sum, node->right, node->kind == OPERATOR_ADD ? sign : -sign, depth + 1);
    struct scaled term = split_factor(value);
    term.numerator *= sign;
    return collect_term(sum, term);
}

static bool is_negative(expr value) {
    return value.node ? value.node->kind == OPERATOR_NEGATE : value.number < 0;
}

static expr append_term(expr total, expr term) {
    if (expr_is(term, 0) || expr_is(total, 0))
        return expr_is(term, 0) ? total : term;
    if (!total.node && !term.node)
        return expr_number(total.number + term.number);
    if (is_negative(term))
        return make(OPERATOR_SUBTRACT, total, expr_negate(term));
    if (is_negative(total))
        return make(OPERATOR_SUBTRACT, term, expr_negate(total));
    return make(OPERATOR_ADD, total, term);
}

/* Rebuilds the sum only if something cancels, so that its parts stay shared otherwise. */
static expr fold_add(expr left, expr right) {
    struct sum sum = {.count = 0};
    if (!collect(&sum, left, 1, 0) || !collect(&sum, right, 1, 0) || !sum.merged)
        return append_term(left, right);
    expr total = expr_number(sum.constant_leads ? sum.constant : 0);
    for (size_t i = 0; i < sum.count; i++)
        total = append_term(total, join_factor(sum.terms[i]));
    return append_term(total, expr_number(sum.constant_leads ? 0 : sum.constant));
}

static expr fold_power(expr base, expr exponent) {
    if (expr_is(exponent, 0) || expr_is(exponent, 1))
        return exponent.number == 0 ? expr_number(1) : base;
    if (expr_is(exponent, 2))
        return expr_square(base);
    if (expr_is(exponent, 0.5))
        return expr_unary(OPERATOR_SQRT, base);
    return make(OPERATOR_POWER, base, exponent);
}

static expr fold_logic(enum operator_kind kind, expr left, expr right) {
    if (left.node && right.node)
        return make(kind, left, right);
    expr open = left.node ? left : right;
    bool known = (left.node ? right : left).number != 0;
    if (known == (kind == OPERATOR_OR))
        return expr_number(known);
    enum operator_kind inner = open.node->kind;
    bool is_truth = inner >= OPERATOR_LESS && inner <= OPERATOR_NOT;
    return is_truth ? open : make(OPERATOR_NOT_EQUAL, open, expr_number(0));
}

static expr fold_not(expr operand) {
    static const enum operator_kind opposite[] = {
        [OPERATOR_LESS] = OPERATOR_GREATER_EQUAL, [OPERATOR_LESS_EQUAL] = OPERATOR_GREATER,
        [OPERATOR_GREATER] = OPERATOR_LESS_EQUAL, [OPERATOR_GREATER_EQUAL] = OPERATOR_LESS,
        [OPERATOR_EQUAL] = OPERATOR_NOT_EQUAL,    [OPERATOR_NOT_EQUAL] = OPERATOR_EQUAL};
    const struct node *node = operand.node;
    if (node && operator_is_comparison(node->kind))
        return expr_literally(node->pool, opposite[node->kind], node->left, node->right);
    return make(OPERATOR_NOT, operand, expr_number(0));
}

static expr fold_abs(expr operand) {
    if (expr_has_kind(operand, OPERATOR_NEGATE))
        return expr_unary(OPERATOR_ABS, operand.node->left);
    if (expr_has_kind(operand, OPERATOR_ABS) || expr_has_kind(operand, OPERATOR_SQRT))
        return operand;
    return make(OPERATOR_ABS, operand, expr_number(0));
}

static expr fold_sqrt(expr operand) {
    if (expr_has_kind(operand, OPERATOR_MULTIPLY) &&
        expr_same(operand.node->left, operand.node->right))
        return expr_unary(OPERATOR_ABS, operand.node->left);
    return make(OPERATOR_SQRT, operand, expr_number(0));
}

expr expr_binary(enum operator_kind kind, expr left, expr right) {
    if (!left.node && !right.node)
        return expr_number(operator_compute(kind, left.number, right.number));
    if (!isfinite(left.node ? right.number : left.number))
        return expr_number(NAN);
    switch (kind) {
    case OPERATOR_NEGATE: return fold_multiply(expr_number(-1), left);
    case OPERATOR_ADD: return fold_add(left, right);
    case OPERATOR_SUBTRACT: return fold_add(left, expr_negate(right));
    case OPERATOR_MULTIPLY: return fold_multiply(left, right);
    case OPERATOR_DIVIDE: return fold_divide(left, right);
    case OPERATOR_POWER: return fold_power(left, right);
    case OPERATOR_AND:
    case OPERATOR_OR: return fold_logic(kind, left, right);
    case OPERATOR_NOT: return fold_not(left);
    case OPERATOR_ABS: return fold_abs(left);
    case OPERATOR_SQRT: return fold_sqrt(left);
    case OPERATOR_MIN:
    case OPERATOR_MAX: return expr_same(left, right) ? left : make(kind, left, right);
    default: return make(kind, left, right);
    }
}
