/* Makes strides of a program's strokes, with the stops, tilts and leaning holes that they lack. */
#include "verify/post/stride.h"

#include "control/dialect.h"
#include "control/transform.h"
#include "ir/path/tracker.h"
#include "sim/lint.h"

struct stride_tracer {
    struct sink sink;
    struct stroke_sink strokes;
    struct sink *motion;
    struct stride_sink *strides;
    const struct skew *machine;
    const struct hole *hole; /* that is being made on such a machine */
    vector aside;            /* by how much a hole has left the tool off its programmed place */
    bool is_aside, has_plunged, leans;
    vector tilt; /* of the tool, where the last stroke ended */
    bool is_tilted;
    bool goes_to_declared; /* the control cannot declare a position, and nothing has moved yet */
    struct tracker here;   /* as far as a correction for such a machine may rely on it */
    unsigned trusted;      /* the axes that are known there, before and after this statement */
    struct position origins[WORK_OFFSET_COUNT];
    double inverse_time;
    bool bores_by_hand, has_bored;
};

static void shift(struct position *position, vector by) {
    position->axis[AXIS_X] += by.x;
    position->axis[AXIS_Y] += by.y;
}

/* A hole is corrected at its top only, so on a machine that is out of square it leans. */
static void lean(struct stride_tracer *tracer, struct stride *stride) {
    const struct hole *hole = tracer->hole;
    const struct skew *machine = tracer->machine;
    if (!stride_is_arc(stride))
        shift(&stride->from, tracer->aside);
    if (hole) {
        double height = stride->to.axis[plane_normal(hole->plane)] - hole->top.number;
        vector slope = {0, 0, 0};
        if (hole->plane == PLANE_XY)
            slope = (vector){machine->xz / machine->zz, machine->yz / machine->zz, 0};
        else if (hole->plane == PLANE_ZX)
            slope.x = machine->xy / machine->yy;
        tracer->aside = vector_scale(slope, height);
    } else if (stride->kind != MOTION_DWELL) {
        tracer->aside = (vector){0, 0, 0};
    }
    shift(&stride->to, tracer->aside);
    tracer->is_aside = hole || stride->kind == MOTION_DWELL;
}

/* A tool's direction counts as the place of a point this far up the tool, in the rotary axes. */
static void add_tilt(struct position *position, vector tilt) {
    const double reach = 50;
    position->axis[AXIS_A] += reach * tilt.x;
    position->axis[AXIS_B] += reach * tilt.y;
    position->axis[AXIS_C] += reach * tilt.z;
}

static void tilt(struct stride_tracer *tracer, const struct stroke *stroke, struct stride *stride) {
    add_tilt(&stride->from, tracer->tilt);
    if (stroke->has_tool_axis)
        tracer->tilt = vector_subtract(vector_unit(stroke->tool_axis), (vector){0, 0, 1});
    else if (stroke->motion != MOTION_DWELL)
        tracer->tilt = (vector){0, 0, 0};
    tracer->is_tilted = vector_dot(tracer->tilt, tracer->tilt) > 0;
    add_tilt(&stride->to, tracer->tilt);
}

static bool add_stop(struct stride_tracer *tracer, const struct statement *statement) {
    struct stride *stride = tracer->strides->room(tracer->strides);
    if (!stride)
        return false;
    *stride =
        (struct stride){.kind = MOTION_DWELL,
                        .feed = statement->stop.kind == STOP_ALWAYS ? PAUSE_ALWAYS : PAUSE_OPTIONAL,
                        .file = statement->span.source ? statement->span.source->name : NULL,
                        .line = statement->span.line};
    return !tracer->strides->added || tracer->strides->added(tracer->strides, NULL);
}

/* A bore that is left by hand stops the program between its cut and its way out. */
static bool add_stop_in_bore(struct stride_tracer *tracer, const struct stroke *stroke) {
    bool is_due = tracer->has_bored && stroke->motion == MOTION_RAPID;
    tracer->has_bored = stroke->motion != MOTION_RAPID;
    return !is_due || add_stop(tracer, &(struct statement){.span = stroke->span});
}

static void fill(struct stride *stride, const struct stroke *stroke) {
    stride->more = 0;
    stride->inverse_time = 0;
    stride->is_of_batch = false;
    stride->leans = false;
    stride->from = stroke->from;
    stride->to = stroke->to;
    stride->centre = vector_of(stroke->centre);
    stride->feed = stroke->feed;
    stride->rpm = stroke->state.rpm;
    stride->file = stroke->span.source ? stroke->span.source->name : NULL;
    stride->line = stroke->span.line;
    stride->turns = stroke->turns;
    stride->tool = (int32_t)stroke->state.tool;
    stride->work_offset = (int32_t)stroke->state.work_offset;
    stride->kind = (uint8_t)stroke->motion;
    stride->plane = (uint8_t)stroke->plane;
    stride->spindle = (uint8_t)stroke->state.spindle;
    stride->coolant = (uint8_t)stroke->state.coolant;
    stride->compensation = (uint8_t)stroke->state.compensation;
    stride->known = (uint8_t)(stroke->from.known & stroke->to.known);
    stride->in_machine_coordinates = stroke->in_machine_coordinates;
}

