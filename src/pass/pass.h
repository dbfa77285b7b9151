/* The passes, IR to IR. Each is a sink that feeds the next, and one table gives their order. */
#ifndef PARTC_PASS_PASS_H
#define PARTC_PASS_PASS_H

#include "ir/program.h"
#include "machine/machine.h"

struct dialect;
struct tracker;
struct sequence_plan;

/* Sets the feeds in place of a law, from more than a pass can know: job/removal.h. */
struct feed_source {
    struct sink *(*open)(struct feed_source *source, struct context *context, struct sink *next);
};

struct pass_options {
    struct context *context;
    struct program *program; /* its pool, kind and samples; not its statements, which may stream */
    const struct machine *machine;
    const struct dialect *dialect; /* the one to be written */
    bool flat;
    bool is_reshaped;  /* by passes_open_reshaping, so passes_open leaves those out */
    bool keeps_blocks; /* for the patcher: a block stays what it is, and may have formulas */
    double resolution;
    double tolerance; /* what all passes together may move a path that has none of its own */
    bool fit_arcs;
    struct sequence_plan *sequences; /* NULL for none */
    struct feed_law law;             /* for moves; a curve has its own */
    struct feed_source *feeds;       /* may be NULL */
};

/* Returns `next` itself if the options leave the pass nothing to do. */
typedef struct sink *pass_opener(const struct pass_options *options, struct sink *next);

/* Whether a pass that works on numbers may merge this move, or give it another feed. */
bool pass_may_reshape(const struct pass_options *options, const struct move *move,
                      const struct tracker *start);

/* All passes in order. `dump`, if set, gets the IR as text before the first and after each. */
struct buffer;
struct sink *passes_open(const struct pass_options *options, struct buffer *dump,
                         struct sink *last);
/* Only the passes that say a program's moves in other terms, such as a table's angles. A written
 * program is compared with what leaves these. */
struct sink *passes_open_reshaping(const struct pass_options *options, struct sink *last);

#endif
