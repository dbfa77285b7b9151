/* Records the errors that checks measure, and holds them against the tolerance. */
#include "verify/part/trial.h"

#include "base/tolerance.h"

static void raise_measurement(struct trial *trial, struct operation *operation, const char *key,
                              double number) {
    const struct measurement *earlier = operation_measurement(operation, key);
    if (!earlier || number > earlier->number)
        operation_record(trial->context->arena, operation, key, number);
}

bool trial_measure_error(struct trial *trial, struct operation *operation, struct span span,
                         double error) {
    if (trial->is_nominal)
        raise_measurement(trial, operation, "max_error", error);
    raise_measurement(trial, operation, "max_error_in_range", error);
    return error <= operation->tolerance * (1 + ROUNDING_NOISE) ||
           diagnose_error(trial->context, span,
                          "the written program misses by %.4f mm here%s, and the tolerance is %g "
                          "mm; loosen the tolerance, or try --flat",
                          error, trial->when, operation->tolerance);
}
