/* Reads a .part file into the IR. */
#ifndef PARTC_PART_READ_H
#define PARTC_PART_READ_H

#include "ir/part.h"
#include "machine/machine.h"

struct dialect;

/* A value for a `param` in place of the file's. */
struct override {
    const char *name;
    double value;
    bool is_length; /* it was given with a unit, and is in millimetres */
};

typedef LIST(struct override) override_list;

struct part_options {
    const struct machine *machine;
    const struct dialect *dialect;
    double resolution;
    bool flat;
    override_list overrides;
    bool may_cut_nothing; /* it is meant to be included, and is only checked */
    const char *language; /* of the comments, as for message_in */
};

/* An inch is written with one decimal more than a millimetre. */
static inline double part_resolution(const struct program *program, double in_millimetres) {
    return program->inch ? in_millimetres * MILLIMETRES_PER_INCH / 10 : in_millimetres;
}

/* NULL after errors. */
struct part *part_read(struct context *context, const struct source *source,
                       const struct part_options *options);

#endif
