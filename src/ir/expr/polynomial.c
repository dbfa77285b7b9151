/* Polynomials whose unknowns are the nodes that are no sum or product. */
#include "ir/expr/polynomial.h"
#include "ir/expr/algebra.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_UNKNOWNS = 20, MOST_TERMS = 160, LARGEST_EXPRESSION = 3000, HIGHEST_POWER = 16 };
/* What is left of terms that cancel, as a share of them. */
static const double cancelled_share = 1e-12;

struct monomial {
    double factor;
    int powers[MOST_UNKNOWNS];
};
typedef LIST(struct monomial) polynomial;

struct expansion {
    struct arena *arena;
    expr unknowns[MOST_UNKNOWNS];
    size_t count;
    bool is_too_large;
    bool divides; /* a divisor of one term gives negative powers */
};

static size_t unknown_of(struct expansion *expansion, expr value) {
    for (size_t i = 0; i < expansion->count; i++)
        if (expr_same(expansion->unknowns[i], value))
            return i;
    expansion->is_too_large |= expansion->count == MOST_UNKNOWNS;
    if (expansion->is_too_large)
        return 0;
    expansion->unknowns[expansion->count] = value;
    return expansion->count++;
}

static bool are_alike(const struct monomial *a, const struct monomial *b) {
    for (size_t i = 0; i < MOST_UNKNOWNS; i++)
        if (a->powers[i] != b->powers[i])
            return false;
    return true;
}

static void add_term(struct expansion *expansion, polynomial *sum, struct monomial term) {
    for (size_t i = 0; i < expansion->count; i++) {
        expansion->is_too_large |= abs(term.powers[i]) > HIGHEST_POWER;
        if (term.powers[i] < 2 || !expr_has_kind(expansion->unknowns[i], OPERATOR_SIN))
            continue;
        term.powers[i] -= 2;
        add_term(expansion, sum, term);
        term.factor = -term.factor;
        term.powers[unknown_of(expansion,
                               expr_unary(OPERATOR_COS, expansion->unknowns[i].node->left))] += 2;
        if (!expansion->is_too_large)
            add_term(expansion, sum, term);
        return;
    }
    for (struct monomial *other = sum->items; other && other < sum->items + sum->count; other++) {
        if (!are_alike(other, &term))
            continue;
        other->factor += term.factor;
        if (fabs(other->factor) <= cancelled_share * fabs(term.factor))
            *other = sum->items[--sum->count];
        return;
    }
    expansion->is_too_large |= sum->count == MOST_TERMS;
    if (!expansion->is_too_large && term.factor != 0)
        LIST_APPEND(expansion->arena, sum, term);
}

/* Adds factor * value to the sum. */
static void expand(struct expansion *expansion, expr value, double factor, polynomial *sum) {
    const struct node *node = value.node;
    struct monomial term = {.factor = factor};
    if (expansion->is_too_large)
        return;
    if (!node) {
        term.factor *= value.number;
        add_term(expansion, sum, term);
    } else if (node->kind == OPERATOR_NEGATE) {
        expand(expansion, node->left, -factor, sum);
    } else if (node->kind == OPERATOR_ADD || node->kind == OPERATOR_SUBTRACT) {
        expand(expansion, node->left, factor, sum);
        expand(expansion, node->right, node->kind == OPERATOR_ADD ? factor : -factor, sum);
    } else if (node->kind == OPERATOR_DIVIDE && expr_is_constant(node->right)) {
        expand(expansion, node->left, factor / node->right.number, sum);
    } else if (node->kind == OPERATOR_MULTIPLY ||
               (node->kind == OPERATOR_DIVIDE && expansion->divides)) {
        polynomial sides[2] = {{0}};
        expand(expansion, node->left, factor, &sides[0]);
        expand(expansion, node->right, 1, &sides[1]);
        int sign = node->kind == OPERATOR_MULTIPLY ? 1 : -1;
        expansion->is_too_large |= sign < 0 && sides[1].count != 1;
        for (size_t i = 0; i < sides[0].count * sides[1].count && !expansion->is_too_large; i++) {
            const struct monomial *other = &sides[1].items[i % sides[1].count];
            term = sides[0].items[i / sides[1].count];
            term.factor *= sign > 0 ? other->factor : 1 / other->factor;
            for (size_t k = 0; k < MOST_UNKNOWNS; k++)
                term.powers[k] += sign * other->powers[k];
            add_term(expansion, sum, term);
        }
    } else {
        term.powers[unknown_of(expansion, value)] = 1;
        add_term(expansion, sum, term);
    }
}

static bool loses_an_angle(const struct expansion *expansion, const polynomial *sum) {
    for (size_t k = 0; k < expansion->count; k++) {
        bool is_lost = expr_has_kind(expansion->unknowns[k], OPERATOR_SIN);
        for (size_t i = 0; i < sum->count && is_lost; i++)
            for (size_t n = 0; n < expansion->count; n++)
                is_lost &=
                    !sum->items[i].powers[n] || !expr_same(expansion->unknowns[n].node->left,
                                                           expansion->unknowns[k].node->left);
        if (is_lost)
            return true;
    }
    return false;
}

/* By the powers of one unknown, each with what the later unknowns make of its terms. */
static expr gather(const struct expansion *expansion, polynomial sum, size_t unknown) {
    if (sum.count == 0 || unknown == expansion->count)
        return expr_number(sum.count ? sum.items[0].factor : 0);
    expr value = expr_number(0);
    for (int power = HIGHEST_POWER; power >= -HIGHEST_POWER; power--) {
        polynomial part = {0};
        for (size_t i = 0; i < sum.count; i++)
            if (sum.items[i].powers[unknown] == power)
                LIST_APPEND(expansion->arena, &part, sum.items[i]);
        if (part.count)
            value = expr_add(value,
                             expr_multiply(expr_binary(OPERATOR_POWER, expansion->unknowns[unknown],
                                                       expr_number(power)),
                                           gather(expansion, part, unknown + 1)));
    }
    return value;
}

static bool loses_an_unknown(const struct expansion *expansion, const polynomial *sum) {
    for (size_t k = 0; k < expansion->count; k++) {
        bool is_lost = true;
        for (size_t i = 0; i < sum->count; i++)
            is_lost &= !sum->items[i].powers[k];
        if (is_lost)
            return true;
    }
    return false;
}

static expr multiplied_out(expr value, bool divides) {
    if (expr_is_constant(value) || expr_size(value) > LARGEST_EXPRESSION)
        return value;
    struct expansion expansion = {.arena = arena_create_like(value.node->pool->arena),
                                  .divides = divides};
    polynomial sum = {0};
    expand(&expansion, value, 1, &sum);
    if (!expansion.is_too_large) {
        expr gathered = gather(&expansion, sum, 0);
        bool is_simpler =
            divides ? loses_an_unknown(&expansion, &sum)
                    : loses_an_angle(&expansion, &sum) || expr_size(gathered) < expr_size(value);
        value = is_simpler ? gathered : value;
    }
    arena_destroy(expansion.arena);
    return value;
}

expr expr_without_rotation(expr value) {
    return multiplied_out(value, false);
}

static expr cancel_in_operand(void *data, const struct node *node, expr left, expr right) {
    (void)data;
    return expr_rebuild(node, node->kind >= OPERATOR_POWER ? multiplied_out(left, true) : left,
                        right);
}

expr expr_without_scale(expr value) {
    return multiplied_out(expr_rewrite(value, cancel_in_operand, NULL), true);
}
