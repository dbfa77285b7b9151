#ifndef PARTC_JOB_CHECKS_H
#define PARTC_JOB_CHECKS_H

#include "job/trial.h"

trial_check check_fidelity, check_stock;

/* In the order in which they run; ends with NULL. */
extern trial_check *const check_table[];

#endif
