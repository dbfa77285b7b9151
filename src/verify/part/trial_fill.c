/* Records the exact actions and the strokes read back, and sorts both into visits. */
#include "verify/part/trial_fill.h"

#include <string.h>

#include "geom/squareness.h"
#include "ir/walk.h"
#include "sim/motion.h"

/* Of the resolution: how closely the chords of a skewed arc follow it. */
static const double chord_share = 0.02;

/* In an operation that ends with a loop or a branch, any action may be the last to run. */
static bool may_be_last(const struct trial *trial, const struct operation *operation,
                        uint32_t origin) {
    enum statement_kind last = part_statement_of(trial->part, operation->last_origin)->kind;
    return origin == operation->first_origin || origin == operation->last_origin ||
           last == STATEMENT_END_WHILE || last == STATEMENT_END_IF;
}

static bool keep_exact(void *data, const struct statement *statement, const double *values) {
    struct trial *trial = data;
    struct operation *operation = part_operation_of(trial->part, statement->origin);
    size_t count = trial->part->program->pool->variables.count;
    if (statement->kind == STATEMENT_STOP && statement->stop.kind == STOP_ALARM)
        return diagnose_error(trial->context, statement->span, "the program would stop%s: %s",
                              trial->when, statement->stop.message);
    if (operation && statement->origin == operation->first_origin)
        LIST_APPEND(trial->scratch, &trial->visits,
                    (struct visit){.operation = operation,
                                   .values = NEW_ARRAY(trial->scratch, double, count)});
    if (operation && may_be_last(trial, operation, statement->origin))
        memcpy((double *)LIST_LAST(&trial->visits).values, values, count * sizeof *values);
    struct statement bound;
    union statement_details details;
    walk_bind(statement, values, &bound, &details);
    statement_keep(trial->scratch, &trial->exact, &bound);
    return within_limit(trial->context, statement->span, LIMIT_PROGRAM, trial->exact.count);
}

bool trial_fill_exact(struct trial *trial, size_t sample) {
    const struct program *program = trial->part->program;
    double *values = walk_values(trial->scratch, program, program->samples.items[sample]);
    return walk_statements(trial->context, &program->statements, values, keep_exact, trial);
}

struct recorder {
    struct sink actions; /* watches for the comments that head operations */
    struct stroke_sink strokes;
    struct sink *motion;
    struct stroke_sink *summary;
    struct trial *trial;
    const struct build *build;
    const struct program *written;
    uint32_t call_line; /* of the main program's call that is under way; else 0 */
    struct context *running;
    struct skew skew;
    bool is_square;
    size_t visits_begun;
    size_t *first_strokes; /* by visit */
    double seconds_before;
    size_t moves_before;
    size_t next_hole; /* where to look in the exact actions */
};

static void add_to_measurement(struct recorder *recorder, struct operation *operation,
                               const char *key, double amount) {
    const struct measurement *earlier = operation_measurement(operation, key);
    operation_record(recorder->trial->context->arena, operation, key,
                     amount + (earlier ? earlier->number : 0));
}

/* An operation in a branch that is not taken has these keys too. */
static void begin_measurements(struct recorder *recorder) {
    static const char *const keys[] = {"moves", "max_error", "seconds"};
    const struct part *part = recorder->trial->part;
    for (size_t i = 0; i < part->operations.count && recorder->trial->is_nominal; i++)
        for (size_t k = 0; k < COUNT_OF(keys); k++)
            add_to_measurement(recorder, part->operations.items[i], keys[k], 0);
}

static void end_visit(struct recorder *recorder) {
    if (recorder->visits_begun == 0 || !recorder->trial->is_nominal)
        return;
    struct operation *operation =
        recorder->trial->visits.items[recorder->visits_begun - 1].operation;
    const struct summary *summary = summary_read(recorder->summary);
    add_to_measurement(recorder, operation, "moves",
                       (double)(summary->moves - recorder->moves_before));
    add_to_measurement(recorder, operation, "seconds", summary->seconds - recorder->seconds_before);
    recorder->moves_before = summary->moves;
    recorder->seconds_before = summary->seconds;
}

/* A control may lack comments, so the first statement of another operation begins a visit too. */
static void follow_visits(struct recorder *recorder, uint32_t origin, bool is_comment) {
    struct trial *trial = recorder->trial;
    const struct operation *operation = part_operation_of(trial->part, origin);
    size_t begun = recorder->visits_begun;
    bool is_inside = begun > 0 && trial->visits.items[begun - 1].operation == operation;
    if (!operation || (is_inside && !(is_comment && origin == operation->first_origin)))
        return;
    size_t next = begun;
    while (next < trial->visits.count && trial->visits.items[next].operation != operation)
        next++;
    if (next == trial->visits.count)
        return;
    end_visit(recorder);
    while (recorder->visits_begun <= next)
        recorder->first_strokes[recorder->visits_begun++] = trial->strokes.count;
}

static void keep_raw_action(struct trial *trial, const struct statement *action) {
    const struct statement *source = part_statement_of(trial->part, action->origin);
    if ((action->kind == STATEMENT_SPINDLE || action->kind == STATEMENT_COOLANT) && source &&
        source->kind == STATEMENT_RAW)
        statement_keep(trial->scratch, &trial->raw_actions, action);
}

