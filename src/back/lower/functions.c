/* Builds the functions that a control lacks from those that it has. No formula here divides by
 * zero or takes the root of a negative number where the function itself has a value. */
#include <math.h>

#include "back/gcode/syntax.h"
#include "back/lower/lower.h"
#include "base/angle.h"

enum {
    LARGEST_MULTIPLIED_POWER = 1024,
    LN_ROOTS = 8,      /* error below 1e-7 from 1e-12 to 1e12, and below 1e-11 from 0.001 to 1000 */
    EXP_SQUARINGS = 10 /* relative error below 1e-8 from -20 to 20 */
};

static const expr zero = {NULL, 0};
static const expr one = {NULL, 1};

static bool has(const struct lowering *lowering, enum operator_kind kind) {
    return operator_text(lowering->dialect, kind);
}

static expr call(struct lowering *lowering, enum operator_kind kind, expr operand) {
    return lower_operation(lowering, kind, operand, zero);
}

static expr add(struct lowering *lowering, expr a, expr b) {
    return lower_operation(lowering, OPERATOR_ADD, a, b);
}

static expr subtract(struct lowering *lowering, expr a, expr b) {
    return lower_operation(lowering, OPERATOR_SUBTRACT, a, b);
}

static expr multiply(struct lowering *lowering, expr a, expr b) {
    return lower_operation(lowering, OPERATOR_MULTIPLY, a, b);
}

static expr divide(struct lowering *lowering, expr a, expr b) {
    return lower_operation(lowering, OPERATOR_DIVIDE, a, b);
}

static expr new_variable(struct lowering *lowering, expr value) {
    return rebuild_temporary(&lowering->rebuild, value);
}

static void assign(struct lowering *lowering, expr place, expr value) {
    rebuild_assign(&lowering->rebuild, place, value);
}

/* The size, negated if x is negative. x must be held. */
static expr with_sign_of(struct lowering *lowering, expr x, expr size) {
    if (has(lowering, OPERATOR_SIGN))
        return multiply(lowering, call(lowering, OPERATOR_SIGN, x), size);
    if (lowering->dialect->arithmetic.comparison_values) {
        expr is_negative = lower_operation(lowering, OPERATOR_LESS, x, zero);
        return multiply(lowering, size,
                        subtract(lowering, one, multiply(lowering, expr_number(2), is_negative)));
    }
    expr result = new_variable(lowering, size);
    lower_assign_if(lowering, x, OPERATOR_LESS, zero, result,
                    call(lowering, OPERATOR_NEGATE, result));
    return result;
}

static expr build_sign(struct lowering *lowering, expr x) {
    x = lower_hold(lowering, x);
    if (lowering->dialect->arithmetic.comparison_values)
        return subtract(lowering, lower_operation(lowering, OPERATOR_GREATER, x, zero),
                        lower_operation(lowering, OPERATOR_LESS, x, zero));
    expr sign = new_variable(lowering, zero);
    lower_assign_if(lowering, x, OPERATOR_GREATER, zero, sign, one);
    lower_assign_if(lowering, x, OPERATOR_LESS, zero, sign, expr_number(-1));
    return sign;
}

static expr build_choice(struct lowering *lowering, enum operator_kind wins, expr a, expr b) {
    if (expr_is_leaf(a) && !expr_is_leaf(b))
        return build_choice(lowering, wins, b, a);
    b = lower_hold(lowering, b);
    expr result = new_variable(lowering, a);
    lower_assign_if(lowering, result, wins == OPERATOR_MIN ? OPERATOR_GREATER : OPERATOR_LESS, b,
                    result, b);
    return result;
}

/* FLOOR or CEIL, from the whole part. */
static expr build_bound(struct lowering *lowering, enum operator_kind kind, expr x) {
    bool down = kind == OPERATOR_FLOOR;
    if (!has(lowering, OPERATOR_TRUNCATE))
        return !down && has(lowering, OPERATOR_FLOOR)
                   ? call(lowering, OPERATOR_NEGATE,
                          call(lowering, OPERATOR_FLOOR, call(lowering, OPERATOR_NEGATE, x)))
                   : lower_refuse(lowering, kind);
    if (down && expr_is_never_negative(x))
        return call(lowering, OPERATOR_TRUNCATE, x);
    x = lower_hold(lowering, x);
    expr whole = new_variable(lowering, call(lowering, OPERATOR_TRUNCATE, x));
    lower_assign_if(lowering, whole, down ? OPERATOR_GREATER : OPERATOR_LESS, x, whole,
                    lower_operation(lowering, down ? OPERATOR_SUBTRACT : OPERATOR_ADD, whole, one));
    return whole;
}

/* TRUNCATE, ROUND or ROUND_AWAY, which treat both signs alike. */
static expr build_rounding(struct lowering *lowering, enum operator_kind kind, expr x) {
    bool needs_sign = !expr_is_never_negative(x);
    x = needs_sign ? lower_hold(lowering, x) : x;
    expr size = needs_sign ? call(lowering, OPERATOR_ABS, x) : x;
    if (kind == OPERATOR_ROUND)
        size = add(lowering, size, expr_number(0.5));
    size = call(lowering, kind == OPERATOR_ROUND_AWAY ? OPERATOR_CEIL : OPERATOR_FLOOR, size);
    return needs_sign ? with_sign_of(lowering, x, size) : size;
}

