/* Reads a .part file into the IR. */
#ifndef PARTC_PART_READ_H
#define PARTC_PART_READ_H

#include "ir/part.h"
#include "machine/machine.h"

struct dialect;

enum { LARGEST_PROGRAM_NUMBER = 99999999 };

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

static inline bool is_program_number(double number) {
    return number >= 1 && number <= LARGEST_PROGRAM_NUMBER && number == (double)(long)number;
}

/* What can be known of a part before any values are given. */
struct part_outline {
    LIST(const char *) parameters;
    bool inch;
};

/* Faults are left for part_read to report. */
struct part_outline part_read_outline(struct context *context, const struct source *source,
                                      const struct part_options *options);

/* NULL after errors. */
struct part *part_read(struct context *context, const struct source *source,
                       const struct part_options *options);

#endif
