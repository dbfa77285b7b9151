/* A plain formula for a quantity that is known only in numbers, at some settings of the parameters.
 * It is a proposal: whoever writes it into a program must prove it, or allow for its error. */
#ifndef PARTC_IR_REGRESSION_H
#define PARTC_IR_REGRESSION_H

#include "ir/program.h"

struct observation {
    const double *values; /* by variable */
    double quantity;
};

struct regression {
    expr sum;               /* of multiples of the parameters that have a range */
    double least_sum;       /* over those ranges */
    double lowest, highest; /* of the quantity less the sum, among the observations */
};

/* By least squares. A parameter whose whole range changes no more than `negligible` is left out. */
struct regression regress(struct arena *arena, const struct program *program,
                          const struct observation *observations, size_t count, double negligible);

#endif