static expr build_rest(struct lowering *lowering, enum operator_kind rounding, expr a, expr b) {
    a = lower_hold(lowering, a);
    b = lower_hold(lowering, b);
    return subtract(lowering, a,
                    multiply(lowering, b, call(lowering, rounding, divide(lowering, a, b))));
}

/* ln x = 2^n ln y, where y, the 2^n-th root of x, is near 1; and ln y = 2 artanh((y-1)/(y+1)). */
static expr build_ln(struct lowering *lowering, expr x) {
    for (int i = 0; i < LN_ROOTS; i++)
        x = call(lowering, OPERATOR_SQRT, x);
    x = lower_hold(lowering, x);
    expr z =
        new_variable(lowering, divide(lowering, subtract(lowering, x, one), add(lowering, x, one)));
    expr square = new_variable(lowering, multiply(lowering, z, z));
    expr tail = add(lowering, expr_number(5), multiply(lowering, expr_number(3), square));
    expr series =
        add(lowering, one, divide(lowering, multiply(lowering, square, tail), expr_number(15)));
    return multiply(lowering, multiply(lowering, expr_number(2 << LN_ROOTS), z), series);
}

/* The Pade approximant (12 + 6y + y^2) / (12 - 6y + y^2) of a small y, squared over and over. */
static expr build_exp(struct lowering *lowering, expr x) {
    expr y = new_variable(lowering, divide(lowering, x, expr_number(1 << EXP_SQUARINGS)));
    expr even = new_variable(lowering, add(lowering, multiply(lowering, y, y), expr_number(12)));
    assign(lowering, y, multiply(lowering, expr_number(6), y));
    assign(lowering, y, divide(lowering, add(lowering, even, y), subtract(lowering, even, y)));
    for (int i = 0; i < EXP_SQUARINGS; i++)
        assign(lowering, y, multiply(lowering, y, y));
    return y;
}

static expr whole_power(struct lowering *lowering, expr base, long exponent) {
    if (exponent < 2)
        return exponent ? base : one;
    if (exponent % 2)
        return multiply(lowering, whole_power(lowering, base, exponent - 1), base);
    expr half = lower_hold(lowering, whole_power(lowering, base, exponent / 2));
    return multiply(lowering, half, half);
}

/* A whole exponent, or one with a half in it. */
static expr multiplied_power(struct lowering *lowering, expr base, double exponent) {
    long whole = (long)fabs(exponent);
    base = whole ? lower_hold(lowering, base) : base;
    expr power = whole_power(lowering, base, whole);
    if ((double)whole != fabs(exponent)) {
        expr root = call(lowering, OPERATOR_SQRT, base);
        power = whole ? multiply(lowering, power, root) : root;
    }
    return exponent < 0 ? divide(lowering, one, power) : power;
}

expr build_whole_power(struct lowering *lowering, expr base, expr exponent) {
    base = lower_hold(lowering, base);
    exponent = lower_hold(lowering, exponent);
    expr power = new_variable(lowering, one);
    expr left = new_variable(lowering, call(lowering, OPERATOR_ABS, exponent));
    expr goes_on = expr_literally(left.node->pool, OPERATOR_GREATER, left, zero);
    rebuild_add(&lowering->rebuild,
                (struct instruction){.kind = INSTRUCTION_WHILE, .value = goes_on});
    assign(lowering, power, multiply(lowering, power, base));
    assign(lowering, left, subtract(lowering, left, one));
    rebuild_add(&lowering->rebuild, (struct instruction){.kind = INSTRUCTION_END_WHILE});
    lower_assign_if(lowering, exponent, OPERATOR_LESS, zero, power, divide(lowering, one, power));
    return power;
}

/* A negative base has a whole exponent, whose parity the cosine tells. */
static expr build_power(struct lowering *lowering, expr base, expr exponent) {
    if (!exponent.node && fabs(exponent.number) <= LARGEST_MULTIPLIED_POWER &&
        2 * exponent.number == floor(2 * exponent.number))
        return multiplied_power(lowering, base, exponent.number);
    if (!base.node && base.number > 0)
        return call(lowering, OPERATOR_EXP,
                    multiply(lowering, lower_constant(lowering, log(base.number)), exponent));
    bool may_be_negative = (exponent.node || exponent.number == floor(exponent.number)) &&
                           !expr_is_never_negative(base);
    base = lower_hold(lowering, base);
    exponent = lower_hold(lowering, exponent);
    expr power = new_variable(lowering, zero);
    expr size = may_be_negative ? lower_hold(lowering, call(lowering, OPERATOR_ABS, base)) : base;
    lower_if(lowering, size, OPERATOR_GREATER, zero);
    expr logarithm = multiply(lowering, exponent, call(lowering, OPERATOR_LN, size));
    assign(lowering, power, call(lowering, OPERATOR_EXP, logarithm));
    lower_end_if(lowering);
    if (may_be_negative) {
        expr parity = call(lowering, OPERATOR_COS, multiply(lowering, exponent, expr_number(180)));
        lower_assign_if(lowering, base, OPERATOR_LESS, zero, power,
                        multiply(lowering, power, parity));
    }
    if (exponent.node)
        lower_assign_if(lowering, exponent, OPERATOR_EQUAL, zero, power, one);
    return power;
}

