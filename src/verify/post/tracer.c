/* Adds to a program's strokes the stops and the leaning holes that they lack. */
#include "verify/post/tracer.h"

#include "base/source.h"
#include "control/dialect.h"
#include "control/transform.h"
#include "ir/path/tracker.h"

struct tracer {
    struct sink sink;
    struct stroke_sink strokes;
    struct sink *motion;
    struct stroke_sink *next;
    struct arena *arena;
    LIST(const struct source *) files;
    const struct skew *machine;
    const struct hole *hole; /* that is being made on such a machine */
    vector aside;            /* by how much a hole has left the tool off its programmed place */
    bool is_aside, has_plunged, leans;
    bool goes_to_declared; /* the control cannot declare a position, and nothing has moved yet */
    struct tracker here;   /* as far as a correction for such a machine may rely on it */
    unsigned trusted;      /* the axes that are known there, before and after this statement */
    struct position origins[WORK_OFFSET_COUNT];
    bool bores_by_hand, has_bored;
};

static void shift(struct position *position, vector by) {
    position->axis[AXIS_X] += by.x;
    position->axis[AXIS_Y] += by.y;
}

/* A hole is corrected at its top only, so on a machine that is out of square it leans. */
static void lean(struct tracer *tracer, struct stroke *stroke) {
    const struct hole *hole = tracer->hole;
    const struct skew *machine = tracer->machine;
    if (!stroke_is_arc(stroke))
        shift(&stroke->from, tracer->aside);
    if (hole) {
        double height = stroke->to.axis[plane_normal(hole->plane)] - hole->top.number;
        vector slope = {0, 0, 0};
        if (hole->plane == PLANE_XY)
            slope = (vector){machine->xz / machine->zz, machine->yz / machine->zz, 0};
        else if (hole->plane == PLANE_ZX)
            slope.x = machine->xy / machine->yy;
        tracer->aside = vector_scale(slope, height);
    } else if (stroke->motion != MOTION_DWELL) {
        tracer->aside = (vector){0, 0, 0};
    }
    shift(&stroke->to, tracer->aside);
    tracer->is_aside = hole || stroke->motion == MOTION_DWELL;
}

static const struct source *file_of(struct tracer *tracer, const struct source *source) {
    for (size_t i = 0; source && i < tracer->files.count; i++)
        if (tracer->files.items[i]->name == source->name)
            return tracer->files.items[i];
    if (source)
        LIST_APPEND(tracer->arena, &tracer->files,
                    source_wrap(tracer->arena, source->name, NULL, 0));
    return source ? LIST_LAST(&tracer->files) : NULL;
}

static bool add_stop(struct tracer *tracer, struct span span, enum stop_kind kind) {
    const struct stroke stop = {.motion = MOTION_DWELL,
                                .span = {file_of(tracer, span.source), span.line, 0, 0},
                                .feed = kind == STOP_ALWAYS ? PAUSE_ALWAYS : PAUSE_OPTIONAL};
    return tracer->next->take(tracer->next, &stop);
}

/* A bore that is left by hand stops the program between its cut and its way out. */
static bool add_stop_in_bore(struct tracer *tracer, const struct stroke *stroke) {
    bool is_due = tracer->has_bored && stroke->motion == MOTION_RAPID;
    tracer->has_bored = stroke->motion != MOTION_RAPID;
    return !is_due || add_stop(tracer, stroke->span, STOP_ALWAYS);
}

static struct stroke traced(struct tracer *tracer, const struct stroke *stroke) {
    struct stroke copy = *stroke;
    copy.span = (struct span){file_of(tracer, stroke->span.source), stroke->span.line, 0, 0};
    copy.from.known &= tracer->trusted;
    copy.leans = tracer->leans;
    return copy;
}

static bool take_records(struct stroke_sink *sink, const struct stroke *lead,
                         const struct block_record *records, size_t count) {
    struct tracer *tracer = OWNER_OF(sink, struct tracer, strokes);
    struct stroke copy = traced(tracer, lead);
    return tracer->next->take_records(tracer->next, &copy, records, count);
}

static bool take_stroke(struct stroke_sink *sink, const struct stroke *stroke) {
    struct tracer *tracer = OWNER_OF(sink, struct tracer, strokes);
    if (tracer->bores_by_hand && !add_stop_in_bore(tracer, stroke))
        return false;
    tracer->goes_to_declared &= stroke->motion == MOTION_DWELL;
    struct stroke copy = traced(tracer, stroke);
    if (tracer->hole || tracer->is_aside)
        lean(tracer, &copy);
    return tracer->next->take(tracer->next, &copy);
}

