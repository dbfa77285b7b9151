/* Shared by the files of verify/post/compare.h. */
#ifndef PARTC_VERIFY_POST_COMPARISON_H
#define PARTC_VERIFY_POST_COMPARISON_H

#include "sim/feed.h"
#include "verify/post/compare.h"

/* By how many seconds a dwell may be rounded. */
#define DWELL_STEP 0.0051
/* By what share a feed or a speed may be. */
#define RATE_SHARE 0.005

struct walker {
    stroke_list strokes;
    size_t first; /* of the strokes, the one that it is on */
    LIST(struct block_record) records;
    size_t first_record;
    vector tilt; /* of the tool, where the last stroke in the queue ends */
    /* The stroke in hand as a curve in all six axes. */
    bool is_measured;
    const struct skew *skew; /* takes it to where it really runs; may be NULL */
    struct helix helix;
    double length;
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
    struct span place;
};

static inline const struct stroke *stroke_of(const struct walker *walker) {
    return &walker->strokes.items[walker->first];
}

/* Leaves that many strokes, of which several must all be of one batch. */
void walker_skip(struct walker *walker, size_t count);

/* compare_state.c */
/* Words for what differs besides the path; NULL if nothing does. */
const char *state_difference(const struct compare_options *options, const struct stroke *wanted,
                             const struct stroke *found);
bool dwells_agree(const struct stroke *wanted, const struct stroke *found);

/* compare_batch.c: short cuts for strokes whose states agree. They go on while all is plainly
 * well, and leave any verdict to the walk. */
/* Both walkers stand at the start of strokes of batches. False if neither has moved. */
bool walk_batches(struct comparison *comparison);
/* The input's walker stands at the start of a stroke of a batch, and the other on an arc that it
 * has measured. False if neither has moved. */
bool walk_along_arc(struct comparison *comparison);

#endif
