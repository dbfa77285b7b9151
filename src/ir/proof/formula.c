/* Builds formulas, in a form with few kinds of jump: a comparison is the sign of a difference. */
#include "ir/proof/formula.h"

#include <math.h>
#include <string.h>

enum { FIRST_BUCKET_COUNT = 1024, WORK_UNIT = 1000 };

struct prover *prover_create(const struct context *context) {
    struct prover *prover = NEW(context->arena, struct prover);
    size_t budget = context->limits[LIMIT_PROOF];
    *prover =
        (struct prover){.arena = context->arena,
                        .buckets = NEW_ARRAY(context->arena, struct formula *, FIRST_BUCKET_COUNT),
                        .bucket_count = FIRST_BUCKET_COUNT,
                        .work_left = budget < SIZE_MAX / WORK_UNIT ? budget * WORK_UNIT : SIZE_MAX};
    return prover;
}

static struct formula **bucket_of(const struct prover *prover, const struct formula *formula) {
    const uint64_t spread = 0x9E3779B97F4A7C15U;
    const struct formula *operands[] = {formula->left, formula->right, formula->test};
    uint64_t hash = 0;
    memcpy(&hash, &formula->number, sizeof hash);
    hash = (hash ^ (hash >> 32)) + formula->dimension.ordinal;
    for (size_t i = 0; i < COUNT_OF(operands); i++)
        hash = hash * spread + (operands[i] ? operands[i]->serial : 0);
    hash = (hash * spread + formula->operation) * spread;
    return &prover->buckets[(hash >> 32) & (prover->bucket_count - 1)];
}

static bool is_same_dimension(const struct dimension *a, const struct dimension *b) {
    return a->ordinal == b->ordinal && a->low == b->low && a->high == b->high &&
           a->spacing == b->spacing && a->is_opaque == b->is_opaque &&
           a->is_parameter == b->is_parameter && strcmp(a->name, b->name) == 0;
}

static bool is_same(const struct formula *a, const struct formula *b) {
    return a->kind == b->kind && a->operation == b->operation && a->left == b->left &&
           a->right == b->right && a->test == b->test && a->number == b->number &&
           (a->kind != FORMULA_DIMENSION || is_same_dimension(&a->dimension, &b->dimension));
}

static void insert(const struct prover *prover, struct formula *formula) {
    struct formula **bucket = bucket_of(prover, formula);
    formula->next_in_bucket = *bucket;
    *bucket = formula;
}

static void grow(struct prover *prover) {
    struct formula **old = prover->buckets;
    size_t count = prover->bucket_count;
    prover->bucket_count *= 4;
    prover->buckets = NEW_ARRAY(prover->arena, struct formula *, prover->bucket_count);
    for (size_t i = 0; i < count; i++) {
        for (struct formula *formula = old[i], *next; formula; formula = next) {
            next = formula->next_in_bucket;
            insert(prover, formula);
        }
    }
}

static struct formula *share(struct prover *prover, struct formula wanted) {
    for (struct formula *known = *bucket_of(prover, &wanted); known; known = known->next_in_bucket)
        if (is_same(known, &wanted))
            return known;
    if (prover->formula_count > prover->bucket_count)
        grow(prover);
    const struct formula *operands[] = {wanted.left, wanted.right, wanted.test};
    for (size_t i = 0; i < COUNT_OF(operands); i++)
        if (operands[i] && operands[i]->depth >= wanted.depth)
            wanted.depth = operands[i]->depth + 1;
    wanted.serial = ++prover->formula_count;
    struct formula *formula = NEW(prover->arena, struct formula);
    *formula = wanted;
    insert(prover, formula);
    return formula;
}

struct formula *formula_number(struct prover *prover, double number) {
    return share(prover, (struct formula){.kind = FORMULA_NUMBER, .number = number + 0.0});
}

struct formula *formula_dimension(struct prover *prover, struct dimension dimension) {
    if (dimension.low == dimension.high)
        return formula_number(prover, dimension.low);
    return share(prover, (struct formula){.kind = FORMULA_DIMENSION, .dimension = dimension});
}

struct formula *formula_given(struct prover *prover, struct formula *premises,
                              struct formula *condition) {
    return share(prover,
                 (struct formula){.kind = FORMULA_GIVEN, .left = premises, .right = condition});
}

static bool is_number(const struct formula *formula, double number) {
    return formula->kind == FORMULA_NUMBER && formula->number == number;
}

static struct formula *sign_test(struct prover *prover, enum formula_kind kind,
                                 struct formula *value) {
    if (value->kind == FORMULA_NUMBER)
        return formula_number(
            prover, operator_compute(kind == FORMULA_BELOW ? OPERATOR_LESS : OPERATOR_GREATER,
                                     value->number, 0));
    return share(prover, (struct formula){.kind = kind, .left = value});
}

static struct formula *negation(struct prover *prover, struct formula *condition) {
    return formula_operation(prover, OPERATOR_NOT, condition, NULL);
}

