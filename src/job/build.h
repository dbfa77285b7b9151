/* From a part's text to a program that has been read back and measured. */
#ifndef PARTC_JOB_BUILD_H
#define PARTC_JOB_BUILD_H

#include "part/read.h"
#include "verify/part/self_check.h"

struct build_options {
    const struct dialect *dialect;
    const struct machine *machine;
    bool flat;
    override_list overrides;
    struct buffer *dump; /* gets the IR between passes; may be NULL */
};

/* Compiles and checks. NULL after an error. */
struct build *build_part(struct context *context, const struct source *source,
                         const struct build_options *options);

/* The program for one of its tools, from 1, checked against the whole. NULL after an error. */
struct build *build_piece(struct context *context, const struct source *source,
                          const struct build_options *options, const struct build *whole,
                          size_t piece);

/* As build_part, without build_check. */
struct build *build_compile(struct context *context, const struct source *source,
                            const struct build_options *options);

#endif
