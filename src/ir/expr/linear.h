/* Sums in which variables cancel. */
#ifndef PARTC_IR_EXPR_LINEAR_H
#define PARTC_IR_EXPR_LINEAR_H

#include "ir/expr/expr.h"

/* The constant that is left if the variables cancel, as in [#1+4]-[#1-2]; else the value. */
expr expr_cancelled(expr value);

#endif
