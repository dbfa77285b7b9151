/* One parameter at a time takes what it can explain, round after round: Gauss and Seidel's way. */
#include "ir/regression.h"

#include <math.h>

#include "base/tolerance.h"
#include "ir/expr/algebra.h"

enum { ROUNDS = 30, SLOPE_DIGITS = 3 };

/* Takes out of `rest` what the variable explains, and returns its slope. */
static double explain(const struct observation *observations, size_t count, size_t variable,
                      double *rest) {
    double mean = 0;
    double product = 0;
    double squares = 0;
    for (size_t i = 0; i < count; i++)
        mean += observations[i].values[variable] / (double)count;
    for (size_t i = 0; i < count; i++) {
        product += (observations[i].values[variable] - mean) * rest[i];
        squares += pow(observations[i].values[variable] - mean, 2);
    }
    double slope = squares > ROUNDING_NOISE ? product / squares : 0;
    for (size_t i = 0; i < count; i++)
        rest[i] -= slope * observations[i].values[variable];
    return slope;
}

struct regression regress(struct arena *arena, const struct program *program,
                          const struct observation *observations, size_t count, double negligible) {
    const struct parameter *parameters = program->parameters.items;
    double *rest = NEW_ARRAY(arena, double, count);
    double *slopes = NEW_ARRAY(arena, double, program->parameters.count);
    for (size_t i = 0; i < count; i++)
        rest[i] = observations[i].quantity;
    for (int round = 0; round < ROUNDS; round++)
        for (size_t k = 0; k < program->parameters.count; k++)
            slopes[k] += explain(observations, count, parameters[k].variable->index, rest);
    struct regression fit = {.lowest = INFINITY, .highest = -INFINITY};
    for (size_t k = 0; k < program->parameters.count; k++) {
        if (!parameters[k].has_range ||
            !(fabs(slopes[k]) * (parameters[k].high - parameters[k].low) > negligible))
            continue;
        double unit = pow(10, SLOPE_DIGITS - 1 - floor(log10(fabs(slopes[k]))));
        double slope = round(slopes[k] * unit) / unit;
        fit.sum = expr_add(fit.sum, expr_scale(parameters[k].variable->value, slope));
        fit.least_sum += fmin(slope * parameters[k].low, slope * parameters[k].high);
    }
    for (size_t i = 0; i < count; i++) {
        double left = observations[i].quantity - expr_evaluate(fit.sum, observations[i].values);
        fit.lowest = fmin(fit.lowest, left);
        fit.highest = fmax(fit.highest, left);
    }
    return fit;
}
