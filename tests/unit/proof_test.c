/* The prover, held against plain evaluation and known answers. */
#include "ir/expr/algebra.h"
#include "ir/expr/polynomial.h"
#include "ir/proof/holds.h"
#include "unit.h"

struct two_ranges {
    struct facts *facts;
    expr a, b;
};

/* a in 1..3 and b in -2..2. */
static struct two_ranges two_ranges(void **state) {
    struct context *context = *state;
    struct program *program = program_create(context->arena);
    struct variable *a = pool_add_variable(program->pool, VARIABLE_PARAMETER, "a");
    struct variable *b = pool_add_variable(program->pool, VARIABLE_PARAMETER, "b");
    LIST_APPEND(
        context->arena, &program->parameters,
        (struct parameter){.variable = a, .value = 2, .has_range = true, .low = 1, .high = 3});
    LIST_APPEND(context->arena, &program->parameters,
                (struct parameter){.variable = b, .has_range = true, .low = -2, .high = 2});
    return (struct two_ranges){facts_create(prover_create(context), program), a->value, b->value};
}

static void an_identity_is_proved(void **state) {
    struct two_ranges box = two_ranges(state);
    expr angle = expr_scale(box.b, 50);
    expr length = expr_hypot(expr_multiply(box.a, expr_unary(OPERATOR_COS, angle)),
                             expr_multiply(box.a, expr_unary(OPERATOR_SIN, angle)));
    expr gap = expr_abs(expr_subtract(length, box.a));
    assert_int_equal(holds(box.facts, expr_less(gap, expr_number(1e-6)))->outcome, OUTCOME_PROVED);
}

static void a_narrow_spike_is_found(void **state) {
    struct two_ranges box = two_ranges(state);
    expr distance = expr_hypot(expr_offset(box.a, -1.2345), expr_offset(box.b, 0.777));
    expr spike = expr_unary(OPERATOR_EXP, expr_scale(distance, -1e4));
    const struct answer *answer = holds(box.facts, expr_less(spike, expr_number(0.5)));
    assert_int_equal(answer->outcome, OUTCOME_REFUTED);
    assert_near(facts_value(box.facts, answer, box.a), 1.2345, 1e-4);
}

static void a_premise_holds_up_to_its_slanted_edge(void **state) {
    struct two_ranges box = two_ranges(state);
    expr condition = expr_greater(expr_scale(box.a, 2), expr_scale(box.b, 2));
    assert_int_equal(holds(box.facts, condition)->outcome, OUTCOME_REFUTED);
    facts_assume(box.facts, expr_greater(expr_subtract(box.a, box.b), expr_number(0)));
    assert_int_equal(holds(box.facts, condition)->outcome, OUTCOME_PROVED);
}

static unsigned draw(unsigned *seed, unsigned count) {
    *seed = *seed * 1103515245U + 12345U;
    return (*seed >> 16) % count;
}

static expr random_value(const struct two_ranges *box, unsigned *seed, int depth) {
    static const enum operator_kind kinds[] = {
        OPERATOR_ADD,   OPERATOR_SUBTRACT, OPERATOR_MULTIPLY, OPERATOR_MULTIPLY, OPERATOR_DIVIDE,
        OPERATOR_POWER, OPERATOR_LESS,     OPERATOR_SIN,      OPERATOR_COS,      OPERATOR_TAN,
        OPERATOR_ASIN,  OPERATOR_ACOS,     OPERATOR_ATAN,     OPERATOR_ATAN2,    OPERATOR_SQRT,
        OPERATOR_EXP,   OPERATOR_LN,       OPERATOR_ABS,      OPERATOR_FLOOR,    OPERATOR_CEIL,
        OPERATOR_MOD,   OPERATOR_MIN,      OPERATOR_MAX};
    if (depth == 0)
        return expr_offset(draw(seed, 2) ? box->a : box->b, draw(seed, 5) / 4.0);
    enum operator_kind kind = kinds[draw(seed, COUNT_OF(kinds))];
    expr left = random_value(box, seed, depth - 1);
    if (kind >= OPERATOR_SIN && kind <= OPERATOR_ACOS)
        left = expr_scale(left, kind <= OPERATOR_TAN ? 40 : 0.2);
    return operator_table[kind].operand_count == 1
               ? expr_unary(kind, left)
               : expr_binary(kind, left, random_value(box, seed, depth - 1));
}

/* Just under the greatest value on a grid, every bound is false. */
static void nothing_false_is_proved(void **state) {
    enum { GRID = 12 };
    unsigned seed = 1;
    int proved = 0;
    for (int i = 0; i < 400; i++) {
        struct two_ranges box = two_ranges(state);
        expr value = random_value(&box, &seed, 3);
        expr simpler = expr_without_scale(expr_without_rotation(value));
        double greatest = -INFINITY;
        for (int k = 0; k < GRID * GRID && !isnan(greatest); k++) {
            const double at[] = {1.013 + 0.18 * (k % GRID),
                                 -1.971 + 0.36 * floor((double)k / GRID)};
            double number = expr_evaluate(value, at);
            greatest = number < greatest ? greatest : number;
            if (fabs(number) < 1e3)
                assert_near(expr_evaluate(simpler, at), number, 1e-6);
        }
        if (!(fabs(greatest) < 1e3))
            continue;
        assert_false(is_soon_proved(box.facts, expr_at_most(value, expr_number(greatest - 1e-6))));
        proved +=
            is_soon_proved(box.facts, expr_at_most(value, expr_number(2 * fabs(greatest) + 1)));
    }
    assert_true(proved > 100);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        UNIT_TEST(an_identity_is_proved),
        UNIT_TEST(a_narrow_spike_is_found),
        UNIT_TEST(a_premise_holds_up_to_its_slanted_edge),
        UNIT_TEST(nothing_false_is_proved),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