/* The first guess is within 4.1 degrees. Each turn adds the tangent of what is missing, which
 * cubes the error: after two it is below 1e-10 degrees. */
static expr build_atan(struct lowering *lowering, expr x) {
    if (has(lowering, OPERATOR_ATAN2))
        return lower_operation(lowering, OPERATOR_ATAN2, x, one);
    x = lower_hold(lowering, x);
    expr angle =
        new_variable(lowering, divide(lowering, multiply(lowering, expr_number(90), x),
                                      add(lowering, one, call(lowering, OPERATOR_ABS, x))));
    for (int turn = 0; turn < 2; turn++) {
        expr sine = new_variable(lowering, call(lowering, OPERATOR_SIN, angle));
        expr cosine = new_variable(lowering, call(lowering, OPERATOR_COS, angle));
        expr missing = divide(lowering, subtract(lowering, multiply(lowering, x, cosine), sine),
                              add(lowering, cosine, multiply(lowering, x, sine)));
        assign(lowering, angle,
               add(lowering, angle, multiply(lowering, missing, expr_number(180 / PI))));
    }
    return angle;
}

/* Twice the half angle, in the right half plane; then mirrored if x is negative. */
static expr build_atan2(struct lowering *lowering, expr y, expr x) {
    y = lower_hold(lowering, y);
    x = lower_hold(lowering, x);
    expr squares = add(lowering, multiply(lowering, x, x), multiply(lowering, y, y));
    expr radius = call(lowering, OPERATOR_SQRT, squares);
    expr angle = new_variable(lowering, add(lowering, radius, call(lowering, OPERATOR_ABS, x)));
    lower_if(lowering, angle, OPERATOR_GREATER, zero);
    expr half = call(lowering, OPERATOR_ATAN, divide(lowering, y, angle));
    assign(lowering, angle, multiply(lowering, half, expr_number(2)));
    lower_end_if(lowering);
    if (expr_is_never_negative(x))
        return angle;
    lower_assign_if(lowering, x, OPERATOR_LESS, zero, angle,
                    subtract(lowering, expr_number(180), angle));
    lower_assign_if(lowering, angle, OPERATOR_GREATER, expr_number(180), angle,
                    subtract(lowering, angle, expr_number(360)));
    return angle;
}

static expr build_asin(struct lowering *lowering, expr x) {
    if (has(lowering, OPERATOR_ACOS))
        return subtract(lowering, expr_number(90), call(lowering, OPERATOR_ACOS, x));
    x = lower_hold(lowering, x);
    expr cosine = call(lowering, OPERATOR_SQRT, subtract(lowering, one, multiply(lowering, x, x)));
    expr half = call(lowering, OPERATOR_ATAN, divide(lowering, x, add(lowering, one, cosine)));
    return multiply(lowering, half, expr_number(2));
}

static expr build_tan(struct lowering *lowering, expr x) {
    x = lower_hold(lowering, x);
    return divide(lowering, call(lowering, OPERATOR_SIN, x), call(lowering, OPERATOR_COS, x));
}

expr build_function(struct lowering *lowering, enum operator_kind kind, expr left, expr right) {
    switch (kind) {
    case OPERATOR_POWER: return build_power(lowering, left, right);
    case OPERATOR_TAN: return build_tan(lowering, left);
    case OPERATOR_ASIN: return build_asin(lowering, left);
    case OPERATOR_ACOS:
        return subtract(lowering, expr_number(90), call(lowering, OPERATOR_ASIN, left));
    case OPERATOR_ATAN: return build_atan(lowering, left);
    case OPERATOR_ATAN2: return build_atan2(lowering, left, right);
    case OPERATOR_EXP: return build_exp(lowering, left);
    case OPERATOR_LN: return build_ln(lowering, left);
    case OPERATOR_ABS: left = lower_hold(lowering, left); return with_sign_of(lowering, left, left);
    case OPERATOR_FLOOR:
    case OPERATOR_CEIL: return build_bound(lowering, kind, left);
    case OPERATOR_ROUND:
    case OPERATOR_TRUNCATE:
    case OPERATOR_ROUND_AWAY: return build_rounding(lowering, kind, left);
    case OPERATOR_MOD: return build_rest(lowering, OPERATOR_FLOOR, left, right);
    case OPERATOR_REMAINDER: return build_rest(lowering, OPERATOR_TRUNCATE, left, right);
    case OPERATOR_MIN:
    case OPERATOR_MAX: return build_choice(lowering, kind, left, right);
    case OPERATOR_SIGN: return build_sign(lowering, left);
    default: return lower_refuse(lowering, kind);
    }
}
