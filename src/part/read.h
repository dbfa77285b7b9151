/* Reads a .part file into the IR. */
#ifndef PARTC_PART_READ_H
#define PARTC_PART_READ_H

#include "machine/machine.h"
#include "ir/part.h"

struct dialect;

/* A value for a `param` in place of the file's. */
struct override {
    const char *name;
    double value;
};

typedef LIST(struct override) override_list;

struct part_options {
    const struct machine *machine;
    const struct dialect *dialect;
    double resolution;
    bool flat;
    override_list overrides;
    bool may_cut_nothing; /* it is meant to be included, and is only checked */
};

/* NULL after errors. */
struct part *part_read(struct context *context, const struct source *source,
                       const struct part_options *options);

#endif