static struct formula *comparison(struct prover *prover, enum operator_kind operation,
                                  struct formula *left, struct formula *right) {
    struct formula *excess = formula_operation(prover, OPERATOR_SUBTRACT, left, right);
    struct formula *below = sign_test(prover, FORMULA_BELOW, excess);
    struct formula *above = sign_test(prover, FORMULA_ABOVE, excess);
    switch (operation) {
    case OPERATOR_LESS: return below;
    case OPERATOR_GREATER: return above;
    case OPERATOR_LESS_EQUAL: return negation(prover, above);
    case OPERATOR_GREATER_EQUAL: return negation(prover, below);
    case OPERATOR_SIGN: return formula_operation(prover, OPERATOR_SUBTRACT, above, below);
    case OPERATOR_NOT_EQUAL: return formula_operation(prover, OPERATOR_OR, below, above);
    default: return negation(prover, formula_operation(prover, OPERATOR_OR, below, above));
    }
}

/* factor * rest + offset */
struct line_of {
    double factor, offset;
    struct formula *rest;
};

static struct line_of as_line(struct formula *formula) {
    enum operator_kind operation = formula->operation;
    if (formula->kind != FORMULA_OPERATION || operation > OPERATOR_DIVIDE)
        return (struct line_of){1, 0, formula};
    bool leads = formula->left->kind == FORMULA_NUMBER;
    if (leads ? operation == OPERATOR_DIVIDE : formula->right->kind != FORMULA_NUMBER)
        return (struct line_of){1, 0, formula};
    struct line_of line = as_line(leads ? formula->right : formula->left);
    double number = (leads ? formula->left : formula->right)->number;
    line.offset = leads ? operator_compute(operation, number, line.offset)
                        : operator_compute(operation, line.offset, number);
    if (operation == OPERATOR_NEGATE || (operation == OPERATOR_SUBTRACT && leads))
        line.factor = -line.factor;
    else if (operation >= OPERATOR_MULTIPLY)
        line.factor = operator_compute(operation, line.factor, number);
    return line;
}

/* One form for angles that differ by whole turns, as at the two ends of a closed curve. */
static struct formula *within_a_turn(struct prover *prover, struct formula *angle) {
    struct line_of line = as_line(angle);
    struct formula *turning = formula_operation(prover, OPERATOR_MULTIPLY,
                                                formula_number(prover, line.factor), line.rest);
    return formula_operation(prover, OPERATOR_ADD, turning,
                             formula_number(prover, line.offset - 360 * floor(line.offset / 360)));
}

/* The operation in terms of simpler ones; NULL if it is one of those. */
static struct formula *simplify(struct prover *prover, enum operator_kind operation,
                                struct formula *left, struct formula *right) {
    if (operator_is_comparison(operation) || operation == OPERATOR_SIGN)
        return comparison(prover, operation, left, right);
    switch (operation) {
    case OPERATOR_SUBTRACT:
        return left == right ? formula_number(prover, 0) : is_number(right, 0) ? left : NULL;
    case OPERATOR_ADD: return is_number(left, 0) ? right : is_number(right, 0) ? left : NULL;
    case OPERATOR_MULTIPLY:
        return is_number(left, 1) || is_number(right, 0)   ? right
               : is_number(right, 1) || is_number(left, 0) ? left
                                                           : NULL;
    case OPERATOR_CEIL:
        left = formula_operation(prover, OPERATOR_NEGATE, left, NULL);
        left = formula_operation(prover, OPERATOR_FLOOR, left, NULL);
        return formula_operation(prover, OPERATOR_NEGATE, left, NULL);
    case OPERATOR_MOD: {
        struct formula *whole = formula_operation(
            prover, OPERATOR_FLOOR, formula_operation(prover, OPERATOR_DIVIDE, left, right), NULL);
        return formula_operation(prover, OPERATOR_SUBTRACT, left,
                                 formula_operation(prover, OPERATOR_MULTIPLY, right, whole));
    }
    default: return NULL;
    }
}

struct formula *formula_operation(struct prover *prover, enum operator_kind operation,
                                  struct formula *left, struct formula *right) {
    if (!right || operator_table[operation].operand_count < 2)
        right = formula_number(prover, 0);
    if (left->kind == FORMULA_NUMBER && right->kind == FORMULA_NUMBER)
        return formula_number(prover, operator_compute(operation, left->number, right->number));
    struct formula *simpler = simplify(prover, operation, left, right);
    if (simpler)
        return simpler;
    if (operation == OPERATOR_SIN || operation == OPERATOR_COS)
        left = within_a_turn(prover, left);
    struct formula formula = {FORMULA_OPERATION, operation, left, right, .test = NULL};
    if (operation == OPERATOR_ABS || operation == OPERATOR_MIN || operation == OPERATOR_MAX)
        formula.test = comparison(prover, OPERATOR_LESS, left, right);
    return share(prover, formula);
}

struct formula *formula_choice(struct prover *prover, struct formula *test, struct formula *then,
                               struct formula *otherwise) {
    if (test->kind == FORMULA_NUMBER || then == otherwise)
        return is_number(test, 0) ? otherwise : then;
    return share(
        prover,
        (struct formula){.kind = FORMULA_CHOICE, .left = then, .right = otherwise, .test = test});
}
