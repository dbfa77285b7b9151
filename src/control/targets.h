/* Finds the labels and routines of a program. */
#ifndef PARTC_CONTROL_TARGETS_H
#define PARTC_CONTROL_TARGETS_H

#include "ir/statement.h"

#define NO_TARGET SIZE_MAX

struct targets;

struct targets *targets_index(struct arena *arena, const statement_list *list);
/* The nearest label in the routine of the statement at `from`. The label's number is a constant. */
size_t targets_find_label(const struct targets *targets, struct label label, size_t from,
                          enum jump_search search);
size_t targets_find_routine(const struct targets *targets, struct label label);
/* The name of a label or a routine that `name` may be a slip for; NULL if there is none. */
const char *targets_nearest(const struct targets *targets, enum statement_kind kind,
                            const char *name);

#endif
