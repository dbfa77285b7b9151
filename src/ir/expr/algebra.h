/* Work on whole expressions: values, substitution and derivatives. */
#ifndef PARTC_IR_EXPR_ALGEBRA_H
#define PARTC_IR_EXPR_ALGEBRA_H

#include "ir/expr/expr.h"

/* `values` is indexed by variable. Not finite where the expression is undefined. For many
 * evaluations of one expression, a tape is quicker. */
double expr_evaluate(expr value, const double *values);
bool expr_uses(expr value, const struct variable *variable);
/* Sets used[index] for each variable that the expression reads. */
void expr_mark_variables(expr value, bool *used);
/* Whether it is a comparison, or comparisons joined by logic. */
bool expr_is_truth(expr value);
/* Whether its form alone shows that. */
bool expr_is_never_negative(expr value);
/* Whether it surely is a whole number, if the variables that are not `fractional` are. With
 * NULL, each variable says so itself. */
bool expr_is_whole(expr value, const bool *fractional);

/* Marks the variable as fractional if this assignment may make it so. True if that is news. */
bool expr_passes_fraction(const struct variable *variable, expr value, bool *fractional);

/* Rebuilds an expression from the leaves up. `rewrite` gets each node with its new operands. */
typedef expr expr_rewriter(void *data, const struct node *node, expr left, expr right);
expr expr_rewrite(expr value, expr_rewriter *rewrite, void *data);
/* The node with new operands, folded; the node itself if they are the old ones. */
expr expr_rebuild(const struct node *node, expr left, expr right);

expr expr_substitute(expr value, const struct variable *variable, expr replacement);
/* Puts numbers in place of all variables but `kept`, which may be NULL. */
expr expr_bind(expr value, const double *values, const struct variable *kept);
/* Jumps (floor, comparisons) count as flat. */
expr expr_derivative(expr value, const struct variable *variable);

#endif
