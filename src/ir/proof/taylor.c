/* The arithmetic of Taylor models. Every operation adds its own rounding to the rest. */
#include "ir/proof/taylor.h"

#include <math.h>
#include <string.h>

#include "base/angle.h"

/* A bound of what a sum of products loses, as a share of their sizes. */
static const double rounding_share = 4e-15;

size_t taylor_order(size_t dimensions, size_t wanted) {
    size_t order = 1;
    for (size_t count = dimensions + 1; order < wanted; order++) {
        count = count * (dimensions + order + 1) / (order + 1);
        if (count > MOST_MONOMIALS)
            break;
    }
    return order;
}

/* Each monomial is an earlier one times a coordinate that comes no sooner than its last. */
static void list_monomials(struct taylor_basis *basis) {
    size_t last[MOST_MONOMIALS] = {0};
    basis->count = basis->up_to[0] = 1;
    for (size_t degree = 1, first = 0; degree <= basis->order; degree++) {
        for (; first < basis->up_to[degree - 1]; first++) {
            for (size_t i = last[first]; i < basis->dimensions; i++) {
                memcpy(basis->exponents[basis->count], basis->exponents[first], MOST_DIMENSIONS);
                basis->exponents[basis->count][i]++;
                basis->degree[basis->count] = (uint8_t)degree;
                last[basis->count++] = i;
            }
        }
        basis->up_to[degree] = basis->count;
    }
}

const struct taylor_basis *taylor_basis(struct arena *arena, size_t dimensions, size_t order) {
    struct taylor_basis *basis = NEW(arena, struct taylor_basis);
    basis->dimensions = dimensions;
    basis->order = order;
    list_monomials(basis);
    for (size_t i = 0; i < basis->count; i++) {
        basis->is_even[i] = true;
        for (size_t d = 0; d < dimensions; d++)
            basis->is_even[i] &= basis->exponents[i][d] % 2 == 0;
        for (size_t k = 0; k < basis->up_to[order - basis->degree[i]]; k++, basis->products++) {
            uint8_t sum[MOST_DIMENSIONS];
            for (size_t d = 0; d < dimensions; d++)
                sum[d] = (uint8_t)(basis->exponents[i][d] + basis->exponents[k][d]);
            while (memcmp(basis->exponents[basis->product[i][k]], sum, dimensions) != 0)
                basis->product[i][k]++;
        }
    }
    return basis;
}

void taylor_within(const struct taylor_basis *basis, struct interval bounds,
                   struct taylor *result) {
    memset(result->factors, 0, basis->count * sizeof *result->factors);
    result->factors[0] = (bounds.low + bounds.high) / 2;
    result->rest = (bounds.high - bounds.low) / 2;
    if (result->rest > 0)
        result->rest += rounding_share * (result->rest + fabs(result->factors[0]));
}

void taylor_combine(const struct taylor_basis *basis, double x, const struct taylor *a, double y,
                    const struct taylor *b, struct taylor *result) {
    double size = 0;
    for (size_t i = 0; i < basis->count; i++) {
        double first = x * a->factors[i];
        double second = y * b->factors[i];
        size += fabs(first) + fabs(second);
        result->factors[i] = first + second;
    }
    result->rest = fabs(x) * a->rest + fabs(y) * b->rest;
    result->rest += rounding_share / 8 * (size + result->rest);
}

/* The greatest of linear * x + square * x^2. */
static double parabola_top(double linear, double square) {
    return fabs(linear) < -2 * square ? linear * linear / (-4 * square) : fabs(linear) + square;
}

struct interval taylor_bounds(const struct taylor_basis *basis, const struct taylor *model) {
    double down = model->rest;
    double up = model->rest;
    for (size_t i = basis->order > 1 ? basis->up_to[1] : 1, d = 1; i < basis->count; i++) {
        double factor = model->factors[i];
        if (basis->is_even[i] && basis->degree[i] == 2) {
            up += parabola_top(model->factors[d], factor);
            down += parabola_top(model->factors[d++], -factor);
        } else {
            up += factor > 0 || !basis->is_even[i] ? fabs(factor) : 0;
            down += factor < 0 || !basis->is_even[i] ? fabs(factor) : 0;
        }
    }
    double lost = rounding_share * (up + down + fabs(model->factors[0]));
    return (struct interval){model->factors[0] - down - lost, model->factors[0] + up + lost};
}

