/* The tables of the part language, for the evaluator and for editors. */
#ifndef PARTC_PART_OPERATIONS_H
#define PARTC_PART_OPERATIONS_H

#include "part/builder.h"

/* Ends with NULL. All but the declarations also take common_rows. */
extern const struct builtin *const operation_table[];
/* Of struct common_settings. */
extern const struct setting_row common_rows[];
/* `part`, which also takes common_rows. */
extern const struct builtin part_builtin;
/* It may stand in any block. */
extern const struct builtin require_builtin;
/* What may follow the first clause of `param` and of `for`. */
extern const struct setting_row param_rows[], loop_rows[];

#endif
