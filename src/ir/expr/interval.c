/* The interval rule of each operator, for its value and its slope together. */
#include "ir/expr/interval.h"

#include <math.h>

#include "base/angle.h"

/* Large in place of infinite, so that zero times it is still zero. */
#define UNBOUNDED 1e100
const struct interval interval_anything = {-UNBOUNDED, UNBOUNDED};

/* Of a result: a few units in its last place, which covers the C library's functions too. */
static const double rounding_share = 1e-15;

static struct interval between(double a, double b) {
    struct interval result = a < b ? (struct interval){a, b} : (struct interval){b, a};
    return result.low >= -UNBOUNDED && result.high <= UNBOUNDED ? result : interval_anything;
}

static struct interval outward(struct interval a) {
    if (a.low == a.high)
        return a;
    return (struct interval){
        a.low <= -UNBOUNDED ? -UNBOUNDED : a.low - rounding_share * fabs(a.low),
        a.high >= UNBOUNDED ? UNBOUNDED : a.high + rounding_share * fabs(a.high)};
}

static struct interval exactly(double value) {
    return between(value, value);
}

static struct interval hull(struct interval a, struct interval b) {
    return (struct interval){a.low < b.low ? a.low : b.low, a.high > b.high ? a.high : b.high};
}

static struct interval plus(struct interval a, struct interval b) {
    return (struct interval){a.low + b.low, a.high + b.high};
}

static struct interval minus(struct interval a, struct interval b) {
    return (struct interval){a.low - b.high, a.high - b.low};
}

static struct interval scaled(struct interval a, double factor) {
    return between(a.low * factor, a.high * factor);
}

static struct interval times(struct interval a, struct interval b) {
    if (a.low == a.high)
        return scaled(b, a.low);
    return hull(scaled(a, b.low), scaled(a, b.high));
}

static bool holds_zero(struct interval a) {
    return a.low <= 0 && a.high >= 0;
}

static struct interval over(struct interval a, struct interval b) {
    return times(a, holds_zero(b) ? interval_anything : between(1 / b.low, 1 / b.high));
}

static struct interval magnitude(struct interval a) {
    struct interval ends = between(fabs(a.low), fabs(a.high));
    return holds_zero(a) ? (struct interval){0, ends.high} : ends;
}

static struct interval squared(struct interval a) {
    a = magnitude(a);
    return between(a.low * a.low, a.high * a.high);
}

static struct interval clipped(struct interval a, double low, double high) {
    return (struct interval){fmin(fmax(a.low, low), high), fmax(fmin(a.high, high), low)};
}

static struct interval monotonic(enum operator_kind kind, struct interval a) {
    return between(operator_compute(kind, a.low, 0), operator_compute(kind, a.high, 0));
}

static struct interval root(struct interval a) {
    return monotonic(OPERATOR_SQRT, clipped(a, 0, UNBOUNDED));
}

static struct interval sine(struct interval a, double phase) {
    a = outward(plus(a, exactly(phase)));
    struct interval result = clipped(monotonic(OPERATOR_SIN, a), -1, 1);
    if (floor((a.high - 90) / 360) > floor((a.low - 90) / 360))
        result.high = 1;
    if (floor((a.high + 90) / 360) > floor((a.low + 90) / 360))
        result.low = -1;
    return result;
}

static struct interval constant_power(struct interval base, double exponent) {
    if (exponent < 0)
        return over(exactly(1), constant_power(base, -exponent));
    if (exponent != floor(exponent))
        base = clipped(base, 0, UNBOUNDED);
    else if (fmod(exponent, 2) == 0)
        base = magnitude(base);
    return between(pow(base.low, exponent), pow(base.high, exponent));
}

static struct bounds chain(struct interval value, struct interval outer_slope,
                           const struct bounds *inner) {
    return (struct bounds){value, times(outer_slope, inner->slope)};
}

/* A function that is constant but for its jumps. */
static struct bounds jumping(struct interval value) {
    return (struct bounds){value, value.low == value.high ? exactly(0) : interval_anything};
}

static struct bounds bound_power(const struct bounds *a, const struct bounds *b) {
    double exponent = b->value.low;
    if (exponent == b->value.high)
        return chain(constant_power(a->value, exponent),
                     scaled(constant_power(a->value, exponent - 1), exponent), a);
    if (a->value.low <= 0 && b->value.low > 0)
        return (struct bounds){hull(constant_power(clipped(a->value, 0, UNBOUNDED), b->value.low),
                                    constant_power(clipped(a->value, 0, UNBOUNDED), b->value.high)),
                               interval_anything};
    struct bounds logarithm = bound(OPERATOR_LN, a, a);
    struct bounds product = bound(OPERATOR_MULTIPLY, &logarithm, b);
    return bound(OPERATOR_EXP, &product, &product);
}

static struct bounds bound_direction(const struct bounds *y, const struct bounds *x) {
    if (x->value.low <= 0 && holds_zero(y->value))
        return (struct bounds){{-180, 180}, interval_anything};
    struct interval value =
        hull(between(atan2(y->value.low, x->value.low), atan2(y->value.low, x->value.high)),
             between(atan2(y->value.high, x->value.low), atan2(y->value.high, x->value.high)));
    struct interval turning = minus(times(x->value, y->slope), times(y->value, x->slope));
    struct interval slope = over(turning, plus(squared(x->value), squared(y->value)));
    return (struct bounds){scaled(value, 180 / PI), scaled(slope, 180 / PI)};
}

static struct bounds bound_choice(enum operator_kind kind, const struct bounds *a,
                                  const struct bounds *b) {
    if (a->value.high <= b->value.low || b->value.high <= a->value.low)
        return (a->value.high <= b->value.low) == (kind == OPERATOR_MIN) ? *a : *b;
    return (struct bounds){between(operator_compute(kind, a->value.low, b->value.low),
                                   operator_compute(kind, a->value.high, b->value.high)),
                           hull(a->slope, b->slope)};
}

