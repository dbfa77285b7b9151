/* Lets the macro of a part in inches compute in inches. The IR is in millimetres, so each length
 * that the part gave has a factor of 25.4, which the writer divides out again at the very end. Here
 * the factor is drawn out of each expression and each variable, so that the two cancel.
 *
 * Any choice of factors leaves the values as they are. A poor one only makes the text longer. */
#include <math.h>
#include <stdlib.h>

#include "base/number.h"
#include "ir/expr/algebra.h"
#include "pass/whole.h"

/* A power is how often an expression has the factor: 1 for a length, 2 for an area. */
enum { ANY_POWER = -100, HIGHEST_POWER = 8, INCH_IN_FIFTHS = 127, ROUNDS = 3, LENGTH_DECIMALS = 6 };

/* What is left of two equal lengths that took different ways to millimetres. */
static const double cancelled = 1e-13;
static const double short_scale = 1e7, short_slack = 1e-5;

/* By variable: it is stored without that many factors. */
struct powers {
    int *of;
};

static double factor_of(int power) {
    return pow(MILLIMETRES_PER_INCH, power == ANY_POWER ? 0 : power);
}

/* 127 is prime, and so divides a short decimal fraction only if that came from inches. ANY_POWER
 * for a number that is not short. */
static int factors_in(double number) {
    double whole = round(fabs(number) * short_scale);
    if (whole == 0 || whole > 1e15 || fabs(fabs(number) * short_scale - whole) > short_slack)
        return ANY_POWER;
    int count = 0;
    for (; fmod(whole, INCH_IN_FIFTHS) == 0; whole /= INCH_IN_FIFTHS)
        count++;
    return count;
}

static int join(int one, int other) {
    return one > other ? one : other;
}

static int combine(int one, int other, int sign) {
    int power = one + sign * other;
    return one == ANY_POWER || other == ANY_POWER || abs(power) > HIGHEST_POWER ? ANY_POWER : power;
}

static bool is_additive(enum operator_kind kind) {
    return kind == OPERATOR_ADD || kind == OPERATOR_SUBTRACT || kind == OPERATOR_NEGATE ||
           kind == OPERATOR_ABS || kind == OPERATOR_MIN || kind == OPERATOR_MAX ||
           kind == OPERATOR_MOD;
}

/* A constant in a sum may be a default in millimetres, so it tells only if it has the factor. */
static int power_of(const struct powers *powers, expr value) {
    const struct node *node = value.node;
    if (!node)
        return factors_in(value.number) > 0 ? 1 : ANY_POWER;
    if (node->variable)
        return powers->of[node->variable->index];
    bool multiplies = node->kind == OPERATOR_MULTIPLY || node->kind == OPERATOR_DIVIDE;
    if (!multiplies && !is_additive(node->kind) && node->kind != OPERATOR_SQRT)
        return 0;
    int left = node->left.node || !multiplies ? power_of(powers, node->left)
                                              : factors_in(node->left.number);
    int right = expr_same(node->left, node->right) ? left
                : node->right.node || !multiplies  ? power_of(powers, node->right)
                                                   : factors_in(node->right.number);
    if (multiplies)
        return combine(left, right, node->kind == OPERATOR_MULTIPLY ? 1 : -1);
    if (node->kind == OPERATOR_SQRT)
        return left % 2 == 0 && left != ANY_POWER ? left / 2 : ANY_POWER;
    return join(left, right);
}

static expr times(expr value, int power) {
    return power >= 0 ? expr_scale(value, factor_of(power))
                      : expr_divide(value, expr_number(factor_of(-power)));
}

static int settled(int power) {
    return power == ANY_POWER ? 0 : power;
}

static expr reduced(const struct powers *powers, expr value, int power);

static expr reduced_product(const struct powers *powers, const struct node *node, int power) {
    int sign = node->kind == OPERATOR_MULTIPLY ? 1 : -1;
    int right = node->right.node ? power_of(powers, node->right) : ANY_POWER;
    int left = node->left.node ? power_of(powers, node->left) : ANY_POWER;
    if (expr_same(node->left, node->right) && sign == 1) {
        int half = left == ANY_POWER ? power / 2 : left;
        return times(expr_square(reduced(powers, node->left, half)), 2 * half - power);
    }
    if (!node->right.node && left != ANY_POWER)
        return times(expr_binary(node->kind, reduced(powers, node->left, left), node->right),
                     left - power);
    if (right == ANY_POWER)
        right = left != ANY_POWER ? sign * (power - left) : node->left.node ? 0 : sign * power;
    return expr_binary(node->kind, reduced(powers, node->left, power - sign * right),
                       reduced(powers, node->right, right));
}

