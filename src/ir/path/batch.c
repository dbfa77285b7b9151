/* Unfolds records into statements, and gathers statements into records. */
#include "ir/path/batch.h"

#include "base/tolerance.h"
#include "ir/path/tracker.h"

/* What a difference or a root has left of a number that was written with few decimals. */
static double as_written(double value) {
    const double steps = 1e9;
    return round(value * steps) / steps;
}

bool record_set_radius(struct block_record *arc, vector chord, double radius) {
    double square = chord.x * chord.x + chord.y * chord.y;
    double height = radius * radius / square - 0.25;
    if (!(height >= 0 && square > 0))
        return false;
    height = (arc->motion == MOTION_CW) != (radius < 0) ? -sqrt(height) : sqrt(height);
    arc->centre[0] = chord.x / 2 - chord.y * height;
    arc->centre[1] = chord.y / 2 + chord.x * height;
    arc->flags |= RECORD_BY_RADIUS;
    return true;
}

struct target batch_end(const struct batch *batch) {
    const double *from = batch->records[-1].to;
    const double *to = batch->records[(ptrdiff_t)batch->count - 1].to;
    struct target end = {.given = batch->axes, .incremental = batch->axes & ~batch->absolute};
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++)
        end.value[axis].number = to[axis] - (end.incremental & AXIS_BIT(axis) ? from[axis] : 0);
    return end;
}

bool batch_starts_at(const struct batch *batch, const struct position *here) {
    double gap = 0;
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++)
        gap += fabs(batch->records[-1].to[axis] - here->axis[axis]);
    return gap < SAME_PLACE && !(batch->absolute & ~here->known);
}

static void unfold_move(const struct block_record *record, enum plane plane, struct move *move) {
    *move = (struct move){(enum motion)record->motion, plane,
                          .to = {record->given, record->incremental, {{0}}}};
    for (unsigned axis = 0, rest = record->given; rest; axis++, rest >>= 1)
        if (rest & 1)
            move->to.value[axis].number = record->incremental & AXIS_BIT(axis)
                                              ? as_written(record->to[axis] - record[-1].to[axis])
                                              : record->to[axis];
    if (record->flags & RECORD_BY_RADIUS) {
        struct spokes spokes = record_spokes(record, record[-1].to, plane);
        double radius = as_written(vector_reach(spokes.start));
        move->arc.has_radius = true;
        move->arc.radius.number = spokes.turn < -ROUNDING_NOISE ? -radius : radius;
    } else if (record_is_arc(record)) {
        move->arc.centre_form = CENTRE_RELATIVE;
        move->arc.centre[plane_first(plane)].number = record->centre[0];
        move->arc.centre[plane_second(plane)].number = record->centre[1];
    }
}

bool batch_unfold(const struct batch *batch, const struct block_record *record, struct sink *sink) {
    char comment[UINT8_MAX + 1];
    struct statement statement = {.origin = record->origin,
                                  .span = record_span(record, batch->source)};
    if (record->comment_length) {
        memcpy(comment, batch->source->text + record->start + record->comment_offset,
               record->comment_length);
        comment[record->comment_length] = '\0';
        statement.comment = comment;
    }
    if (record->flags & RECORD_SETS_FEED) {
        statement.kind = STATEMENT_FEED;
        statement.feed = (struct feed){batch->feed_mode, true, expr_number(record->feed)};
        statement.feed_in_inches = batch->feed_in_inches;
        if (!sink_take(sink, &statement))
            return false;
        statement.comment = NULL;
    }
    statement.kind = record_moves(record) ? STATEMENT_MOVE : STATEMENT_COMMENT;
    if (record_moves(record))
        unfold_move(record, batch->plane, &statement.move);
    return !(record_moves(record) || statement.comment) || sink_take(sink, &statement);
}