static struct bounds bound_mod(const struct bounds *a, const struct bounds *b) {
    struct bounds whole = jumping(monotonic(OPERATOR_FLOOR, over(a->value, b->value)));
    struct bounds taken = bound(OPERATOR_MULTIPLY, &whole, b);
    return bound(OPERATOR_SUBTRACT, a, &taken);
}

static struct bounds bound_truth(enum operator_kind kind, struct interval a, struct interval b) {
    bool settled = operator_is_comparison(kind)
                       ? !holds_zero(minus(a, b))
                       : (a.low == a.high || !holds_zero(a)) && (b.low == b.high || !holds_zero(b));
    return jumping(settled || (a.low == a.high && b.low == b.high)
                       ? exactly(operator_compute(kind, a.low, b.low))
                       : between(0, 1));
}

static struct bounds bound_function(enum operator_kind kind, const struct bounds *a) {
    struct interval x = a->value;
    struct interval one = exactly(1);
    struct interval value;
    switch (kind) {
    case OPERATOR_NEGATE: return chain(scaled(x, -1), exactly(-1), a);
    case OPERATOR_SIN: return chain(sine(x, 0), scaled(sine(x, 90), PI / 180), a);
    case OPERATOR_COS: return chain(sine(x, 90), scaled(sine(x, 0), -PI / 180), a);
    case OPERATOR_TAN:
        value = holds_zero(sine(x, 90)) ? interval_anything : monotonic(kind, x);
        return chain(value, scaled(plus(one, squared(value)), PI / 180), a);
    case OPERATOR_ASIN:
    case OPERATOR_ACOS:
        return chain(
            monotonic(kind, clipped(x, -1, 1)),
            over(exactly((kind == OPERATOR_ASIN ? 180 : -180) / PI), root(minus(one, squared(x)))),
            a);
    case OPERATOR_ATAN:
        return chain(monotonic(kind, x), over(exactly(180 / PI), plus(one, squared(x))), a);
    case OPERATOR_SQRT: value = root(x); return chain(value, over(exactly(0.5), value), a);
    case OPERATOR_EXP: value = monotonic(kind, x); return chain(value, value, a);
    case OPERATOR_LN: return chain(monotonic(kind, x), over(one, x), a);
    case OPERATOR_ABS:
        return chain(magnitude(x), between(x.low < 0 ? -1 : 1, x.high > 0 ? 1 : -1), a);
    case OPERATOR_NOT: return bound_truth(kind, x, exactly(0));
    default: return jumping(monotonic(kind, x));
    }
}

static struct bounds bound_nearly(enum operator_kind kind, const struct bounds *a,
                                  const struct bounds *b) {
    if (operator_table[kind].operand_count == 1)
        return bound_function(kind, a);
    struct interval quotient;
    switch (kind) {
    case OPERATOR_ADD: return (struct bounds){plus(a->value, b->value), plus(a->slope, b->slope)};
    case OPERATOR_SUBTRACT:
        return (struct bounds){minus(a->value, b->value), minus(a->slope, b->slope)};
    case OPERATOR_MULTIPLY:
        return (struct bounds){a == b ? squared(a->value) : times(a->value, b->value),
                               plus(times(a->slope, b->value), times(b->slope, a->value))};
    case OPERATOR_DIVIDE:
        quotient = over(a->value, b->value);
        return (struct bounds){quotient,
                               over(minus(a->slope, times(b->slope, quotient)), b->value)};
    case OPERATOR_POWER: return bound_power(a, b);
    case OPERATOR_ATAN2: return bound_direction(a, b);
    case OPERATOR_MIN:
    case OPERATOR_MAX: return bound_choice(kind, a, b);
    case OPERATOR_MOD: return bound_mod(a, b);
    default: break;
    }
    bool is_truth = kind >= OPERATOR_LESS && kind <= OPERATOR_OR;
    return is_truth ? bound_truth(kind, a->value, b->value) : jumping(interval_anything);
}

static bool rounds(enum operator_kind kind) {
    return (kind >= OPERATOR_ADD && kind <= OPERATOR_POWER) ||
           (kind >= OPERATOR_SIN && kind <= OPERATOR_LN);
}

struct bounds bound(enum operator_kind kind, const struct bounds *a, const struct bounds *b) {
    struct bounds result = bound_nearly(kind, a, b);
    return (struct bounds){rounds(kind) ? outward(result.value) : result.value,
                           outward(result.slope)};
}

struct interval interval_operate(enum operator_kind kind, const struct interval *a,
                                 const struct interval *b) {
    if (a->low == a->high && b->low == b->high)
        return exactly(operator_compute(kind, a->low, b->low));
    switch (kind) {
    case OPERATOR_ADD: return outward(plus(*a, *b));
    case OPERATOR_SUBTRACT: return outward(minus(*a, *b));
    case OPERATOR_MULTIPLY: return outward(a == b ? squared(*a) : times(*a, *b));
    case OPERATOR_SIN: return outward(sine(*a, 0));
    case OPERATOR_COS: return outward(sine(*a, 90));
    case OPERATOR_AND:
        return (struct interval){!holds_zero(*a) && !holds_zero(*b),
                                 magnitude(*a).high > 0 && magnitude(*b).high > 0};
    case OPERATOR_OR:
        return (struct interval){!holds_zero(*a) || !holds_zero(*b),
                                 magnitude(*a).high > 0 || magnitude(*b).high > 0};
    default: return bound(kind, &(struct bounds){.value = *a}, &(struct bounds){.value = *b}).value;
    }
}
