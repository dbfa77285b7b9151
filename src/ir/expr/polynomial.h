/* Multiplies expressions out, to let terms cancel that folding keeps apart. */
#ifndef PARTC_IR_EXPR_POLYNOMIAL_H
#define PARTC_IR_EXPR_POLYNOMIAL_H

#include "ir/expr/expr.h"

/* With sin^2 + cos^2 = 1 put in, if that leaves fewer angles or terms; else the value itself. So
 * a length or an area does not depend on how far its vectors are turned. */
expr expr_without_rotation(expr value);
/* With it, and each function's operand, multiplied out if a variable then cancels, as in (a -
 * a*u)/a. */
expr expr_without_scale(expr value);

#endif