/* The result may be either operand. */
static void multiply(const struct taylor_basis *basis, const struct taylor *a,
                     const struct taylor *b, struct taylor *result) {
    double factors[MOST_MONOMIALS];
    double beyond[HIGHEST_ORDER + 2] = {0}; /* the size of b's terms from each degree on */
    memset(factors, 0, basis->count * sizeof *factors);
    for (size_t i = 0; i < basis->count; i++)
        beyond[basis->degree[i]] += fabs(b->factors[i]);
    for (size_t degree = basis->order; degree-- > 0;)
        beyond[degree] += beyond[degree + 1];
    double size = 0;
    double dropped = 0;
    for (size_t i = 0; i < basis->count; i++) {
        double factor = a->factors[i];
        if (factor == 0)
            continue;
        size_t room = basis->order - basis->degree[i];
        const uint8_t *product = basis->product[i];
        for (size_t k = 0, count = basis->up_to[room]; k < count; k++)
            factors[product[k]] += factor * b->factors[k];
        size += fabs(factor);
        dropped += fabs(factor) * beyond[room + 1];
    }
    double rest = dropped + a->rest * (beyond[0] + b->rest) + b->rest * size;
    result->rest = rest + rounding_share * (size * beyond[0] + rest);
    memcpy(result->factors, factors, basis->count * sizeof *factors);
}

/* A function about the middle of its operand. `next` bounds the term after the last, anywhere. */
struct series {
    double terms[HIGHEST_ORDER + 1];
    double next;
};

static int apply(const struct taylor_basis *basis, const struct series *series,
                 struct taylor_operand operand, struct taylor *result) {
    double middle = operand.model->factors[0];
    double reach = fmax(operand.bounds.high - middle, middle - operand.bounds.low);
    struct taylor offset = {0};
    taylor_combine(basis, 1, operand.model, 0, operand.model, &offset);
    offset.factors[0] = 0;
    double last = series->terms[basis->order];
    taylor_within(basis, (struct interval){last, last}, result);
    for (size_t k = basis->order; k-- > 0;) {
        multiply(basis, result, &offset, result);
        result->factors[0] += series->terms[k];
        result->rest += rounding_share * fabs(series->terms[k]);
    }
    result->rest += series->next * pow(reach, (double)basis->order + 1);
    return isfinite(result->rest) ? (int)basis->order : -1;
}

/* The series of x^exponent, or with an exponent of 0 that of the logarithm. */
static int power(const struct taylor_basis *basis, struct taylor_operand base, double exponent,
                 struct taylor *result) {
    double middle = base.model->factors[0];
    double low = fmin(base.bounds.low, middle);
    double high = fmax(base.bounds.high, middle);
    bool is_whole = exponent == floor(exponent) && exponent != 0;
    if (!(low > 0 || (is_whole && (high < 0 || exponent > 0))))
        return -1;
    struct series series = {{exponent == 0 ? log(middle) : pow(middle, exponent)}, 0};
    double binomial = 1;
    for (size_t k = 1; k <= basis->order + 1; k++) {
        double lowered = exponent - (double)k;
        binomial *= (k == 1 && exponent == 0 ? 1 : lowered + 1) / (double)k;
        if (binomial != 0 && k <= basis->order)
            series.terms[k] = binomial * pow(middle, lowered);
        else if (binomial != 0)
            series.next = fabs(binomial) * fmax(pow(fabs(low), lowered), pow(fabs(high), lowered));
    }
    return apply(basis, &series, base, result);
}

static int wave(const struct taylor_basis *basis, struct taylor_operand angle, size_t quarters,
                struct taylor *result) {
    double sine = operator_compute(OPERATOR_SIN, angle.model->factors[0], 0);
    double cosine = operator_compute(OPERATOR_COS, angle.model->factors[0], 0);
    const double turns[] = {sine, cosine, -sine, -cosine};
    struct series series = {.next = 1};
    for (size_t k = 0; k <= basis->order; k++) {
        series.terms[k] = series.next * turns[(k + quarters) % 4];
        series.next *= to_radians(1) / (double)(k + 1);
    }
    return apply(basis, &series, angle, result);
}

static int exponential(const struct taylor_basis *basis, struct taylor_operand operand,
                       struct taylor *result) {
    double middle = operand.model->factors[0];
    struct series series = {.next = 1};
    for (size_t k = 0; k <= basis->order; k++) {
        series.terms[k] = series.next * exp(middle);
        series.next /= (double)(k + 1);
    }
    series.next *= exp(fmax(operand.bounds.high, middle));
    return apply(basis, &series, operand, result);
}

static struct taylor_operand operand_of(const struct taylor_basis *basis,
                                        const struct taylor *model) {
    return (struct taylor_operand){model, taylor_bounds(basis, model)};
}

static int divide(const struct taylor_basis *basis, const struct taylor *above,
                  struct taylor_operand below, struct taylor *result) {
    struct taylor inverse = {0};
    int cost = power(basis, below, -1, &inverse);
    if (cost >= 0)
        multiply(basis, above, &inverse, result);
    return cost;
}

/* Turned so that its middle lies along the first axis, a direction is the arc tangent of a small
 * number. The caller keeps away from the jump at half a turn. */
