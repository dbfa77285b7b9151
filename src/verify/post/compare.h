/* Holds the moves of a written program against those of its input, as both stream by. */
#ifndef PARTC_VERIFY_POST_COMPARE_H
#define PARTC_VERIFY_POST_COMPARE_H

#include "verify/post/tracer.h"

struct compare_options {
    enum machine_kind kind;
    double resolution;
    double line_tolerance;   /* where both moves are straight */
    double arc_tolerance;    /* elsewhere */
    const struct skew *skew; /* of the machine that runs the written program; may be NULL */
    bool feeds_vary;         /* by a feed law: from above 0 to `feed_gain` times the input's */
    double feed_gain;
};

struct comparison;

struct comparison *compare_open(struct context *context, const struct compare_options *options);

enum compare_side { COMPARE_INPUT, COMPARE_WRITTEN };

/* Room for the records of strokes that are about to come, all of which must move. There a
 * written one gets the input's line once it has been compared. */
struct block_record *compare_record_room(struct comparison *comparison, enum compare_side side,
                                         size_t count);
/* Both are false after a diagnostic. */
bool compare_add(struct comparison *comparison, enum compare_side side,
                 const struct stroke *strokes, size_t count);
bool compare_finish(struct comparison *comparison);

/* Whether written strokes are waiting for the input's. */
bool compare_is_waiting(const struct comparison *comparison);
/* The place in the input that has been reached. It has no text. */
struct span compare_place(const struct comparison *comparison);
/* The largest distance so far. */
double compare_error(const struct comparison *comparison);

#endif
