#include "ir/expr/solve.h"

#include <math.h>

#include "ir/expr/algebra.h"

static void demand(struct solution *solution, expr positive) {
    solution->condition = expr_and(solution->condition, expr_greater(positive, expr_number(0)));
}

/* A sine only rises or only falls over each half turn about a multiple of 180 degrees, and a cosine
 * over each between two of them. `inner` is the angle at the guess. */
static expr undo_wave(struct solution *solution, enum operator_kind kind, expr inner, double now) {
    double middle = kind == OPERATOR_SIN ? 180 * round(now / 180) : 180 * floor(now / 180) + 90;
    double sign = fmod(floor(middle / 180), 2) == 0 ? 1 : -1;
    solution->has_arc_function = true;
    demand(solution, expr_subtract(expr_number(90), expr_abs(expr_offset(inner, -middle))));
    expr angle = expr_unary(kind == OPERATOR_SIN ? OPERATOR_ASIN : OPERATOR_ACOS, solution->value);
    return expr_offset(expr_scale(angle, sign), kind == OPERATOR_SIN ? middle : middle - sign * 90);
}

/* What the operand that holds the unknown must be. `other` is the one that does not. */
static expr undo(struct solution *solution, const struct node *node, bool is_left, expr inner,
                 const double *values) {
    expr wanted = solution->value;
    expr other = is_left ? node->right : node->left;
    double now = expr_evaluate(inner, values);
    double sign = now < 0 ? -1 : 1;
    switch (node->kind) {
    case OPERATOR_NEGATE: return expr_negate(wanted);
    case OPERATOR_ADD: return expr_subtract(wanted, other);
    case OPERATOR_SUBTRACT: return is_left ? expr_add(wanted, other) : expr_subtract(other, wanted);
    case OPERATOR_DIVIDE: return is_left ? expr_multiply(wanted, other) : expr_number(NAN);
    case OPERATOR_SQRT: return expr_square(wanted);
    case OPERATOR_SIN:
    case OPERATOR_COS: return undo_wave(solution, node->kind, inner, now);
    case OPERATOR_MULTIPLY:
        if (expr_same(node->left, node->right)) {
            demand(solution, expr_scale(inner, sign));
            return expr_scale(expr_sqrt(expr_abs(wanted)), sign);
        }
        demand(solution, expr_abs(other));
        return expr_divide(wanted, other);
    default: return expr_number(NAN);
    }
}

struct solution expr_solve(expr side, expr target, const struct variable *unknown, expr guess,
                           const double *values) {
    struct solution solution = {.value = target, .condition = expr_number(1)};
    while (!expr_same(side, unknown->value)) {
        const struct node *node = side.node;
        bool is_left = node && expr_uses(node->left, unknown);
        bool is_square =
            expr_has_kind(side, OPERATOR_MULTIPLY) && expr_same(node->left, node->right);
        if (!node || (is_left == expr_uses(node->right, unknown) && !(is_left && is_square)))
            return (struct solution){.value = expr_number(NAN)};
        side = is_left ? node->left : node->right;
        solution.value =
            undo(&solution, node, is_left, expr_substitute(side, unknown, guess), values);
        if (!solution.value.node && !isfinite(solution.value.number))
            break;
    }
    return solution;
}
