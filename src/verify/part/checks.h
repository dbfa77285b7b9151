/* The checks that each trial must pass. */
#ifndef PARTC_VERIFY_PART_CHECKS_H
#define PARTC_VERIFY_PART_CHECKS_H

#include "verify/part/trial.h"

/* A picture runs these two again, with an observer. */
trial_check check_fidelity, check_stock;

/* In the order in which they run; ends with NULL. */
extern trial_check *const check_table[];

typedef bool visit_check(struct trial *trial, const struct visit *visit);

/* Checks the visits to one kind of operation, up to the first that fails. */
bool check_each_visit(struct trial *trial, const char *kind, visit_check *check);

#endif
