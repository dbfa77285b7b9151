/* Shared by the files of verify/post/compare.h. */
#ifndef PARTC_VERIFY_POST_COMPARISON_H
#define PARTC_VERIFY_POST_COMPARISON_H

#include "verify/post/compare.h"
#include "verify/post/route.h"

/* By how many seconds a dwell may be rounded. */
#define DWELL_STEP 0.0051

struct walker {
    stride_list strides;
    size_t first; /* of the strides, the one that it is on */
    LIST(struct batch_point) points;
    size_t first_point;
    struct route route;
    bool has_route;
    double share;
};

struct comparison {
    struct context *context;
    struct compare_options options;
    struct walker input, written;
    double square_error;
    double disagreement; /* the length over which the states have differed */
    /* Where the work position is not known, squareness can be corrected only in part. */
    unsigned coupled_axes;
    double strength, reach, slack;
    bool was_placed, was_slack;
    const char *file;
    uint32_t line;
    LIST(struct source *) sources;
};

static inline const struct stride *stride_of(const struct walker *walker) {
    return &walker->strides.items[walker->first];
}

/* compare_state.c */
/* Words for what differs besides the path; NULL if nothing does. */
const char *stride_difference(const struct compare_options *options, const struct stride *wanted,
                              const struct stride *found);
bool dwells_agree(const struct stride *wanted, const struct stride *found);

/* compare_batch.c: short cuts for strides whose states agree. They go on while all is plainly
 * well, and leave any verdict to the walk. */
/* Both walkers stand at the start of strides of batches. */
void walk_batches(struct comparison *comparison);
/* The input's walker stands at the start of a stride of a batch, and the other on that arc. False
 * if neither has moved. */
bool walk_along_arc(struct comparison *comparison, const struct route *arc);

#endif
