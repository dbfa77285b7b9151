/* Interval arithmetic. Probes can miss a narrow bump, a pole or a jump; bounds cannot. */
#ifndef PARTC_IR_EXPR_INTERVAL_H
#define PARTC_IR_EXPR_INTERVAL_H

#include "syntax/operator.h"

struct interval {
    double low, high;
};

/* Bounds of a function and of its slope. A jump has an unbounded slope. */
struct bounds {
    struct interval value, slope;
};

/* `a` and `b` are the same pointer where both operands are the same term. */
struct bounds bound(enum operator_kind kind, const struct bounds *a, const struct bounds *b);

extern const struct interval interval_anything;

/* The value alone. Like `bound` it rounds outward, but what is computed of plain numbers is taken
 * as the number that it comes to. */
struct interval interval_operate(enum operator_kind kind, const struct interval *a,
                                 const struct interval *b);

#endif
