/* Runs the assignments, branches and loops of a generated program at build time. */
#ifndef PARTC_IR_WALK_H
#define PARTC_IR_WALK_H

#include "ir/program.h"

/* Gets every other statement as it is reached, with the variables' values. False stops the walk. */
typedef bool walk_visitor(void *data, const struct statement *statement, const double *values);

/* `values` has room for all of the pool's variables. A parameter that is not NaN there keeps its
 * value, as if the operator had edited it. The walk ends at an alarm or the program's end. */
bool walk_statements(struct context *context, const statement_list *list, double *values,
                     walk_visitor *visit, void *data);
/* Values for walk_statements: the sample's parameters, and NaN for the rest. */
double *walk_values(struct arena *arena, const struct program *program, struct sample sample);
/* A copy of the statement with numbers for all variables but a curve's own. */
void walk_bind(const struct statement *statement, const double *values, struct statement *copy,
               union statement_details *details);

#endif