static bool take_action(struct sink *sink, const struct statement *statement) {
    struct recorder *recorder = (struct recorder *)sink;
    struct statement named = *statement;
    named.origin = build_origin_of(recorder->build, recorder->call_line ? recorder->call_line
                                                                        : statement->span.line);
    if (statement->kind == STATEMENT_COMMENT || statement->kind == STATEMENT_MOVE ||
        statement->kind == STATEMENT_HOLE)
        follow_visits(recorder, named.origin, statement->kind == STATEMENT_COMMENT);
    keep_raw_action(recorder->trial, &named);
    return sink_take(recorder->motion, &named);
}

/* A subprogram serves several statements of the part, and only its call tells which one. */
static void follow_calls(void *data, const struct execution *execution) {
    struct recorder *recorder = data;
    const struct statement *statement = &recorder->written->statements.items[execution->at];
    if (execution->is_outermost)
        recorder->call_line = statement->kind == STATEMENT_CALL ? statement->span.line : 0;
}

static bool finish_actions(struct sink *sink) {
    return sink_finish(((struct recorder *)sink)->motion);
}

/* The top of the hole that a stroke belongs to; NaN if it belongs to none. */
static double hole_top(struct recorder *recorder, uint32_t origin) {
    const struct trial *trial = recorder->trial;
    const struct statement *source = part_statement_of(trial->part, origin);
    if (!source || source->kind != STATEMENT_HOLE)
        return NAN;
    while (recorder->next_hole + 1 < trial->exact.count &&
           trial->exact.items[recorder->next_hole].origin != origin)
        recorder->next_hole++;
    const struct statement *exact = &trial->exact.items[recorder->next_hole];
    return exact->origin == origin ? exact->hole->top.number : NAN;
}

/* An axis that is not known adds no error that we could know. A hole leans with the spindle, so it
 * counts as standing where its top does. */
static void skew_position(const struct recorder *recorder, struct position *position, double top) {
    unsigned known = position->known;
    vector commanded = position_point(position);
    vector mixed = {0, known & AXIS_BIT(AXIS_Y) ? commanded.y : 0,
                    known & AXIS_BIT(AXIS_Z) ? commanded.z : 0};
    if (!isnan(top))
        mixed.z = top / recorder->skew.zz;
    vector real = skew_apply(&recorder->skew, mixed);
    position->axis[AXIS_X] += real.x;
    position->axis[AXIS_Y] += real.y - mixed.y;
    position->axis[AXIS_Z] *= recorder->skew.zz;
}

/* A circle comes out as an ellipse, so it is kept as short lines. */
static void keep_skewed(struct recorder *recorder, const struct stroke *stroke) {
    struct trial *trial = recorder->trial;
    double top = hole_top(recorder, stroke->origin);
    size_t pieces = stroke_chord_count(stroke, chord_share * trial->resolution);
    for (size_t i = 0; i < pieces; i++) {
        struct stroke piece = *stroke;
        if (stroke_is_arc(stroke)) {
            piece.motion = MOTION_LINE;
            piece.from = stroke_at(stroke, (double)i / (double)pieces);
            piece.to = stroke_at(stroke, (double)(i + 1) / (double)pieces);
        }
        piece.from.known = stroke->from.known;
        skew_position(recorder, &piece.from, top);
        skew_position(recorder, &piece.to, top);
        LIST_APPEND(trial->scratch, &trial->strokes, piece);
    }
}

static bool take_stroke(struct stroke_sink *sink, const struct stroke *stroke) {
    struct recorder *recorder = OWNER_OF(sink, struct recorder, strokes);
    struct trial *trial = recorder->trial;
    if (recorder->is_square)
        LIST_APPEND(trial->scratch, &trial->strokes, *stroke);
    else
        keep_skewed(recorder, stroke);
    return within_limit(recorder->running, stroke->span, LIMIT_PROGRAM, trial->strokes.count);
}

bool trial_fill_strokes(struct trial *trial, const struct build *build, struct context *running,
                        const struct program *written, const struct execute_options *options,
                        struct summary *summary) {
    enum machine_kind kind = trial->part->program->kind;
    struct squareness square = squareness_for(trial->machine->square, kind);
    struct recorder recorder = {.actions = {take_action, finish_actions},
                                .strokes = {take_stroke},
                                .trial = trial,
                                .build = build,
                                .running = running,
                                .written = written,
                                .skew = skew_of_machine(square.xy, square.xz, square.yz),
                                .is_square = squareness_is_true(square),
                                .first_strokes =
                                    NEW_ARRAY(trial->scratch, size_t, trial->visits.count + 1)};
    recorder.summary = summary_open(running->arena, trial->machine, &recorder.strokes);
    recorder.motion =
        motion_open(running,
                    &(struct motion_options){
                        .kind = kind, .dialect = trial->dialect, .resolution = trial->resolution},
                    recorder.summary);
    begin_measurements(&recorder);
    struct execute_options following = *options;
    following.see_statement = follow_calls;
    following.data = &recorder;
    following.macro_blocks = summary_macro_blocks(recorder.summary);
    if (!execute_program(running, written, &following, &recorder.actions))
        return false;
    end_visit(&recorder);
    while (recorder.visits_begun <= trial->visits.count)
        recorder.first_strokes[recorder.visits_begun++] = trial->strokes.count;
    for (size_t i = 0; i < trial->visits.count; i++) {
        struct visit *visit = &trial->visits.items[i];
        visit->stroke_count = recorder.first_strokes[i + 1] - recorder.first_strokes[i];
        visit->strokes =
            visit->stroke_count ? trial->strokes.items + recorder.first_strokes[i] : NULL;
    }
    *summary = *summary_read(recorder.summary);
    return true;
}
