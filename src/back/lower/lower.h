/* What the two halves of lower_expressions share. All operands here have been lowered already. */
#ifndef PARTC_BACK_LOWER_LOWER_H
#define PARTC_BACK_LOWER_LOWER_H

#include "back/listing.h"

struct lowering {
    struct rebuild rebuild;
    const struct dialect *dialect;
    const bool *fractional; /* by variable, for those that were there before */
    const bool *uncounted;  /* the same, but trusting a part's own checks of its parameters */
    bool failed;
};

/* lower_expressions.c */
/* The operation as the control has it, or else built from others. Angles are degrees. */
expr lower_operation(struct lowering *lowering, enum operator_kind kind, expr left, expr right);
expr lower_constant(struct lowering *lowering, double number);
/* The value in a form that may be read several times. */
expr lower_hold(struct lowering *lowering, expr value);
/* The instructions between these two run only if `left` and `right` pass the test. */
void lower_if(struct lowering *lowering, expr left, enum operator_kind test, expr right);
void lower_end_if(struct lowering *lowering);
void lower_assign_if(struct lowering *lowering, expr left, enum operator_kind test, expr right,
                     expr place, expr value);
/* Reports that the control has no way to do the operation. */
expr lower_refuse(struct lowering *lowering, enum operator_kind kind);

/* functions.c */
/* By multiplying, since a power through the logarithm is never quite whole. */
expr build_whole_power(struct lowering *lowering, expr base, expr exponent);
/* A function that the control lacks. It is defined wherever the function itself is. */
expr build_function(struct lowering *lowering, enum operator_kind kind, expr left, expr right);

#endif