bool sink_take_batch(struct sink *sink, const struct batch *batch) {
    for (struct batch rest = *batch; rest.count > 0;) {
        size_t taken = sink->take_batch ? sink->take_batch(sink, &rest) : 0;
        if (taken == BATCH_FAILED || (taken == 0 && !batch_unfold(&rest, rest.records, sink)))
            return false;
        taken += taken == 0;
        rest.records += taken;
        rest.count -= taken;
    }
    return true;
}

struct batch_gatherer {
    struct sink sink;
    struct sink *next;
    struct position here;
    struct feed feed;
    bool feed_in_inches;
    bool is_feed_held; /* it goes with the next move */
    struct span feed_span;
    uint32_t feed_origin;
    struct batch batch;
    struct block_record records[1 + BATCH_CAPACITY];
};

static bool send_records(struct batch_gatherer *gatherer) {
    bool taken = sink_take_batch(gatherer->next, &gatherer->batch);
    gatherer->batch.count = 0;
    return taken;
}

bool batch_flush(struct sink *sink) {
    struct batch_gatherer *gatherer = (struct batch_gatherer *)sink;
    bool has_feed = gatherer->is_feed_held;
    gatherer->is_feed_held = false;
    return send_records(gatherer) &&
           (!has_feed ||
            sink_take(gatherer->next,
                      &(struct statement){.kind = STATEMENT_FEED,
                                          .origin = gatherer->feed_origin,
                                          .span = gatherer->feed_span,
                                          .feed = gatherer->feed,
                                          .feed_in_inches = gatherer->feed_in_inches}));
}

static bool is_common(const struct batch_gatherer *gatherer, const struct statement *statement) {
    const struct move *move = &statement->move;
    return move->motion <= MOTION_CCW && move->to.given && !statement->comment &&
           !(move->corner | statement->skippable | move->machine_coordinates |
             move->has_tool_axis) &&
           !(move->to.given & ~move->to.incremental & ~gatherer->here.known) &&
           (statement->span.offset | statement->span.length) <= UINT8_MAX &&
           (move->motion == MOTION_RAPID || gatherer->feed.rate.number > 0);
}

static bool record_arc(struct block_record *record, const struct move *move) {
    const struct arc *arc = &move->arc;
    enum axis first = plane_first(move->plane);
    enum axis second = plane_second(move->plane);
    vector chord = {record->to[first] - record[-1].to[first],
                    record->to[second] - record[-1].to[second], 0};
    record->centre[0] = arc->centre[first].number;
    record->centre[1] = arc->centre[second].number;
    bool has_centre = arc->centre_form == CENTRE_NONE
                          ? record_set_radius(record, chord, arc->radius.number)
                          : arc->centre_form == CENTRE_RELATIVE && !arc->has_radius;
    return has_centre && !arc->extra_turns && record_arc_is_sound(record, chord) &&
           fabs(record->centre[0]) + fabs(record->centre[1]) < BATCH_REACH;
}

/* False if the move must go as a statement. */
static bool add_move(struct batch_gatherer *gatherer, const struct statement *statement) {
    const struct move *move = &statement->move;
    struct batch *batch = &gatherer->batch;
    struct block_record *record = &gatherer->records[1 + batch->count];
    if (batch->count == 0) {
        *batch = (struct batch){statement->span.source, move->plane, gatherer->feed.mode,
                                .records = record, .feed_in_inches = gatherer->feed_in_inches};
        memcpy(record[-1].to, gatherer->here.axis, sizeof record->to);
        record[-1].feed = gatherer->feed.rate.number;
    }
    position_advance(&gatherer->here, &move->to);
    *record = (struct block_record){.feed = gatherer->feed.rate.number,
                                    .line = statement->span.line,
                                    .origin = statement->origin,
                                    .motion = (uint8_t)move->motion,
                                    .given = (uint8_t)move->to.given,
                                    .incremental = (uint8_t)move->to.incremental,
                                    .flags = gatherer->is_feed_held ? RECORD_SETS_FEED : 0,
                                    .offset = (uint8_t)statement->span.offset,
                                    .length = (uint8_t)statement->span.length};
    memcpy(record->to, gatherer->here.axis, sizeof record->to);
    if (!(position_dot(&gatherer->here, &gatherer->here) < BATCH_REACH * BATCH_REACH) ||
        (motion_is_arc(move->motion) && !record_arc(record, move)))
        return false;
    gatherer->is_feed_held = false;
    batch->axes |= move->to.given;
    batch->absolute |= move->to.given & ~move->to.incremental;
    batch->count++;
    return true;
}

