/* Several expressions of one free variable, compiled for quick evaluation. Shared terms are
 * computed once, and terms without the free variable are computed beforehand. */
#ifndef PARTC_IR_EXPR_TAPE_H
#define PARTC_IR_EXPR_TAPE_H

#include "ir/expr/expr.h"
#include "ir/expr/interval.h"

struct tape;

/* All other variables take their `values` now. `values` may be NULL if there are none. */
struct tape *tape_compile(struct arena *arena, const expr *outputs, size_t count,
                          const struct variable *free_variable, const double *values);
/* Fills results[0..count). Returns whether all of them are finite. */
bool tape_run(struct tape *tape, double at, double *results);
/* Bounds each output, and its slope, over all of the free variable's values from `low` to `high`.
 */
void tape_bound(struct tape *tape, double low, double high, struct bounds *results);

#endif