static struct stride_tracer *tracer_of(struct stroke_sink *sink) {
    return OWNER_OF(sink, struct stride_tracer, strokes);
}

static bool take_more(struct stroke_sink *sink, const struct stroke *lead,
                      const struct batch_point *points, size_t count) {
    struct stride_sink *strides = tracer_of(sink)->strides;
    struct stride stride;
    fill(&stride, lead);
    stride.known = (uint8_t)(lead->to.known & tracer_of(sink)->here.known);
    stride.is_of_batch = true;
    stride.more = (uint32_t)count;
    stride_advance(&stride, points);
    return strides->add_more(strides, &stride, lead, points);
}

static bool take_stroke(struct stroke_sink *sink, const struct stroke *stroke) {
    struct stride_tracer *tracer = tracer_of(sink);
    if (tracer->bores_by_hand && !add_stop_in_bore(tracer, stroke))
        return false;
    struct stride *stride = tracer->strides->room(tracer->strides);
    if (!stride)
        return false;
    tracer->goes_to_declared &= stroke->motion == MOTION_DWELL;
    fill(stride, stroke);
    stride->known &= (uint8_t)tracer->trusted;
    stride->inverse_time = tracer->inverse_time;
    stride->leans = tracer->leans;
    if (stroke->has_tool_axis || tracer->is_tilted)
        tilt(tracer, stroke, stride);
    if (tracer->hole || tracer->is_aside)
        lean(tracer, stride);
    return !tracer->strides->added || tracer->strides->added(tracer->strides, stroke);
}

/* An origin is given along the machine's own axes, so it really lies where they take it. */
static bool take_origin(struct stride_tracer *tracer, const struct statement *statement) {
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
static void follow_plunge(struct stride_tracer *tracer) {
    const struct skew *machine = tracer->machine;
    unsigned leaning = (machine->xy != 0 ? AXIS_BIT(AXIS_Y) : 0) |
                       (machine->xz != 0 || machine->yz != 0 ? AXIS_BIT(AXIS_Z) : 0);
    bool had_plunged = tracer->has_plunged;
    tracer->has_plunged =
        tracer->here.plunged & leaning && (had_plunged || tracer->here.compensated);
    tracer->leans = had_plunged || tracer->has_plunged;
}

static bool take_hole(struct stride_tracer *tracer, const struct statement *statement) {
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
    struct stride_tracer *tracer = (struct stride_tracer *)sink;
    if (tracer->machine && statement->kind != STATEMENT_FRAME) {
        tracer->trusted = tracer->here.known;
        tracker_follow(&tracer->here, statement);
        tracer->trusted &= tracer->here.known;
        follow_plunge(tracer);
    }
    if (statement->kind == STATEMENT_FEED)
        tracer->inverse_time =
            statement->feed.mode == FEED_INVERSE_TIME ? statement->feed.rate.number : 0;
    if (statement->kind == STATEMENT_STOP && statement->stop.kind < STOP_END)
        return sink_take(tracer->motion, statement) && add_stop(tracer, statement);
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

static bool take_batch(struct sink *sink, const struct batch *batch) {
    struct stride_tracer *tracer = (struct stride_tracer *)sink;
    if (tracer->machine &&
        (batch->axes & ~tracer->here.known || tracer->here.compensated || tracer->has_plunged))
        return batch_unfold(batch, 0, batch->count, sink);
    if (tracer->machine) {
        const struct target end = batch_end(batch);
        tracker_reach(&tracer->here, &end);
        tracer->here.plunged = 0;
        tracer->leans = false;
    }
    tracer->trusted = tracer->here.known;
    return sink_take_batch(tracer->motion, batch);
}

static bool finish(struct sink *sink) {
    return sink_finish(((struct stride_tracer *)sink)->motion);
}

struct sink *strides_open(struct context *context, const struct stride_options *options,
                          struct stride_sink *strides) {
    struct stride_tracer *tracer = NEW(context->arena, struct stride_tracer);
    *tracer = (struct stride_tracer){.sink = {take, finish, take_batch},
                                     .strokes = {take_stroke, take_more},
                                     .strides = strides,
                                     .here.known = options->machine ? 0 : ALL_AXES,
                                     .trusted = ALL_AXES,
                                     .machine = options->machine};
    const struct dialect *dialect = options->motion.dialect;
    tracer->goes_to_declared =
        dialect && dialect->family != FAMILY_APT &&
        !dialect_variant(dialect, options->motion.kind)->spelling[MEANING_SET_POSITION];
    struct stroke_sink *strokes =
        options->lints ? lint_open(context, &tracer->strokes) : &tracer->strokes;
    tracer->motion = motion_open(context, &options->motion, strokes);
    return &tracer->sink;
}
