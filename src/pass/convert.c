/* A cut keeps its time, whatever the control takes F to mean; a hole keeps its approach; and an
 * origin that moves by an increment gets its place. */
#include "pass/convert.h"

#include "control/dialect.h"
#include "control/transform.h"
#include "ir/emit.h"
#include "ir/path/batch.h"
#include "ir/path/stroke.h"
#include "ir/path/tracker.h"

/* The step of an inverse time with three decimals, and the share by which it may change unsaid. */
static const double inverse_time_step = 0.001, inverse_time_share = 0.005;

struct converter {
    struct sink sink;
    struct pass_options options;
    struct emitter out;
    const struct dialect_variant *source, *target;
    struct tracker here;
    struct position table; /* the rotary axes, which a tool change leaves where they are */
    struct feed feed;      /* as programmed */
    bool feed_in_inches, tip_control, has_doubted;
    struct position origins[WORK_OFFSET_COUNT];
};

static struct position position_of(const struct converter *converter) {
    struct position at = converter->table;
    position_place(&at, tracker_point(&converter->here));
    at.known = (at.known & ROTARY_AXES) | converter->here.known;
    return at;
}

static bool knows_start(const struct position *from, const struct move *move) {
    unsigned needed = move->to.given & ~move->to.incremental;
    if (motion_is_arc(move->motion) && move->arc.centre_form > CENTRE_RELATIVE)
        needed |= plane_axes(move->plane);
    return !(needed & ~from->known);
}

static void doubt_feed(struct converter *converter, struct span span) {
    if (!converter->has_doubted)
        diagnose_warning(converter->options.context, span,
                         "controls differ on what F means in such a move, and it cannot be worked "
                         "out here; check the feed on %s",
                         converter->options.dialect->name);
    converter->has_doubted = true;
}

/* The length along which the control applies F. A degree counts as one unit of F. */
static double fed_length(enum rotary_feed rule, bool in_inches, double length, double degrees) {
    double turned = degrees * (in_inches ? MILLIMETRES_PER_INCH : 1);
    return length > 0 && rule != ROTARY_FEED_COMBINED ? length : hypot(length, turned);
}

static void convert_rotary_feed(struct converter *converter, const struct stroke *cut,
                                struct feed *feed) {
    enum rotary_feed from = converter->source->words.rotary_feed;
    enum rotary_feed to = converter->target->words.rotary_feed;
    double length = stroke_length(cut) < converter->options.resolution / 2 ? 0 : stroke_length(cut);
    double degrees = stroke_rotation(cut);
    bool in_inches = converter->options.program->inch && converter->target->spelling[MEANING_INCH];
    if (degrees == 0)
        return;
    if (length > 0 && from != to && (from == ROTARY_FEED_UNKNOWN || to == ROTARY_FEED_UNKNOWN))
        doubt_feed(converter, cut->span);
    else
        feed->rate.number *= fed_length(to, in_inches, length, degrees) /
                             fed_length(from, converter->feed_in_inches, length, degrees);
}

static void fit_inverse_time(struct converter *converter, struct span span, double *rate) {
    double fitted =
        fmin(fmax(round(*rate / inverse_time_step), 1) * inverse_time_step, FASTEST_INVERSE_TIME);
    if (fabs(fitted - *rate) <= inverse_time_share * *rate && *rate <= FASTEST_INVERSE_TIME)
        return;
    diagnose_warning(
        converter->options.context, span,
        "%s cannot hold the inverse time F%g, so this move gets F%g and takes another time",
        converter->options.dialect->name, *rate, fitted);
    *rate = fitted;
}

static void convert_inverse_time(struct converter *converter, const struct stroke *cut,
                                 struct feed *feed) {
    const struct dialect_words *from = &converter->source->words;
    const struct dialect_words *to = &converter->target->words;
    double length = stroke_length(cut);
    if (stroke_is_arc(cut) && length > 0 &&
        from->inverse_time_by_radius != to->inverse_time_by_radius) {
        double radians = length / stroke_radius(cut, &cut->from);
        feed->rate.number *= to->inverse_time_by_radius ? radians : 1 / radians;
    }
    double least =
        to->least_timed_feed * (converter->options.program->inch ? MILLIMETRES_PER_INCH : 1);
    if (from->least_timed_feed == 0 && length >= converter->options.resolution &&
        length * feed->rate.number < least)
        *feed = (struct feed){FEED_PER_MINUTE, true, expr_number(length * feed->rate.number)};
}

