/* The table of operators, and the value of each on plain numbers. */
#include "syntax/operator.h"

#include <math.h>
#include <stddef.h>
#include <stdint.h>

#include "base/angle.h"
#include "base/message.h"

const struct operator_row operator_table[OPERATOR_COUNT] = {
    [OPERATOR_VARIABLE] = {"variable", 0, 0, NULL},
    [OPERATOR_PI] = {"pi", 0, 0, N_("pi: 3.14159...")},
    [OPERATOR_OR] = {"or", 2, 1, NULL},
    [OPERATOR_AND] = {"and", 2, 2, NULL},
    [OPERATOR_NOT] = {"not ", 1, 3, NULL},
    [OPERATOR_LESS] = {"<", 2, 4, NULL},
    [OPERATOR_LESS_EQUAL] = {"<=", 2, 4, NULL},
    [OPERATOR_GREATER] = {">", 2, 4, NULL},
    [OPERATOR_GREATER_EQUAL] = {">=", 2, 4, NULL},
    [OPERATOR_EQUAL] = {"==", 2, 4, NULL},
    [OPERATOR_NOT_EQUAL] = {"!=", 2, 4, NULL},
    [OPERATOR_ADD] = {"+", 2, 5, NULL},
    [OPERATOR_SUBTRACT] = {"-", 2, 5, NULL},
    [OPERATOR_MULTIPLY] = {"*", 2, 6, NULL},
    [OPERATOR_DIVIDE] = {"/", 2, 6, NULL},
    [OPERATOR_NEGATE] = {"-", 1, 7, NULL},
    [OPERATOR_POWER] = {"^", 2, 8, NULL},
    [OPERATOR_SIN] = {"sin", 1, 0, N_("sin(angle): sine of an angle in degrees")},
    [OPERATOR_COS] = {"cos", 1, 0, N_("cos(angle): cosine of an angle in degrees")},
    [OPERATOR_TAN] = {"tan", 1, 0, N_("tan(angle): tangent of an angle in degrees")},
    [OPERATOR_ASIN] = {"asin", 1, 0, N_("asin(x): arc sine, from -90 to 90 degrees")},
    [OPERATOR_ACOS] = {"acos", 1, 0, N_("acos(x): arc cosine, from 0 to 180 degrees")},
    [OPERATOR_ATAN] = {"atan", 1, 0, N_("atan(x): arc tangent, from -90 to 90 degrees")},
    [OPERATOR_ATAN2] = {"atan2", 2, 0, N_("atan2(y, x): direction, from -180 to 180 degrees")},
    [OPERATOR_SQRT] = {"sqrt", 1, 0, N_("sqrt(x): square root")},
    [OPERATOR_EXP] = {"exp", 1, 0, N_("exp(x): e to the power of x")},
    [OPERATOR_LN] = {"ln", 1, 0, N_("ln(x): natural logarithm")},
    [OPERATOR_ABS] = {"abs", 1, 0, N_("abs(x): x without its sign")},
    [OPERATOR_FLOOR] = {"floor", 1, 0, N_("floor(x): x rounded down")},
    [OPERATOR_CEIL] = {"ceil", 1, 0, N_("ceil(x): x rounded up")},
    [OPERATOR_ROUND] = {"round", 1, 0, N_("round(x): nearest whole number, halves away from 0")},
    [OPERATOR_MOD] = {"mod", 2, 0, N_("mod(a, b): remainder of a / b, with the sign of b")},
    [OPERATOR_MIN] = {"min", 2, 0, N_("min(a, b): the smaller")},
    [OPERATOR_MAX] = {"max", 2, 0, N_("max(a, b): the larger")},
    [OPERATOR_SIGN] = {"sign", 1, 0, NULL},
    [OPERATOR_TRUNCATE] = {"truncate", 1, 0, NULL},
    [OPERATOR_ROUND_AWAY] = {"round_away", 1, 0, NULL},
    [OPERATOR_REMAINDER] = {"remainder", 2, 0, NULL},
    [OPERATOR_XOR] = {"xor", 2, 0, NULL},
    [OPERATOR_BIT_AND] = {"bit_and", 2, 0, NULL},
    [OPERATOR_BIT_OR] = {"bit_or", 2, 0, NULL},
    [OPERATOR_BIT_XOR] = {"bit_xor", 2, 0, NULL},
    [OPERATOR_VACANT] = {"vacant", 0, 0, NULL},
    [OPERATOR_IS_SET] = {"is_set", 1, 0, NULL},
    [OPERATOR_INDIRECT] = {"indirect", 1, 0, NULL},
    [OPERATOR_ELEMENT] = {"element", 2, 0, NULL},
};

/* Taylor's series for up to an eighth of a turn, good to the last bit or so. It is quicker than the
 * C library, which a macro loop feels, and the same on every system. */
static inline double series(double square, const double terms[static 8]) {
    double fourth = square * square;
    double low = (terms[0] + square * terms[1]) + fourth * (terms[2] + square * terms[3]);
    double high = (terms[4] + square * terms[5]) + fourth * (terms[6] + square * terms[7]);
    return low + fourth * fourth * high;
}

