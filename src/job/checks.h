#ifndef PARTC_JOB_CHECKS_H
#define PARTC_JOB_CHECKS_H

#include "job/trial.h"

/* In the order in which they run; ends with NULL. */
extern trial_check *const check_table[];

#endif
