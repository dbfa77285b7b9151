/* A part built again and again over one of its parameters. */
#ifndef PARTC_JOB_SWEEP_H
#define PARTC_JOB_SWEEP_H

#include "job/build.h"

/* --sweep name=from..to:step */
struct sweep_range {
    const char *name; /* NULL without the flag */
    double from, step;
    bool is_length; /* as in struct override */
    size_t count;
    void (*progress)(double); /* gets the share that has been built; may be NULL */
};

struct sweep_step {
    double value;
    struct build *build; /* NULL where the part is refused */
};

/* One step for each value. A refusal is a warning, unless all are refused: then NULL is returned
 * after the first one's errors. */
struct sweep_step *sweep_part(struct context *context, const struct source *source,
                              const struct build_options *options, const struct sweep_range *sweep);

#endif
