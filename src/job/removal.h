/* For --feed-law removal: feeds from the material that each move takes away. */
#ifndef PARTC_JOB_REMOVAL_H
#define PARTC_JOB_REMOVAL_H

#include "job/post.h"
#include "pass/pass.h"

/* Of the programmed feed. */
#define FASTEST_IN_AIR 6.0

/* Cuts the stock once at the program's own feeds. The pass that this returns keeps the figures of
 * removal in `post` up to date. NULL after a diagnostic. */
struct feed_source *removal_plan(struct input *input, const struct machine *machine,
                                 struct post *post);

#endif
