/* Folding, sharing, derivatives and interval bounds. */
#include "ir/expr/algebra.h"
#include "ir/expr/tape.h"
#include "ir/print.h"
#include "unit.h"

static struct variable *new_variable(void **state, const char *name) {
    struct context *context = *state;
    return pool_add_variable(pool_create(context->arena), VARIABLE_PARAMETER, name);
}

static const char *printed(void **state, expr value) {
    struct buffer text = {.arena = ((struct context *)*state)->arena};
    print_expr(&text, value);
    return text.text;
}

static void equal_terms_are_one_node(void **state) {
    expr t = new_variable(state, "t")->value;
    expr first = expr_unary(OPERATOR_SIN, expr_scale(t, 3));
    expr second = expr_unary(OPERATOR_SIN, expr_multiply(t, expr_number(3)));
    assert_ptr_equal(first.node, second.node);
}

static void constants_fold_and_like_terms_meet(void **state) {
    expr t = new_variable(state, "t")->value;
    expr half = expr_divide(t, expr_number(2));
    assert_true(expr_same(expr_scale(half, 2), t));
    assert_true(expr_is(expr_subtract(expr_offset(t, 5), t), 5));
    assert_true(expr_is(expr_unary(OPERATOR_COS, expr_number(90)), 0));
    assert_true(expr_same(expr_scale(expr_scale(t, 0.1), 10), t));
    assert_string_equal(printed(state, expr_divide(half, expr_number(9))), "t / 18");
    assert_string_equal(printed(state, expr_subtract(expr_number(3), expr_negate(t))), "3 + t");
    assert_true(isnan(expr_divide(t, expr_number(0)).number) != 0);
}

static uint32_t next_random(uint32_t *seed) {
    *seed = *seed * 1664525U + 1013904223U;
    return *seed >> 8;
}

/* The same random expression twice: as written, and folded. */
static void random_pair(uint32_t *seed, const struct variable *t, int depth, expr twins[2]) {
    if (depth == 0 || next_random(seed) % 6 == 0) {
        twins[0] = twins[1] =
            next_random(seed) % 2 ? t->value : expr_number((int)(next_random(seed) % 13) / 2.0 - 3);
        return;
    }
    static const enum operator_kind kinds[] = {
        OPERATOR_ADD,  OPERATOR_SUBTRACT, OPERATOR_MULTIPLY, OPERATOR_DIVIDE, OPERATOR_NEGATE,
        OPERATOR_ADD,  OPERATOR_SUBTRACT, OPERATOR_MULTIPLY, OPERATOR_POWER,  OPERATOR_SIN,
        OPERATOR_COS,  OPERATOR_TAN,      OPERATOR_ATAN,     OPERATOR_ASIN,   OPERATOR_ACOS,
        OPERATOR_SQRT, OPERATOR_EXP,      OPERATOR_LN,       OPERATOR_ABS,    OPERATOR_MAX,
        OPERATOR_MIN,  OPERATOR_ATAN2};
    enum operator_kind kind = kinds[next_random(seed) % COUNT_OF(kinds)];
    expr left[2];
    expr right[2] = {{0}};
    random_pair(seed, t, depth - 1, left);
    if (operator_table[kind].operand_count == 2)
        random_pair(seed, t, depth - 1, right);
    twins[0] = expr_literally(t->value.node->pool, kind, left[0], right[0]);
    twins[1] = expr_binary(kind, left[1], right[1]);
}

static void folding_keeps_the_value(void **state) {
    const struct variable *t = new_variable(state, "t");
    uint32_t seed = 1;
    size_t compared = 0;
    for (int i = 0; i < 5000; i++) {
        expr twins[2];
        random_pair(&seed, t, 4, twins);
        double at = 0.7319;
        double wanted_value = expr_evaluate(twins[0], &at);
        if (!(fabs(wanted_value) < 1e6))
            continue;
        assert_near(expr_evaluate(twins[1], &at), wanted_value, 1e-9 * (1 + fabs(wanted_value)));
        compared++;
    }
    assert_true(compared > 2500);
}

static void derivatives_agree_with_differences(void **state) {
    const struct variable *t = new_variable(state, "t");
    uint32_t seed = 2;
    size_t compared = 0;
    for (int i = 0; i < 3000; i++) {
        expr twins[2];
        random_pair(&seed, t, 3, twins);
        double at[] = {0.7319, 0.7319 - 1e-6, 0.7319 + 1e-6};
        double slope = (expr_evaluate(twins[1], &at[2]) - expr_evaluate(twins[1], &at[1])) / 2e-6;
        double symbolic = expr_evaluate(expr_derivative(twins[1], t), at);
        if (!(fabs(slope) < 1e3 && fabs(expr_evaluate(twins[1], at)) < 1e3) || isnan(symbolic))
            continue;
        assert_near(symbolic, slope, 1e-5 * (1 + fabs(slope)));
        compared++;
    }
    assert_true(compared > 1500);
}

static void bounds_hold_every_value(void **state) {
    struct arena *arena = ((struct context *)*state)->arena;
    const struct variable *t = new_variable(state, "t");
    uint32_t seed = 3;
    size_t compared = 0;
    for (int i = 0; i < 3000; i++) {
        expr twins[2];
        random_pair(&seed, t, 3, twins);
        struct tape *tape = tape_compile(arena, &twins[1], 1, t, NULL);
        struct bounds bounds;
        tape_bound(tape, 0.11, 0.93, &bounds);
        for (int step = 0; step <= 20; step++) {
            double value = 0;
            if (!tape_run(tape, 0.11 + 0.041 * step, &value) || fabs(value) > 1e6)
                continue;
            assert_true(value >= bounds.value.low - 1e-6 && value <= bounds.value.high + 1e-6);
            compared++;
        }
    }
    assert_true(compared > 30000);
}

static void sines_agree_with_the_c_library(void **state) {
    (void)state;
    for (int step = -20000; step <= 20000; step++) {
        double degrees = step * 0.0371;
        long double radians = degrees * (acosl(-1) / 180);
        assert_near(operator_compute(OPERATOR_SIN, degrees, 0), (double)sinl(radians), 3e-15);
        assert_near(operator_compute(OPERATOR_COS, degrees, 0), (double)cosl(radians), 3e-15);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        UNIT_TEST(equal_terms_are_one_node), UNIT_TEST(constants_fold_and_like_terms_meet),
        UNIT_TEST(folding_keeps_the_value),  UNIT_TEST(derivatives_agree_with_differences),
        UNIT_TEST(bounds_hold_every_value),  UNIT_TEST(sines_agree_with_the_c_library),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