static double small_sine(double radians) {
    static const double terms[] = {
        -1 / 6.0,        1 / 120.0,        -1 / 5040.0,          1 / 362880.0,
        -1 / 39916800.0, 1 / 6227020800.0, -1 / 1307674368000.0, 1 / 355687428096000.0};
    double square = radians * radians;
    return radians + radians * square * series(square, terms);
}

static double small_cosine(double radians) {
    static const double terms[] = {
        -1 / 2.0,       1 / 24.0,        -1 / 720.0,         1 / 40320.0,
        -1 / 3628800.0, 1 / 479001600.0, -1 / 87178291200.0, 1 / 20922789888000.0};
    double square = radians * radians;
    return 1 + square * series(square, terms);
}

/* The sine of an angle plus some quarter turns. Exact at multiples of 90 degrees, so that
 * cos(90) folds to 0 and a contour's ends meet. */
static double sine(double degrees, int quarter_turns) {
    if (!(fabs(degrees) < 1e15))
        return NAN;
    int64_t quarters = (int64_t)(degrees * (1 / 90.0) + (degrees < 0 ? -0.5 : 0.5));
    double rest = to_radians(degrees - 90 * (double)quarters);
    quarters += quarter_turns;
    double size = quarters & 1 ? small_cosine(rest) : small_sine(rest);
    return quarters & 2 ? 0 - size : size;
}

/* An overflow is an alarm on a control, even where 1/x or atan would bring it back. */
static double finite_or_undefined(double value) {
    return isfinite(value) ? value : NAN;
}

/* The C library gives 1 for an undefined base to the power of 0, and the like. */
static double power(double base, double exponent) {
    if (isnan(base) || isnan(exponent))
        return NAN;
    return finite_or_undefined(exponent == 2 ? base * base : pow(base, exponent));
}

static double bitwise(enum operator_kind kind, double left, double right) {
    if (!(fabs(left) < 9e18 && fabs(right) < 9e18))
        return NAN;
    int64_t a = (int64_t)left;
    int64_t b = (int64_t)right;
    return (double)(kind == OPERATOR_BIT_AND ? a & b : kind == OPERATOR_BIT_OR ? a | b : a ^ b);
}

static double compute_logic(enum operator_kind kind, double left, double right) {
    switch (kind) {
    case OPERATOR_LESS: return left < right;
    case OPERATOR_LESS_EQUAL: return left <= right;
    case OPERATOR_GREATER: return left > right;
    case OPERATOR_GREATER_EQUAL: return left >= right;
    case OPERATOR_EQUAL: return left == right;
    case OPERATOR_NOT_EQUAL: return left != right;
    case OPERATOR_AND: return left != 0 && right != 0;
    case OPERATOR_OR: return left != 0 || right != 0;
    case OPERATOR_XOR: return (left != 0) != (right != 0);
    case OPERATOR_NOT: return left == 0;
    case OPERATOR_SIGN: return (left > 0) - (left < 0);
    case OPERATOR_MIN: return left < right ? left : right;
    case OPERATOR_MAX: return left > right ? left : right;
    case OPERATOR_BIT_AND:
    case OPERATOR_BIT_OR:
    case OPERATOR_BIT_XOR: return bitwise(kind, left, right);
    default: return NAN;
    }
}

double operator_compute(enum operator_kind kind, double left, double right) {
    switch (kind) {
    case OPERATOR_PI: return PI;
    case OPERATOR_NEGATE: return -left;
    case OPERATOR_ADD: return left + right;
    case OPERATOR_SUBTRACT: return left - right;
    case OPERATOR_MULTIPLY: return left * right;
    case OPERATOR_DIVIDE: return right == 0 ? NAN : left / right;
    case OPERATOR_POWER: return power(left, right);
    case OPERATOR_SIN: return sine(left, 0);
    case OPERATOR_COS: return sine(left, 1);
    case OPERATOR_TAN: return operator_compute(OPERATOR_DIVIDE, sine(left, 0), sine(left, 1));
    case OPERATOR_ASIN: return to_degrees(asin(left));
    case OPERATOR_ACOS: return to_degrees(acos(left));
    case OPERATOR_ATAN: return to_degrees(atan(left));
    case OPERATOR_ATAN2: return to_degrees(atan2(left + 0.0, right + 0.0));
    case OPERATOR_SQRT: return sqrt(left);
    case OPERATOR_EXP: return finite_or_undefined(exp(left));
    case OPERATOR_LN: return left > 0 ? log(left) : NAN;
    case OPERATOR_ABS: return fabs(left);
    case OPERATOR_FLOOR: return floor(left);
    case OPERATOR_CEIL: return ceil(left);
    case OPERATOR_ROUND: return round(left);
    case OPERATOR_TRUNCATE: return trunc(left);
    case OPERATOR_ROUND_AWAY: return left < 0 ? floor(left) : ceil(left);
    case OPERATOR_MOD: return left - right * floor(left / right);
    case OPERATOR_REMAINDER: return fmod(left, right);
    /* A comparison must not turn an undefined value into a defined one. */
    default: return isnan(left) || isnan(right) ? NAN : compute_logic(kind, left, right);
    }
}
