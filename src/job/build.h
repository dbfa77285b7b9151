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
    const char *name;    /* in place of the part's; may be NULL */
    long number;         /* the same; may be 0 */
};

/* Compiles and checks. NULL after an error. */
struct build *build_part(struct context *context, const struct source *source,
                         const struct build_options *options);

/* Whether the file only defines things, for others to include. If so, it has been checked. */
bool build_checks_definitions(struct context *context, const struct source *source,
                              const struct build_options *options);

/* The program for one of its tools, from 1, checked against the whole. NULL after an error. */
struct build *build_piece(struct context *context, const struct source *source,
                          const struct build_options *options, const struct build *whole,
                          size_t piece);

/* As build_part, without build_check. */
struct build *build_compile(struct context *context, const struct source *source,
                            const struct build_options *options);

#endif