/* An origin is given along the machine's own axes, so it really lies where they take it. */
static bool take_origin(struct tracer *tracer, const struct statement *statement) {
    struct statement real = *statement;
    struct target *values = &real.work_origin.values;
    double offset = real.work_origin.offset.number;
    struct position *origin =
        &tracer->origins[(size_t)lesser(fabs(offset), 1e6) % COUNT_OF(tracer->origins)];
    position_advance(origin, values);
    target_set_point(values, skew_apply(tracer->machine, vector_of(origin->axis)));
    values->incremental &= ROTARY_AXES;
    return sink_take(tracer->motion, &real);
}

/* A compensated plunge is not corrected sideways; the next straight move makes up for it. */
static void follow_plunge(struct tracer *tracer) {
    const struct skew *machine = tracer->machine;
    unsigned leaning = (machine->xy != 0 ? AXIS_BIT(AXIS_Y) : 0) |
                       (machine->xz != 0 || machine->yz != 0 ? AXIS_BIT(AXIS_Z) : 0);
    bool had_plunged = tracer->has_plunged;
    tracer->has_plunged =
        tracer->here.plunged & leaning && (had_plunged || tracer->here.compensated);
    tracer->leans = had_plunged || tracer->has_plunged;
}

static bool take_hole(struct tracer *tracer, const struct statement *statement) {
    struct hole hole = *statement->hole;
    struct statement copy = *statement;
    copy.hole = &hole;
    /* Even a hole where the tool stands begins with a step aside, to the line on which it leans. */
    if (tracer->machine && !hole.at.given) {
        target_set(&hole.at, plane_first(hole.plane), expr_number(0));
        hole.at.incremental = hole.at.given;
    }
    tracer->hole = tracer->machine ? &hole : NULL;
    tracer->bores_by_hand = hole.kind == HOLE_BORE_MANUAL;
    bool succeeded = sink_take(tracer->motion, &copy);
    tracer->hole = NULL;
    tracer->bores_by_hand = false;
    return succeeded;
}

static bool take(struct sink *sink, const struct statement *statement) {
    struct tracer *tracer = (struct tracer *)sink;
    if (tracer->machine && statement->kind != STATEMENT_FRAME) {
        tracer->trusted = tracer->here.known;
        tracker_follow(&tracer->here, statement);
        tracer->trusted &= tracer->here.known;
        follow_plunge(tracer);
    }
    if (statement->kind == STATEMENT_STOP && statement->stop.kind < STOP_END)
        return sink_take(tracer->motion, statement) &&
               add_stop(tracer, statement->span, statement->stop.kind);
    if (statement->kind == STATEMENT_SET_POSITION && tracer->goes_to_declared)
        return sink_take(tracer->motion, &(struct statement){.kind = STATEMENT_MOVE,
                                                             .span = statement->span,
                                                             .move = {.motion = MOTION_RAPID,
                                                                      .to = statement->target}});
    if (statement->kind == STATEMENT_WORK_ORIGIN && tracer->machine &&
        !statement->work_origin.at_tool)
        return take_origin(tracer, statement);
    return statement->kind == STATEMENT_HOLE ? take_hole(tracer, statement)
                                             : sink_take(tracer->motion, statement);
}

static size_t take_batch(struct sink *sink, const struct batch *batch) {
    struct tracer *tracer = (struct tracer *)sink;
    struct batch level = *batch;
    if (tracer->goes_to_declared || tracer->is_aside)
        return 0;
    if (tracer->machine) {
        level.count = tracker_count_level(&tracer->here, batch);
        if (!level.count || tracer->has_plunged ||
            batch->absolute & LINEAR_AXES & ~tracer->here.known)
            return 0;
        const struct target end = batch_end(&level);
        tracker_reach(&tracer->here, &end);
        tracer->leans = false;
        tracer->trusted = tracer->here.known;
    }
    return batch_pass_on(tracer->motion, &level);
}

static bool finish(struct sink *sink) {
    return sink_finish(((struct tracer *)sink)->motion);
}

struct sink *tracer_open(struct context *context, const struct tracer_options *options,
                         struct stroke_sink *next) {
    struct tracer *tracer = NEW(context->arena, struct tracer);
    *tracer = (struct tracer){.sink = {take, finish, take_batch},
                              .strokes = {take_stroke, take_records},
                              .next = next,
                              .arena = context->arena,
                              .here.known = options->machine ? 0 : ALL_AXES,
                              .trusted = ALL_AXES,
                              .machine = options->machine};
    const struct dialect *dialect = options->motion.dialect;
    tracer->goes_to_declared =
        dialect && !dialect->format->has_locations &&
        !dialect_variant(dialect, options->motion.kind)->spelling[MEANING_SET_POSITION];
    tracer->motion = motion_open(context, &options->motion, &tracer->strokes);
    return &tracer->sink;
}
