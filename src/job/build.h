/* From a part's text to a program that has been read back and measured. */
#ifndef PARTC_JOB_BUILD_H
#define PARTC_JOB_BUILD_H

#include "base/buffer.h"
#include "part/read.h"
#include "verify/part/trial.h"
#include "sim/summary.h"

/* What a part is checked for if no control is named. */
#define CHECK_DIALECT "linuxcnc"

struct build_options {
    const struct dialect *dialect;
    const struct machine *machine;
    bool flat;
    override_list overrides;
    struct buffer *dump; /* gets the IR between passes; may be NULL */
};

struct build {
    struct part *part;
    const struct dialect *dialect;
    const struct machine *machine;
    double resolution;
    struct buffer text;     /* UTF-8, with "\n" line ends */
    LIST(uint32_t) origins; /* of each line, the first at 0 */

    /* Set by the self-check, for the parameters as written. A stroke's span is in `text`. */
    struct trial nominal;
    struct summary summary;
};

/* The origin of a line of the text, counted from 1; 0 if it has none. */
static inline uint32_t build_origin_of(const struct build *build, uint32_t line) {
    return line >= 1 && line <= build->origins.count ? build->origins.items[line - 1] : 0;
}

/* Compiles and checks. NULL after an error. */
struct build *build_part(struct context *context, const struct source *source,
                         const struct build_options *options);

/* The two halves of build_part. */
struct build *build_compile(struct context *context, const struct source *source,
                            const struct build_options *options);
bool build_check(struct context *context, struct build *build);

#endif