static bool may_differ(const struct converter *converter, const struct move *move) {
    return move->motion != MOTION_RAPID && move->motion != MOTION_THREAD &&
           converter->feed.has_rate &&
           (converter->feed.mode == FEED_INVERSE_TIME ||
            (move->to.given & ROTARY_AXES && !converter->tip_control));
}

static void send_feed(struct converter *converter, const struct statement *cut, struct feed feed) {
    emit(&converter->out,
         (struct statement){.kind = STATEMENT_FEED, .feed = feed, .skippable = cut->skippable});
}

static bool take_cut(struct converter *converter, const struct statement *statement) {
    const struct dialect_words *source = &converter->source->words;
    const struct dialect_words *target = &converter->target->words;
    const struct position from = position_of(converter);
    struct feed feed = converter->feed;
    bool is_timed = feed.mode == FEED_INVERSE_TIME;
    struct stroke cut;
    if (!knows_start(&from, &statement->move) || statement->move.machine_coordinates) {
        if (is_timed ? motion_is_arc(statement->move.motion) &&
                           source->inverse_time_by_radius != target->inverse_time_by_radius
                     : source->rotary_feed != target->rotary_feed || converter->feed_in_inches)
            doubt_feed(converter, statement->span);
    } else if (stroke_resolve(converter->options.context, statement, &from, &cut)) {
        cut.span = statement->span;
        (is_timed ? convert_inverse_time : convert_rotary_feed)(converter, &cut, &feed);
    } else {
        return false;
    }
    if (feed.mode == FEED_INVERSE_TIME && target->short_inverse_time)
        fit_inverse_time(converter, statement->span, &feed.rate.number);
    bool changes =
        feed.mode != converter->feed.mode || feed.rate.number != converter->feed.rate.number;
    if (!converter->options.flat &&
        (feed.mode != converter->feed.mode || fabs(feed.rate.number - converter->feed.rate.number) >
                                                  inverse_time_share * feed.rate.number))
        return diagnose_error(
            converter->options.context, statement->span,
            "%s means something else by F in this move, and only plain moves can make up for that",
            converter->options.dialect->name);
    if (changes)
        send_feed(converter, statement, feed);
    converter->out.failed |= !sink_take(converter->out.sink, statement);
    if (changes)
        send_feed(converter, statement, converter->feed);
    return !converter->out.failed;
}

/* A control that rises first never crosses to a hole below the R plane, or below the height to
 * which the hole returns. The others cross where they stand; a macro may rise sooner. */
static bool take_hole(struct converter *converter, const struct statement *statement) {
    struct hole hole = *statement->hole;
    enum axis normal = plane_normal(hole.plane);
    double up = hole.bottom.number > hole.clearance.number ? -1 : 1;
    double height = converter->here.at[normal].number;
    if (converter->source->cycles.rises_first == converter->target->cycles.rises_first ||
        hole.kind == HOLE_BORE_BACK || !(converter->here.known & AXIS_BIT(normal)) ||
        up * (height - hole.clearance.number) > SAME_PLACE)
        return sink_take(converter->out.sink, statement);
    struct statement rapid = {.kind = STATEMENT_MOVE,
                              .skippable = statement->skippable,
                              .move = {.motion = MOTION_RAPID, .plane = hole.plane}};
    bool rises_first = converter->source->cycles.rises_first;
    bool is_below = up * (hole.clearance.number - height) > SAME_PLACE;
    if (is_below && rises_first) {
        target_set(&rapid.move.to, normal, hole.clearance);
        emit(&converter->out, rapid);
    } else if (is_below && converter->options.flat && hole.at.given) {
        rapid.move.to = hole.at;
        emit(&converter->out, rapid);
        hole.at = (struct target){0};
    }
    if (rises_first && up * (hole.retract.number - hole.clearance.number) > SAME_PLACE) {
        rapid.move.to = hole.at;
        target_set(&rapid.move.to, normal, hole.retract);
        emit(&converter->out, rapid);
        hole.at = (struct target){0};
    }
    struct statement rest = *statement;
    rest.hole = &hole;
    return !converter->out.failed && sink_take(converter->out.sink, &rest);
}

static bool take_origin(struct converter *converter, const struct statement *statement) {
    struct statement copy = *statement;
    struct work_origin *change = &copy.work_origin;
    double index = change->offset.number - FIRST_WORK_OFFSET;
    if (change->at_tool || !(index >= 0 && index < WORK_OFFSET_COUNT))
        return sink_take(converter->out.sink, statement);
    struct position *origin = &converter->origins[(size_t)index];
    position_advance(origin, &change->values);
    if (statement->skippable)
        origin->known &= ~change->values.given;
    if (converter->target->words.origins == ORIGINS_AT_TOOL &&
        !(change->values.given & ~origin->known)) {
        for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++)
            change->values.value[axis] = expr_number(origin->axis[axis]);
        change->values.incremental = 0;
    }
    return sink_take(converter->out.sink, &copy);
}

