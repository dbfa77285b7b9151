/* One tap notes each pose that enters the passes, and the other simulates what leaves them. */
#include "verify/post/pose_watch.h"

#include "ir/path/stroke.h"
#include "sim/motion.h"
#include "verify/pose.h"

/* The axis may be off by what the tolerance allows this far up the tool. */
static const double reach = 25;

struct watch {
    struct sink before, after;
    struct stroke_sink strokes;
    struct pass_options options;
    struct sink *passes, *motion, *next;
    struct pose_findings *findings;
    struct position here;
    struct pose from, to; /* of the move that went in */
    bool is_watched;      /* that move has a tool axis and a known start */
    vector last_axis;
};

static bool take_before(struct sink *sink, const struct statement *statement) {
    struct watch *watch = OWNER_OF(sink, struct watch, before);
    const struct move *move = &statement->move;
    watch->is_watched = false;
    if (statement->kind == STATEMENT_MOVE) {
        const double *at = watch->here.axis;
        const double *axis = move->has_tool_axis ? move->tool_axis : (const double[]){0, 0, 1};
        watch->is_watched = move->has_tool_axis && watch->here.known == LINEAR_AXES;
        position_advance(&watch->here, &move->to);
        watch->findings->added_moves--;
        watch->from = watch->to;
        watch->to = (struct pose){vector_of(at), vector_of(axis)};
    } else if (statement->kind == STATEMENT_HOLE || statement->kind == STATEMENT_HOME ||
               (statement->kind == STATEMENT_TOOL && statement->tool.changes)) {
        watch->here.known = 0;
    }
    return sink_take(watch->passes, statement);
}

/* Where the tip hardly moves, the axis tells how far the move has come. */
static double share_of(const struct watch *watch, const struct pose *pose) {
    double turn = vector_angle(watch->from.axis, watch->to.axis);
    if (vector_distance(watch->from.tip, watch->to.tip) >= to_radians(turn) * reach)
        return segment_nearest(pose->tip, watch->from.tip, watch->to.tip);
    return fmin(1, vector_angle(watch->from.axis, pose->axis) / turn);
}

static bool take_stroke(struct stroke_sink *sink, const struct stroke *stroke) {
    struct watch *watch = OWNER_OF(sink, struct watch, strokes);
    for (int half = 1; half <= 2 && watch->is_watched && stroke_cuts(stroke); half++) {
        struct pose made =
            stroke_pose(watch->options.machine, stroke, watch->last_axis, half / 2.0);
        struct pose wanted = pose_between(&watch->from, &watch->to, share_of(watch, &made));
        double off = segment_distance(made.tip, watch->from.tip, watch->to.tip);
        watch->findings->error = fmax(watch->findings->error, off);
        off = fmax(off, vector_distance(made.axis, wanted.axis) * reach / 2);
        if (!(off <= watch->options.tolerance))
            return diagnose_error(watch->options.context, stroke->span,
                                  "the self-check failed, so nothing is written: the machine's "
                                  "axes would take the tool %.4f mm off this move",
                                  off);
    }
    watch->last_axis = stroke->has_tool_axis ? stroke->tool_axis : (vector){0, 0, 1};
    return true;
}

static bool take_after(struct sink *sink, const struct statement *statement) {
    struct watch *watch = OWNER_OF(sink, struct watch, after);
    watch->findings->added_moves += statement->kind == STATEMENT_MOVE;
    return sink_take(watch->motion, statement) && sink_take(watch->next, statement);
}

static size_t count_moves(const struct batch *batch) {
    size_t moves = 0;
    for (size_t i = 0; i < batch->count; i++)
        moves += record_moves(&batch->records[i]);
    return moves;
}

/* A record has no tool axis, so none is watched. */
static size_t take_batch_before(struct sink *sink, const struct batch *batch) {
    struct watch *watch = OWNER_OF(sink, struct watch, before);
    const struct target end = batch_end(batch);
    position_advance(&watch->here, &end);
    watch->is_watched = false;
    watch->findings->added_moves -= count_moves(batch);
    watch->to = (struct pose){position_point(&watch->here), {0, 0, 1}};
    return batch_pass_on(watch->passes, batch);
}

static bool take_records(struct stroke_sink *sink, const struct stroke *lead,
                         const struct block_record *records, size_t count) {
    (void)lead, (void)records, (void)count;
    OWNER_OF(sink, struct watch, strokes)->last_axis = (vector){0, 0, 1};
    return true;
}

static size_t take_batch_after(struct sink *sink, const struct batch *batch) {
    struct watch *watch = OWNER_OF(sink, struct watch, after);
    watch->findings->added_moves += count_moves(batch);
    return sink_take_batch(watch->motion, batch) ? batch_pass_on(watch->next, batch) : BATCH_FAILED;
}

static bool finish_before(struct sink *sink) {
    return sink_finish(OWNER_OF(sink, struct watch, before)->passes);
}

static bool finish_after(struct sink *sink) {
    return sink_finish(OWNER_OF(sink, struct watch, after)->next);
}

struct sink *pose_watch_open(const struct pass_options *options, struct pose_findings *findings,
                             struct sink *next) {
    struct watch *watch = NEW(options->context->arena, struct watch);
    *watch = (struct watch){.before = {take_before, finish_before, take_batch_before},
                            .after = {take_after, finish_after, take_batch_after},
                            .strokes = {take_stroke, take_records},
                            .options = *options,
                            .next = next,
                            .last_axis = {0, 0, 1}};
    watch->findings = findings;
    const struct motion_options motion = {.kind = options->program->kind,
                                          .dialect = options->dialect};
    watch->motion = motion_open(options->context, &motion, &watch->strokes);
    watch->passes = passes_open_reshaping(options, &watch->after);
    return &watch->before;
}