static int direction(const struct taylor_basis *basis, const struct taylor *y,
                     const struct taylor *x, struct taylor *result) {
    struct taylor across = {0};
    struct taylor along = {0};
    double angle = atan2(y->factors[0], x->factors[0]);
    taylor_combine(basis, x->factors[0], y, -y->factors[0], x, &across);
    taylor_combine(basis, x->factors[0], x, y->factors[0], y, &along);
    if (divide(basis, &across, operand_of(basis, &along), &across) < 0)
        return -1;
    across.rest += fabs(across.factors[0]);
    across.factors[0] = 0;
    struct series series = {{to_degrees(angle)}, to_degrees(1) / (double)(basis->order + 1)};
    for (size_t k = 1; k <= basis->order; k += 2)
        series.terms[k] = to_degrees(k % 4 == 1 ? 1 : -1) / (double)k;
    return apply(basis, &series, operand_of(basis, &across), result) < 0 ? -1
                                                                         : 2 * (int)basis->order;
}

static int inverse_wave(const struct taylor_basis *basis, enum operator_kind operation,
                        const struct taylor *value, struct taylor *result) {
    struct taylor square = {0};
    struct taylor other = {0};
    taylor_within(basis, (struct interval){1, 1}, &other);
    if (operation == OPERATOR_ATAN)
        return direction(basis, value, &other, result);
    multiply(basis, value, value, &square);
    taylor_combine(basis, 1, &other, -1, &square, &square);
    if (power(basis, operand_of(basis, &square), 0.5, &other) < 0)
        return -1;
    return operation == OPERATOR_ASIN ? direction(basis, value, &other, result)
                                      : direction(basis, &other, value, result);
}

static int general_power(const struct taylor_basis *basis, struct taylor_operand base,
                         struct taylor_operand exponent, struct taylor *result) {
    struct taylor logarithm = {0};
    if (exponent.bounds.low == exponent.bounds.high)
        return exponent.bounds.low == 0 ? -1 : power(basis, base, exponent.bounds.low, result);
    if (power(basis, base, 0, &logarithm) < 0)
        return -1;
    multiply(basis, &logarithm, exponent.model, &logarithm);
    return exponential(basis, operand_of(basis, &logarithm), result);
}

static int tangent(const struct taylor_basis *basis, struct taylor_operand angle,
                   struct taylor *result) {
    struct taylor sine = {0};
    struct taylor cosine = {0};
    if (wave(basis, angle, 0, &sine) < 0 || wave(basis, angle, 1, &cosine) < 0)
        return -1;
    return divide(basis, &sine, operand_of(basis, &cosine), result);
}

/* Most products and quotients are by a number. */
static int product(const struct taylor_basis *basis, struct taylor_operand a,
                   struct taylor_operand b, struct taylor *result) {
    if (a.bounds.low == a.bounds.high)
        taylor_combine(basis, a.bounds.low, b.model, 0, b.model, result);
    else if (b.bounds.low == b.bounds.high)
        taylor_combine(basis, b.bounds.low, a.model, 0, a.model, result);
    else
        multiply(basis, a.model, b.model, result);
    return a.bounds.low != a.bounds.high && b.bounds.low != b.bounds.high;
}

int taylor_operate(const struct taylor_basis *basis, enum operator_kind operation,
                   struct taylor_operand left, struct taylor_operand right, struct taylor *result) {
    switch (operation) {
    case OPERATOR_NEGATE: taylor_combine(basis, -1, left.model, 0, left.model, result); return 0;
    case OPERATOR_ADD: taylor_combine(basis, 1, left.model, 1, right.model, result); return 0;
    case OPERATOR_SUBTRACT: taylor_combine(basis, 1, left.model, -1, right.model, result); return 0;
    case OPERATOR_MULTIPLY: return product(basis, left, right, result);
    case OPERATOR_DIVIDE:
        if (right.bounds.low != right.bounds.high || right.bounds.low == 0)
            return divide(basis, left.model, right, result);
        taylor_combine(basis, 1 / right.bounds.low, left.model, 0, left.model, result);
        return 0;
    case OPERATOR_POWER: return general_power(basis, left, right, result);
    case OPERATOR_SQRT: return power(basis, left, 0.5, result);
    case OPERATOR_LN: return power(basis, left, 0, result);
    case OPERATOR_EXP: return exponential(basis, left, result);
    case OPERATOR_SIN: return wave(basis, left, 0, result);
    case OPERATOR_COS: return wave(basis, left, 1, result);
    case OPERATOR_TAN: return tangent(basis, left, result);
    case OPERATOR_ASIN:
    case OPERATOR_ACOS:
    case OPERATOR_ATAN: return inverse_wave(basis, operation, left.model, result);
    case OPERATOR_ATAN2:
        if (right.bounds.low <= 0 && left.bounds.low <= 0 && left.bounds.high >= 0)
            return -1;
        return direction(basis, left.model, right.model, result);
    default: return -1;
    }
}
