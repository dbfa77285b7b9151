/* Nearly all that a CAM system writes is one straight move after another. A streak carries many of
 * them through the pipeline at once, so that each stage runs one tight loop. It says nothing that
 * its moves would not say one by one, and a stage that has no such loop gets just those. */
#ifndef PARTC_IR_PATH_BATCH_H
#define PARTC_IR_PATH_BATCH_H

#include "geom/vector.h"
#include "ir/statement.h"

enum { STREAK_CAPACITY = 256 };
/* No coordinate of a streak is as large. */
#define STREAK_REACH 1e8

struct streak_point {
    vector at;
    uint32_t line; /* with these, the span of its move */
    uint16_t offset, length;
};

/* Moves to absolute, constant X, Y and Z, with no comment, skip mark or anything else. A streak
 * comes right after another, or after one such move of the same motion, which has settled all
 * modes. */
struct streak {
    const struct source *source;
    uint32_t origin;
    enum motion motion; /* a rapid or a line */
    enum plane plane;
    unsigned axes; /* all of `given` together */
    size_t count;
    struct streak_point points[STREAK_CAPACITY];
    uint8_t given[STREAK_CAPACITY]; /* AXIS_BIT of each coordinate that counts */
};

static inline struct span streak_point_span(const struct streak_point *point,
                                            const struct source *source) {
    return (struct span){source, point->line, point->offset, point->length};
}

/* Where a move of the streak takes the tool from `here`. */
static inline vector streak_step(const struct streak *streak, size_t index, vector here) {
    const vector *at = &streak->points[index].at;
    unsigned given = streak->given[index];
    if (given == LINEAR_AXES)
        return *at;
    return (vector){given & AXIS_BIT(AXIS_X) ? at->x : here.x,
                    given & AXIS_BIT(AXIS_Y) ? at->y : here.y,
                    given & AXIS_BIT(AXIS_Z) ? at->z : here.z};
}

/* The last value that the streak gives each of its axes. */
struct target streak_end(const struct streak *streak);
/* Sends the moves from `first` up to `end`, one by one. */
bool streak_unfold(const struct streak *streak, size_t first, size_t end, struct sink *sink);

static inline bool sink_take_streak(struct sink *sink, const struct streak *streak) {
    return sink->take_streak ? sink->take_streak(sink, streak)
                             : streak_unfold(streak, 0, streak->count, sink);
}

/* Gathers moves into streaks. Their sources must outlast the call that brings them. */
struct sink *streak_gatherer(struct arena *arena, struct sink *next);

/* How the lines after a plain move are to be read, so long as they hold only X, Y and Z. */
struct streak_terms {
    enum motion motion;
    enum plane plane;
    char code; /* the digit of the G code that they may repeat; 0 for none */
    bool needs_points;
    double scale[LINEAR_AXIS_COUNT];
};

/* Asks a sink that takes blocks. False if no streak may follow the last one. */
typedef bool streak_query(struct sink *sink, struct streak_terms *terms);

#endif
