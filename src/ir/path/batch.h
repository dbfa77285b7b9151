/* Nearly all that a CAM system writes is one common block after another: a line or an arc, with
 * perhaps a number, a feed and a comment. A batch carries many of them through the pipeline as
 * numeric records, so that each stage runs one tight loop. It says nothing that its statements
 * would not say one by one, and a stage gets just those for any record that it does not take. */
#ifndef PARTC_IR_PATH_BATCH_H
#define PARTC_IR_PATH_BATCH_H

#include "base/hot.h"
#include "ir/path/position.h"
#include "ir/statement.h"

enum { BATCH_CAPACITY = 192 };
/* No batch starts this far out, and no word of it is as large. */
#define BATCH_REACH 1e8
/* What a sink's take_batch returns after a diagnostic. */
#define BATCH_FAILED SIZE_MAX

enum { RECORD_SETS_FEED = 1, RECORD_BY_RADIUS = 2, RECORD_NAMES_MOTION = 4 };

/* One block, without a skip mark. A cut has a feed above 0. An arc makes up to one turn, and has
 * passed record_arc_is_sound. */
struct block_record {
    double to[AXIS_COUNT]; /* where all axes then stand, whether it names them or not */
    double centre[2];      /* of an arc: from its start, along the plane's first and second axis */
    double feed;           /* the rate in force, in the batch's mode */
    uint32_t line, origin;
    uint32_t number;            /* as in a statement */
    uint32_t start;             /* of its line in the source's text, if it was scanned from there */
    uint8_t size;               /* of that line */
    uint8_t motion;             /* MOTION_DWELL if it moves nothing */
    uint8_t given, incremental; /* AXIS_BIT of each */
    uint8_t flags;              /* RECORD_ */
    uint8_t offset, length;     /* of its words in the line */
    uint8_t comment_offset, comment_length;
};

struct batch {
    const struct source *source;
    enum plane plane;
    enum feed_mode feed_mode;
    /* No record names another axis than `axes`, or gives a position for another than `absolute`.
     * Whoever made the batch knew where those stood at its start. */
    unsigned axes, absolute;
    const struct block_record *records; /* records[-1] has the place and the feed at the start */
    size_t count;
    bool feed_in_inches; /* as in a statement */
};

static inline bool record_moves(const struct block_record *record) {
    return record->motion != MOTION_DWELL;
}

static inline bool record_is_arc(const struct block_record *record) {
    return motion_is_arc((enum motion)record->motion);
}

static inline struct span record_span(const struct block_record *record,
                                      const struct source *source) {
    return (struct span){source, record->line, record->offset, record->length};
}

/* An arc in its plane, from its centre. Seen so, it turns counter-clockwise by `turn`. */
struct spokes {
    vector start, end;
    double sense;       /* -1 if it is really clockwise */
    double turn, along; /* the sine and the cosine of its sweep, times both radii */
};

static inline struct spokes record_spokes(const struct block_record *arc, const double *from,
                                          enum plane plane) {
    enum axis first = plane_first(plane);
    enum axis second = plane_second(plane);
    vector start = {-arc->centre[0], -arc->centre[1], 0};
    vector end = {arc->to[first] - from[first] + start.x, arc->to[second] - from[second] + start.y,
                  0};
    double sense = arc->motion == MOTION_CW ? -1 : 1;
    return (struct spokes){start, end, sense, sense * vector_turn(start, end),
                           start.x * end.x + start.y * end.y};
}

/* Whether no stage can have a doubt about it: its radii agree, and its ends either meet or lie well
 * apart. */
static inline bool record_arc_is_sound(const struct block_record *arc, vector chord) {
    const double radii_agree = 0.004, least_size = 0.02;
    vector end = {chord.x - arc->centre[0], chord.y - arc->centre[1], 0};
    double square = arc->centre[0] * arc->centre[0] + arc->centre[1] * arc->centre[1];
    double growth = end.x * end.x + end.y * end.y - square;
    double gap = chord.x * chord.x + chord.y * chord.y;
    return growth * growth <= 4 * radii_agree * radii_agree * square &&
           square > least_size * least_size && (gap > least_size * least_size || gap == 0);
}

/* Sets the centre of an arc that is given by its radius. False if that needs a closer look. */
bool record_set_radius(struct block_record *arc, vector chord, double radius);

/* The first `count` records. */
static inline struct batch batch_head(const struct batch *batch, size_t count) {
    struct batch head = *batch;
    head.count = count;
    return head;
}

/* One move that leaves the tool where the batch does. */
struct target batch_end(const struct batch *batch);
/* Whether a stage that has the tool there agrees with the batch about its start. */
bool batch_starts_at(const struct batch *batch, const struct position *here);

/* Likewise about the feed. */
static inline bool batch_feeds_at(const struct batch *batch, struct feed feed) {
    return feed.mode == batch->feed_mode && (feed.rate.number == batch->records[-1].feed ||
                                             batch->records->flags & RECORD_SETS_FEED);
}

/* The feed that it leaves in force. */
static inline struct feed batch_feed(const struct batch *batch) {
    double rate = batch->records[batch->count - 1].feed;
    return (struct feed){batch->feed_mode, rate > 0, expr_number(rate)};
}

/* Sends the statements of one record. */
bool batch_unfold(const struct batch *batch, const struct block_record *record, struct sink *sink);
/* Sends all of it: what the sink takes as records, and the rest as statements. */
bool sink_take_batch(struct sink *sink, const struct batch *batch);

/* For a take_batch that passes all of a batch on. */
static inline size_t batch_pass_on(struct sink *next, const struct batch *batch) {
    return sink_take_batch(next, batch) ? batch->count : BATCH_FAILED;
}

/* Gathers feeds and moves into batches. Their sources must outlast the call that brings them, but
 * for the text, which `batch_flush` lets go. */
struct sink *batch_gatherer(struct arena *arena, struct sink *next);
bool batch_flush(struct sink *gatherer);

/* What the words of the next common blocks mean. */
struct batch_terms {
    struct block_record start; /* with the motion in force */
    enum plane plane;
    enum feed_mode feed_mode;
    unsigned axes, known; /* that a word may name; that it may give a position for */
    bool is_incremental, has_uvw, needs_points, feed_in_inches;
    const char *radius;                  /* its address; NULL if there is none */
    double scale[AXIS_COUNT];            /* from an axis word to millimetres or degrees */
    double uvw_scale[LINEAR_AXIS_COUNT]; /* likewise */
    double length_scale, feed_scale;
};

/* Asks a sink that takes blocks. False if no batch may come now. */
typedef bool batch_query(struct sink *sink, struct batch_terms *terms);

#endif
