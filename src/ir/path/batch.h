/* Nearly all that a CAM system writes is one straight move after another. A batch carries many of
 * them through the pipeline at once, so that each stage runs one tight loop. It says nothing that
 * its moves would not say one by one, and a stage that has no such loop gets just those. */
#ifndef PARTC_IR_PATH_BATCH_H
#define PARTC_IR_PATH_BATCH_H

#include "geom/vector.h"
#include "ir/statement.h"

enum { BATCH_CAPACITY = 256 };
/* No coordinate of a batch is as large. */
#define BATCH_REACH 1e8

struct batch_point {
    vector at;
    uint32_t line; /* with these, the span of its move */
    uint16_t offset, length;
};

/* Moves to absolute, constant X, Y and Z, with no comment, skip mark or anything else. A batch
 * comes right after another, or after one such move of the same motion, which has settled all
 * modes. */
struct batch {
    const struct source *source;
    uint32_t origin;
    enum motion motion; /* a rapid or a line */
    enum plane plane;
    unsigned axes; /* all of `given` together */
    size_t count;
    struct batch_point points[BATCH_CAPACITY];
    uint8_t given[BATCH_CAPACITY]; /* AXIS_BIT of each coordinate that counts */
};

static inline struct span batch_point_span(const struct batch_point *point,
                                           const struct source *source) {
    return (struct span){source, point->line, point->offset, point->length};
}

/* Where a move of the batch takes the tool from `here`. */
static inline vector batch_step(const struct batch *batch, size_t index, vector here) {
    const vector *at = &batch->points[index].at;
    unsigned given = batch->given[index];
    if (given == LINEAR_AXES)
        return *at;
    return (vector){given & AXIS_BIT(AXIS_X) ? at->x : here.x,
                    given & AXIS_BIT(AXIS_Y) ? at->y : here.y,
                    given & AXIS_BIT(AXIS_Z) ? at->z : here.z};
}

/* The last value that the batch gives each of its axes. */
struct target batch_end(const struct batch *batch);
/* Sends the moves from `first` up to `end`, one by one. */
bool batch_unfold(const struct batch *batch, size_t first, size_t end, struct sink *sink);

static inline bool sink_take_batch(struct sink *sink, const struct batch *batch) {
    return sink->take_batch ? sink->take_batch(sink, batch)
                            : batch_unfold(batch, 0, batch->count, sink);
}

/* Gathers moves into batches. Their sources must outlast the call that brings them. */
struct sink *batch_gatherer(struct arena *arena, struct sink *next);

/* How the lines after a plain move are to be read, so long as they hold only X, Y and Z. */
struct batch_terms {
    enum motion motion;
    enum plane plane;
    char code; /* the digit of the G code that they may repeat; 0 for none */
    bool needs_points;
    double scale[LINEAR_AXIS_COUNT];
};

/* Asks a sink that takes blocks. False if no batch may follow the last one. */
typedef bool batch_query(struct sink *sink, struct batch_terms *terms);

#endif