static bool gather_move(struct batch_gatherer *gatherer, const struct statement *statement) {
    const struct batch *batch = &gatherer->batch;
    if (!is_common(gatherer, statement)) {
        position_advance(&gatherer->here, &statement->move.to);
        gatherer->here.known &= ~statement_loses(statement);
    } else if ((batch->count == BATCH_CAPACITY || statement->move.plane != batch->plane ||
                statement->span.source != batch->source) &&
               !send_records(gatherer)) {
        return false;
    } else if (add_move(gatherer, statement)) {
        return true;
    }
    return batch_flush(&gatherer->sink) && sink_take(gatherer->next, statement);
}

static bool gather(struct sink *sink, const struct statement *statement) {
    struct batch_gatherer *gatherer = (struct batch_gatherer *)sink;
    const struct feed *feed = &statement->feed;
    if (statement->kind == STATEMENT_MOVE)
        return gather_move(gatherer, statement);
    bool can_wait = statement->kind == STATEMENT_FEED && !gatherer->is_feed_held &&
                    feed->mode == gatherer->feed.mode &&
                    statement->feed_in_inches == gatherer->feed_in_inches && feed->has_rate &&
                    feed->rate.number > 0 && feed->rate.number < BATCH_REACH &&
                    !statement->comment && !statement->skippable;
    if (!can_wait && !batch_flush(sink))
        return false;
    if (statement->kind == STATEMENT_FEED) {
        gatherer->feed =
            (struct feed){feed->mode, feed->has_rate, feed->has_rate ? feed->rate : (expr){0}};
        gatherer->feed_in_inches = statement->feed_in_inches;
        gatherer->feed_span = statement->span;
        gatherer->feed_origin = statement->origin;
        gatherer->is_feed_held = can_wait;
    } else if (statement->kind == STATEMENT_HOLE) {
        position_follow_hole(&gatherer->here, statement->hole);
    } else if (statement->kind == STATEMENT_HOME) {
        position_advance(&gatherer->here, &(struct target){.given = statement->target.given});
    }
    /* What it cannot follow, such as a frame or a cycle's contour, the next moves must say again.
     */
    bool is_beyond = statement->kind == STATEMENT_SET_POSITION ||
                     statement->kind == STATEMENT_HOLE || statement->skippable;
    gatherer->here.known &= is_beyond ? 0 : ~statement_loses(statement);
    return can_wait || sink_take(gatherer->next, statement);
}

static size_t pass_batch(struct sink *sink, const struct batch *batch) {
    struct batch_gatherer *gatherer = (struct batch_gatherer *)sink;
    const struct target end = batch_end(batch);
    if (!batch_flush(sink))
        return BATCH_FAILED;
    position_advance(&gatherer->here, &end);
    gatherer->feed = batch_feed(batch);
    return batch_pass_on(gatherer->next, batch);
}

static bool finish_gathering(struct sink *sink) {
    return batch_flush(sink) && sink_finish(((struct batch_gatherer *)sink)->next);
}

struct sink *batch_gatherer(struct arena *arena, struct sink *next) {
    struct batch_gatherer *gatherer = NEW(arena, struct batch_gatherer);
    gatherer->sink = (struct sink){gather, finish_gathering, pass_batch};
    gatherer->next = next;
    return &gatherer->sink;
}
