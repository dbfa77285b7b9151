/* A part with the text that was written for it, and the check of the one against the other. */
#ifndef PARTC_VERIFY_PART_SELF_CHECK_H
#define PARTC_VERIFY_PART_SELF_CHECK_H

#include "base/buffer.h"
#include "sim/summary.h"
#include "verify/part/trial.h"

struct build {
    struct part *part;
    const struct dialect *dialect;
    const struct machine *machine;
    double resolution;
    size_t piece_count;     /* how many programs there would be, with one for each tool */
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

bool build_check(struct context *context, struct build *build);

#endif