static void follow(struct converter *converter, const struct statement *statement) {
    const struct target *to = statement_target(statement);
    tracker_follow(&converter->here, statement);
    if (to && to->given & ROTARY_AXES)
        position_advance(&converter->table, to);
    if (statement->kind == STATEMENT_HOME || statement->kind == STATEMENT_MOVE)
        converter->table.known &= ~statement_loses(statement);
    if (statement->kind == STATEMENT_FEED) {
        converter->feed = statement->feed;
        converter->feed_in_inches = statement->feed_in_inches;
    }
    if (statement->kind == STATEMENT_TIP_CONTROL)
        converter->tip_control = statement->tip_control;
}

static bool take(struct sink *sink, const struct statement *statement) {
    struct converter *converter = (struct converter *)sink;
    converter->out.span = statement->span;
    converter->out.origin = statement->origin;
    bool taken = statement->kind == STATEMENT_MOVE && may_differ(converter, &statement->move)
                     ? take_cut(converter, statement)
                 : statement->kind == STATEMENT_HOLE ? take_hole(converter, statement)
                 : statement->kind == STATEMENT_WORK_ORIGIN
                     ? take_origin(converter, statement)
                     : sink_take(converter->out.sink, statement);
    follow(converter, statement);
    return taken;
}

/* Whether take_cut would surely leave it as it is. */
static bool keeps_time(const struct converter *converter, const struct block_record *cut) {
    const struct dialect_words *from = &converter->source->words;
    const struct dialect_words *to = &converter->target->words;
    double least = from->least_timed_feed == 0 ? to->least_timed_feed * MILLIMETRES_PER_INCH : 0;
    vector travel = vector_subtract(vector_of(cut->to), vector_of(cut[-1].to));
    return (!record_is_arc(cut) || from->inverse_time_by_radius == to->inverse_time_by_radius) &&
           vector_dot(travel, travel) * cut->feed * cut->feed >= least * least &&
           (!to->short_inverse_time || (cut->feed * inverse_time_share >= inverse_time_step &&
                                        cut->feed <= FASTEST_INVERSE_TIME));
}

/* How many of the first records mean the same on both controls. */
static size_t count_alike(const struct converter *converter, const struct batch *batch) {
    bool is_timed = batch->feed_mode == FEED_INVERSE_TIME;
    bool turns_alike =
        !(batch->axes & ROTARY_AXES) || converter->tip_control ||
        (converter->source->words.rotary_feed == converter->target->words.rotary_feed &&
         !batch->feed_in_inches && !converter->feed_in_inches && !converter->options.program->inch);
    for (size_t i = 0; i < batch->count && (is_timed || !turns_alike); i++) {
        const struct block_record *record = &batch->records[i];
        if (record_moves(record) && record->motion != MOTION_RAPID &&
            (is_timed ? !keeps_time(converter, record) : record->given & ROTARY_AXES))
            return i;
    }
    return batch->count;
}

static size_t take_batch(struct sink *sink, const struct batch *batch) {
    struct converter *converter = (struct converter *)sink;
    const struct batch alike = batch_head(batch, count_alike(converter, batch));
    if (alike.count == 0)
        return 0;
    const struct target end = batch_end(&alike);
    tracker_reach(&converter->here, &end);
    position_advance(&converter->table, &end);
    converter->feed_in_inches = batch_feed(&alike).rate.number == converter->feed.rate.number
                                    ? converter->feed_in_inches
                                    : batch->feed_in_inches;
    converter->feed = batch_feed(&alike);
    return batch_pass_on(converter->out.sink, &alike);
}

static bool finish(struct sink *sink) {
    return sink_finish(((struct converter *)sink)->out.sink);
}

struct sink *convert_open(const struct pass_options *options, const struct dialect *source,
                          struct sink *next) {
    if (!dialect_has_macros(source) || !dialect_has_macros(options->dialect))
        return next;
    struct converter *converter = NEW(options->context->arena, struct converter);
    *converter =
        (struct converter){.sink = {take, finish, take_batch},
                           .options = *options,
                           .out = {.sink = next},
                           .source = dialect_variant(source, options->program->kind),
                           .target = dialect_variant(options->dialect, options->program->kind)};
    return &converter->sink;
}
