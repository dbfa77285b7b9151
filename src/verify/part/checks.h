/* The checks that each trial must pass. */
#ifndef PARTC_VERIFY_PART_CHECKS_H
#define PARTC_VERIFY_PART_CHECKS_H

#include "sim/stock/lathe.h"
#include "verify/part/trial.h"

/* Runs them all. False after an error, as is each of them. */
bool check_trial(struct trial *trial);

/* Of the whole trial. A picture runs these two again, with an observer. */
bool check_fidelity(struct trial *trial);
bool check_stock(struct trial *trial);
bool check_leads(struct trial *trial);

/* The tool of a visit to an operation that has a lathe's design. */
struct lathe_tool visit_lathe_tool(const struct visit *visit);

typedef bool visit_check(struct trial *trial, const struct visit *visit);
visit_check check_turn, check_mill, check_helical, check_flute, check_wall;

#endif
