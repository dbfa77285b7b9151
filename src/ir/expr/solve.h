/* Solves an equation in which the unknown stands once, by undoing one operation after another. */
#ifndef PARTC_IR_EXPR_SOLVE_H
#define PARTC_IR_EXPR_SOLVE_H

#include "ir/expr/expr.h"

struct solution {
    expr value;     /* not finite if there is no such formula */
    expr condition; /* under which it is on the branch of the guess, and divides by no zero */
    bool has_arc_function;
};

/* For `side` = `target`. Of several solutions it gives the one on whose branch `guess` lies, for
 * these `values` of the other variables. */
struct solution expr_solve(expr side, expr target, const struct variable *unknown, expr guess,
                           const double *values);

#endif
