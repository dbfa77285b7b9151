/* Gathers plain moves into streaks, and unfolds streaks into moves. */
#include "ir/path/batch.h"

static void put_point(struct target *to, vector at) {
    to->value[AXIS_X].number = at.x;
    to->value[AXIS_Y].number = at.y;
    to->value[AXIS_Z].number = at.z;
}

struct target streak_end(const struct streak *streak) {
    size_t first = streak->count;
    for (unsigned found = 0; found != streak->axes;)
        found |= streak->given[--first];
    vector end = {0, 0, 0};
    for (size_t i = first; i < streak->count; i++)
        end = streak_step(streak, i, end);
    struct target to = {.given = streak->axes};
    put_point(&to, end);
    return to;
}

bool streak_unfold(const struct streak *streak, size_t first, size_t end, struct sink *sink) {
    struct statement statement = {.kind = STATEMENT_MOVE,
                                  .origin = streak->origin,
                                  .move = {.motion = streak->motion, .plane = streak->plane}};
    for (size_t i = first; i < end; i++) {
        statement.span = streak_point_span(&streak->points[i], streak->source);
        statement.move.to.given = streak->given[i];
        put_point(&statement.move.to, streak->points[i].at);
        if (!sink_take(sink, &statement))
            return false;
    }
    return true;
}

struct streak_gatherer {
    struct sink sink;
    struct sink *next;
    bool is_led; /* by a move that has been sent on */
    struct streak streak;
};

static bool flush(struct streak_gatherer *gatherer) {
    bool taken = gatherer->streak.count == 0 || sink_take_streak(gatherer->next, &gatherer->streak);
    gatherer->streak.count = 0;
    gatherer->streak.axes = 0;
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
    struct streak_gatherer *gatherer = (struct streak_gatherer *)sink;
    struct streak *streak = &gatherer->streak;
    const struct move *move = &statement->move;
    const struct span *span = &statement->span;
    bool is_move = is_plain(statement);
    if (is_move && gatherer->is_led && move->motion == streak->motion &&
        move->plane == streak->plane && span->source == streak->source) {
        const expr *to = move->to.value;
        vector at = {to[AXIS_X].number, to[AXIS_Y].number, to[AXIS_Z].number};
        if (fabs(at.x) + fabs(at.y) + fabs(at.z) < STREAK_REACH) {
            streak->points[streak->count] =
                (struct streak_point){at, span->line, span->offset, span->length};
            streak->given[streak->count++] = (uint8_t)move->to.given;
            streak->axes |= move->to.given;
            return streak->count < STREAK_CAPACITY || flush(gatherer);
        }
    }
    if (!flush(gatherer))
        return false;
    gatherer->is_led = is_move;
    if (is_move) {
        streak->source = span->source;
        streak->origin = statement->origin;
        streak->motion = move->motion;
        streak->plane = move->plane;
    }
    return sink_take(gatherer->next, statement);
}

static bool finish_gathering(struct sink *sink) {
    struct streak_gatherer *gatherer = (struct streak_gatherer *)sink;
    return flush(gatherer) && sink_finish(gatherer->next);
}

struct sink *streak_gatherer(struct arena *arena, struct sink *next) {
    struct streak_gatherer *gatherer = NEW(arena, struct streak_gatherer);
    gatherer->sink = (struct sink){.take = gather, .finish = finish_gathering};
    gatherer->next = next;
    return &gatherer->sink;
}
