/* Gathers plain moves into batches, and unfolds batches into moves. */
#include "ir/path/batch.h"

static void put_point(struct target *to, vector at) {
    to->value[AXIS_X].number = at.x;
    to->value[AXIS_Y].number = at.y;
    to->value[AXIS_Z].number = at.z;
}

struct target batch_end(const struct batch *batch) {
    size_t first = batch->count;
    for (unsigned found = 0; found != batch->axes;)
        found |= batch->given[--first];
    vector end = {0, 0, 0};
    for (size_t i = first; i < batch->count; i++)
        end = batch_step(batch, i, end);
    struct target to = {.given = batch->axes};
    put_point(&to, end);
    return to;
}

bool batch_unfold(const struct batch *batch, size_t first, size_t end, struct sink *sink) {
    struct statement statement = {.kind = STATEMENT_MOVE,
                                  .origin = batch->origin,
                                  .move = {.motion = batch->motion, .plane = batch->plane}};
    for (size_t i = first; i < end; i++) {
        statement.span = batch_point_span(&batch->points[i], batch->source);
        statement.move.to.given = batch->given[i];
        put_point(&statement.move.to, batch->points[i].at);
        if (!sink_take(sink, &statement))
            return false;
    }
    return true;
}

struct batch_gatherer {
    struct sink sink;
    struct sink *next;
    bool is_led; /* by a move that has been sent on */
    struct batch batch;
};

static bool flush(struct batch_gatherer *gatherer) {
    bool taken = gatherer->batch.count == 0 || sink_take_batch(gatherer->next, &gatherer->batch);
    gatherer->batch.count = 0;
    gatherer->batch.axes = 0;
    return taken;
}

static bool is_plain(const struct statement *statement) {
    const struct move *move = &statement->move;
    return statement->kind == STATEMENT_MOVE && move->motion <= MOTION_LINE && move->to.given &&
           !(move->to.given & ROTARY_AXES) && !statement->comment &&
           !(move->to.incremental | move->corner | statement->skippable |
             move->machine_coordinates | move->has_tool_axis);
}

static bool gather(struct sink *sink, const struct statement *statement) {
    struct batch_gatherer *gatherer = (struct batch_gatherer *)sink;
    struct batch *batch = &gatherer->batch;
    const struct move *move = &statement->move;
    const struct span *span = &statement->span;
    bool is_move = is_plain(statement);
    if (is_move && gatherer->is_led && move->motion == batch->motion &&
        move->plane == batch->plane && span->source == batch->source) {
        const expr *to = move->to.value;
        vector at = {to[AXIS_X].number, to[AXIS_Y].number, to[AXIS_Z].number};
        if (fabs(at.x) + fabs(at.y) + fabs(at.z) < BATCH_REACH) {
            batch->points[batch->count] =
                (struct batch_point){at, span->line, span->offset, span->length};
            batch->given[batch->count++] = (uint8_t)move->to.given;
            batch->axes |= move->to.given;
            return batch->count < BATCH_CAPACITY || flush(gatherer);
        }
    }
    if (!flush(gatherer))
        return false;
    gatherer->is_led = is_move;
    if (is_move) {
        batch->source = span->source;
        batch->origin = statement->origin;
        batch->motion = move->motion;
        batch->plane = move->plane;
    }
    return sink_take(gatherer->next, statement);
}

static bool finish_gathering(struct sink *sink) {
    struct batch_gatherer *gatherer = (struct batch_gatherer *)sink;
    return flush(gatherer) && sink_finish(gatherer->next);
}

struct sink *batch_gatherer(struct arena *arena, struct sink *next) {
    struct batch_gatherer *gatherer = NEW(arena, struct batch_gatherer);
    gatherer->sink = (struct sink){.take = gather, .finish = finish_gathering};
    gatherer->next = next;
    return &gatherer->sink;
}