/* A default such as 2 mm has no end of decimals in inches. A millionth is far below any step. */
static expr reduced_term(const struct powers *powers, expr value, int power) {
    expr term = reduced(powers, value, power);
    double rounded = number_round(term.number, LENGTH_DECIMALS);
    return !term.node && power == 1 && rounded != 0 ? expr_number(rounded) : term;
}

/* The value without that many factors, in terms of the variables as they are stored. */
static expr reduced(const struct powers *powers, expr value, int power) {
    const struct node *node = value.node;
    if (!node)
        return expr_number(fabs(value.number) < cancelled ? 0 : value.number / factor_of(power));
    if (node->variable)
        return times(value, settled(powers->of[node->variable->index]) - power);
    if (node->kind == OPERATOR_MULTIPLY || node->kind == OPERATOR_DIVIDE)
        return reduced_product(powers, node, power);
    bool compares = operator_is_comparison(node->kind) || node->kind == OPERATOR_ATAN2;
    bool passes_on = is_additive(node->kind) || node->kind == OPERATOR_SQRT;
    int inner = node->kind == OPERATOR_SQRT ? 2 * power
                : passes_on                 ? power
                : compares || node->kind == OPERATOR_SIGN
                    ? settled(join(power_of(powers, node->left), power_of(powers, node->right)))
                    : 0;
    expr result = expr_rebuild(node, reduced_term(powers, node->left, inner),
                               reduced_term(powers, node->right, inner));
    return passes_on ? result : times(result, -power);
}

static expr draw_out(void *data, expr value) {
    int power = settled(power_of(data, value));
    return value.node ? times(reduced(data, value, power), power) : value;
}

static void mark_lengths(struct powers *powers, expr value) {
    const struct node *node = value.node;
    if (node && node->variable && powers->of[node->variable->index] == ANY_POWER)
        powers->of[node->variable->index] = 1;
    if (node && is_additive(node->kind)) {
        mark_lengths(powers, node->left);
        mark_lengths(powers, node->right);
    }
}

/* The part's own names keep their meaning. Of ours, those that are added up to a coordinate are
 * lengths, and the rest have the power of what they are given. */
static void choose_powers(struct powers *powers, const struct pool *pool,
                          const statement_list *list) {
    for (size_t i = 0; i < pool->variables.count; i++) {
        const struct variable *variable = pool->variables.items[i];
        powers->of[i] = variable->role == VARIABLE_PARAMETER || variable->is_users ? 0 : ANY_POWER;
    }
    for (size_t i = 0; i < list->count; i++)
        for (enum axis axis = AXIS_X; axis <= AXIS_Z && list->items[i].kind == STATEMENT_MOVE;
             axis++)
            mark_lengths(powers, list->items[i].move.to.value[axis]);
    for (int round = 0; round < ROUNDS; round++) {
        for (size_t i = 0; i < list->count; i++) {
            if (list->items[i].kind != STATEMENT_ASSIGN)
                continue;
            const struct assignment *assignment = &list->items[i].assign;
            int *power = &powers->of[assignment->place.node->variable->index];
            /* A counter starts from a plain number, and nothing else ever tells its power. */
            if (*power == ANY_POWER)
                *power = power_of(powers, assignment->value);
            if (*power == ANY_POWER && round == 0 && assignment->value.node &&
                expr_uses(assignment->value, assignment->place.node->variable))
                *power = 0;
            if (*power == 1)
                mark_lengths(powers, assignment->value);
        }
    }
}

static bool rescale(const struct pass_options *options, const statement_list *list,
                    struct sink *next) {
    const struct pool *pool = options->program->pool;
    struct powers powers = {NEW_ARRAY(options->context->arena, int, pool->variables.count)};
    choose_powers(&powers, pool, list);
    for (size_t i = 0; i < list->count; i++) {
        struct statement statement = list->items[i];
        union statement_details details;
        struct assignment *assignment = &statement.assign;
        if (statement.kind == STATEMENT_ASSIGN)
            assignment->value =
                reduced(&powers, assignment->value,
                        settled(powers.of[assignment->place.node->variable->index]));
        else
            statement_map(&list->items[i], &statement, &details, draw_out, &powers);
        for (enum axis axis = AXIS_X; axis <= AXIS_Z && statement.kind == STATEMENT_MOVE; axis++) {
            expr coordinate = list->items[i].move.to.value[axis];
            if (coordinate.node)
                statement.move.to.value[axis] = times(reduced(&powers, coordinate, 1), 1);
        }
        if (!sink_take(next, &statement))
            return false;
    }
    return true;
}

struct sink *inches_open(const struct pass_options *options, struct sink *next) {
    const struct program *program = options->program;
    return program->inch && program->has_inch_values && !options->flat
               ? whole_pass_open(options, rescale, next)
               : next;
}
