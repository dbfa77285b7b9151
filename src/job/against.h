/* For `check --against`: what a part leaves of its stock, for a program to be held against. */
#ifndef PARTC_JOB_AGAINST_H
#define PARTC_JOB_AGAINST_H

#include "job/build.h"
#include "job/survey.h"

/* Builds the part, and sets the survey's `wanted` and `tolerance`. False after a diagnostic. */
bool against_part(struct context *context, const struct source *source,
                  const struct build_options *options, struct survey *survey);

#endif
