/* The checks that each trial must pass. */
#ifndef PARTC_VERIFY_PART_CHECKS_H
#define PARTC_VERIFY_PART_CHECKS_H

#include "sim/stock/lathe.h"
#include "verify/crash/crash.h"
#include "verify/part/trial.h"

/* Runs them all. False after an error, as is each of them. */
bool check_trial(struct trial *trial);

/* Of the whole trial. A picture runs these two again, with an observer. */
bool check_fidelity(struct trial *trial);
bool check_stock(struct trial *trial);
bool check_leads(struct trial *trial);
bool check_crashes(struct trial *trial);

/* What the part and the command line say is clamped. False after a diagnostic. */
bool trial_setup(struct trial *trial, struct setup *setup);
/* Cuts it with the trial's strokes. The field is coarse unless `is_fine`. */
struct cut_stock *trial_cut_stock(struct trial *trial, const struct setup *setup, bool is_fine);

/* The tool of a visit to an operation that has a lathe's design. */
struct lathe_tool visit_lathe_tool(const struct visit *visit);

typedef bool visit_check(struct trial *trial, const struct visit *visit);
visit_check check_turn, check_mill, check_helical, check_flute, check_wall;

#endif
