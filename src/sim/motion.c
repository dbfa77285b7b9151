/* Follows feed, spindle and tool, and makes a stroke of each move that the expansion leaves. */
#include "sim/motion.h"

#include "control/dialect.h"
#include "control/expand.h"
#include "control/transform.h"
#include "ir/path/tracker.h"
#include "ir/state.h"
#include "sim/feed.h"

static const double half_nudge = 1e-14; /* the share that binary may lose of a decimal half */

/* Stands in for the spindle's own limit, under constant surface speed with no cap. */
#define HIGHEST_RPM 20000.0
/* No machine is this long. It keeps sums finite, and whole numbers within a long. */
#define FARTHEST 1e9

struct simulator {
    struct sink sink;
    struct context *context;
    struct motion_options options;
    const struct sink *expander;
    struct stroke_sink *strokes;
    double steps[AXIS_COUNT]; /* per unit; 0 for no rounding */
    struct position here;
    struct stroke stroke; /* is filled in anew for each move; its `state` lasts */
    struct state modal;
    bool lacked_spindle, lacked_feed, lacked_cap; /* in the last cut */
    long cutting_tool;
};

static double rounded(const struct simulator *simulator, enum axis axis, double value) {
    double steps = simulator->steps[axis];
    /* The nudge makes a half that binary cannot hold round as its decimal does. */
    return steps > 0 ? round(value * steps * (1 + half_nudge)) / steps : value;
}

static long whole(expr value) {
    return fabs(value.number) < FARTHEST ? lround(value.number) : 0;
}

static void begin_stroke(struct simulator *simulator, const struct statement *statement,
                         enum motion motion, const struct position *to) {
    struct stroke *stroke = &simulator->stroke;
    stroke->motion = motion;
    stroke->span = statement->span;
    stroke->origin = statement->origin;
    stroke->from = simulator->here;
    stroke->to = *to;
    stroke->feed = stroke->mean_feed = stroke->inverse_time = 0;
    stroke->turns = 0;
    stroke->in_machine_coordinates = false;
    stroke->has_tool_axis &= stroke->state.tip_control;
    stroke->from_rough_cycle = expand_is_roughing(simulator->expander);
    stroke->state.rpm = state_rpm_at(&stroke->state, to->axis[AXIS_X]);
    simulator->here = *to;
}

static bool may_run_away(const struct simulator *simulator) {
    return simulator->stroke.state.surface_speed > 0 && !state_has(&simulator->modal, MODAL_CAP) &&
           !simulator->lacked_cap;
}

/* A fault is reported where it begins, not again for each cut that it lasts through. */
static void check_cut(struct simulator *simulator, const struct stroke *stroke) {
    const struct cutting_state *state = &stroke->state;
    bool lacks_spindle = state->spindle == SPINDLE_STOP || state->rpm == 0;
    bool lacks_feed =
        stroke->feed == 0 && (stroke_length(stroke) > 0 || stroke_rotation(stroke) > 0);
    if (lacks_spindle && (!simulator->lacked_spindle || state->tool != simulator->cutting_tool)) {
        if (state->spindle == SPINDLE_STOP)
            diagnose_warning(simulator->context, stroke->span,
                             "this cuts with the spindle stopped; start it first, and again after "
                             "each tool change");
        else
            diagnose_warning(simulator->context, stroke->span,
                             "this cuts with a spindle speed of 0; give S first");
    }
    if (lacks_feed && !simulator->lacked_feed)
        diagnose_warning(simulator->context, stroke->span,
                         "this cuts with no feed; give F first, and S too if F is per turn");
    bool crosses_axis = stroke->from.axis[AXIS_X] * stroke->to.axis[AXIS_X] < 0;
    if (may_run_away(simulator) && (state->rpm >= HIGHEST_RPM || crosses_axis)) {
        diagnose_warning(simulator->context, stroke->span,
                         "this cuts to the axis at a surface speed with no limit, so the spindle "
                         "runs up to its highest speed; give a limit first");
        simulator->lacked_cap = true;
    }
    simulator->lacked_spindle = lacks_spindle;
    simulator->lacked_feed = lacks_feed;
    simulator->cutting_tool = state->tool;
}

static bool end_stroke(struct simulator *simulator) {
    if (simulator->options.lints && stroke_cuts(&simulator->stroke))
        check_cut(simulator, &simulator->stroke);
    return simulator->strokes->take(simulator->strokes, &simulator->stroke);
}

static bool find_end(struct simulator *simulator, struct span span, const struct target *target,
                     struct position *to) {
    *to = simulator->here;
    position_advance(to, target);
    for (unsigned axis = 0, rest = target->given; rest; axis++, rest >>= 1) {
        if (!(fabs(to->axis[axis]) < FARTHEST))
            return diagnose_error(simulator->context, span,
                                  "this move takes %c beyond any machine; check its value",
                                  AXIS_LETTERS[axis]);
        if (rest & 1)
            to->axis[axis] = rounded(simulator, axis, to->axis[axis]);
    }
    return true;
}

/* The limits are grbl's, which are the tightest that are published. 0 within them. */
static double off_circle(const struct stroke *arc) {
    double radius = stroke_radius(arc, &arc->from);
    double off = fabs(stroke_radius(arc, &arc->to) - radius);
    return off > 0.005 && (off > 0.5 || off > 0.001 * radius) ? off : 0;
}

static void check_circle(struct simulator *simulator, struct span span, const struct stroke *arc) {
    if (off_circle(arc) == 0)
        return;
    struct stroke by_radius = *arc;
    by_radius.to.axis[AXIS_X] += arc->to.axis[AXIS_X] - arc->from.axis[AXIS_X];
    if (simulator->options.kind == MACHINE_LATHE && off_circle(&by_radius) == 0)
        diagnose_warning(
            simulator->context, span,
            "this arc ends %.3f mm off its circle, but would fit if X were a radius; "
            "if it is, use --from with a dialect file that has starts_in_diameter = no",
            off_circle(arc));
    else
        diagnose_warning(simulator->context, span,
                         "this arc ends %.3f mm off its circle, which a control may reject; "
                         "correct the centre or the end point",
                         off_circle(arc));
}

static bool find_centre(struct simulator *simulator, const struct statement *statement) {
    struct move move = statement->move;
    struct stroke *arc = &simulator->stroke;
    /* I, J, K and R have the step of Z, also where X is a diameter. */
    move.arc.radius.number = rounded(simulator, AXIS_Z, move.arc.radius.number);
    for (enum axis axis = AXIS_X; move.arc.centre_form == CENTRE_RELATIVE && axis <= AXIS_Z; axis++)
        move.arc.centre[axis].number = rounded(simulator, AXIS_Z, move.arc.centre[axis].number);
    if (!stroke_resolve_arc(simulator->context, statement->span, &move, arc))
        return false;
    if (!(fabs(arc->centre[AXIS_X]) + fabs(arc->centre[AXIS_Y]) + fabs(arc->centre[AXIS_Z]) <
          FARTHEST))
        return diagnose_error(simulator->context, statement->span,
                              "this arc's centre lies beyond any machine; check its value");
    if (stroke_is_arc(arc))
        check_circle(simulator, statement->span, arc);
    else
        arc->turns = 0;
    return true;
}

static bool take_move(struct simulator *simulator, const struct statement *statement) {
    const struct move *move = &statement->move;
    struct stroke *stroke = &simulator->stroke;
    struct position to;
    if (!find_end(simulator, statement->span, &move->to, &to))
        return false;
    if (move->machine_coordinates)
        to.known &= ~move->to.given;
    begin_stroke(simulator, statement, move->motion, &to);
    stroke->plane = move->plane;
    if (motion_is_arc(move->motion) && !find_centre(simulator, statement))
        return false;
    stroke->in_machine_coordinates = move->machine_coordinates;
    stroke->machine_axes = move->machine_coordinates ? move->to.given : 0;
    if (move->has_tool_axis) {
        stroke->has_tool_axis = true;
        stroke->tool_axis = vector_of(move->tool_axis);
    }
    if (move->motion == MOTION_THREAD)
        stroke_set_feed(stroke, FEED_PER_TURN, fabs(move->thread.lead.number));
    else
        stroke_set_feed(stroke, stroke->state.feed_mode, simulator->modal.value[MODAL_FEED].number);
    return end_stroke(simulator);
}

/* Only the control knows its reference point, so that counts as zero. */
static bool take_home(struct simulator *simulator, const struct statement *statement) {
    struct position to;
    if (!find_end(simulator, statement->span, &statement->target, &to))
        return false;
    bool has_way_point = false;
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++)
        has_way_point |= to.axis[axis] != simulator->here.axis[axis];
    begin_stroke(simulator, statement, MOTION_RAPID, &to);
    if (has_way_point && !end_stroke(simulator))
        return false;
    position_advance(&to, &(struct target){.given = statement->target.given});
    to.known &= ~statement->target.given;
    begin_stroke(simulator, statement, MOTION_RAPID, &to);
    simulator->stroke.in_machine_coordinates = true;
    simulator->stroke.machine_axes = 0;
    return end_stroke(simulator);
}

static bool take_dwell(struct simulator *simulator, const struct statement *statement) {
    if (!(statement->seconds.number >= 0 && statement->seconds.number < FARTHEST))
        return diagnose_error(simulator->context, statement->span,
                              "a dwell cannot last %g seconds; check its value",
                              statement->seconds.number);
    struct position here = simulator->here;
    begin_stroke(simulator, statement, MOTION_DWELL, &here);
    simulator->stroke.feed = statement->seconds.number;
    return end_stroke(simulator);
}

/* Takes a statement that sets a mode, and notes in the stroke what is then in force. */
static void follow(struct simulator *simulator, const struct statement *statement) {
    struct state *modal = &simulator->modal;
    struct cutting_state *state = &simulator->stroke.state;
    bool changes_tool = statement->kind == STATEMENT_TOOL && statement->tool.changes;
    /* Without a new S, the spindle keeps the speed that it had. */
    if (statement->kind == STATEMENT_SPINDLE && statement->spindle.mode == SPEED_RPM)
        state_set(modal, MODAL_SPEED,
                  expr_number(state_rpm_at(state, simulator->here.axis[AXIS_X])));
    if (changes_tool && simulator->options.kind != MACHINE_LATHE)
        state_set_to(modal, MODAL_TURN, SPINDLE_STOP);
    if (changes_tool || (statement->kind == STATEMENT_WORK_OFFSET &&
                         whole(statement->work_offset) !=
                             (state->work_offset ? state->work_offset : FIRST_WORK_OFFSET)))
        simulator->here.known = 0;
    state_follow(modal, statement);
    state->spindle = state_turns(modal) ? state_choice(modal, MODAL_TURN) : SPINDLE_STOP;
    state->rpm = fabs(modal->value[MODAL_SPEED].number);
    state->surface_speed = state_choice(modal, MODAL_SPEED_MODE) == SPEED_SURFACE ? state->rpm : 0;
    state->most_rpm =
        modal->value[MODAL_CAP].number > 0 ? modal->value[MODAL_CAP].number : HIGHEST_RPM;
    state->coolant = state_choice(modal, MODAL_COOLANT);
    state->tool = whole(modal->value[MODAL_TOOL]);
    state->tool_offset = whole(modal->value[MODAL_TOOL_OFFSET]);
    state->work_offset = whole(modal->value[MODAL_WORK_OFFSET]);
    state->compensation = state_choice(modal, MODAL_SIDE);
    state->tip_control = state_choice(modal, MODAL_TIP_CONTROL);
}

static bool take_feed(struct simulator *simulator, const struct statement *statement) {
    state_follow_feed(&simulator->modal, &statement->feed);
    simulator->stroke.state.feed_mode = statement->feed.mode;
    double rate = simulator->modal.value[MODAL_FEED].number;
    return (rate >= 0 && rate < FARTHEST) ||
           diagnose_error(simulator->context, statement->span,
                          "a feed cannot be %g; check its value", rate);
}

static bool take_stop(struct simulator *simulator, const struct statement *statement) {
    const struct stop *stop = &statement->stop;
    if (stop->kind != STOP_ALARM)
        return true;
    if (!stop->message)
        return diagnose_error(simulator->context, statement->span, "the program raises an alarm");
    return diagnose_error(simulator->context, statement->span, "the program raises an alarm: %s",
                          stop->message);
}

static bool take(struct sink *sink, const struct statement *statement) {
    struct simulator *simulator = (struct simulator *)sink;
    switch (statement->kind) {
    case STATEMENT_MOVE: return take_move(simulator, statement);
    case STATEMENT_HOME: return take_home(simulator, statement);
    case STATEMENT_DWELL: return take_dwell(simulator, statement);
    case STATEMENT_FEED: return take_feed(simulator, statement);
    case STATEMENT_STOP: return take_stop(simulator, statement);
    case STATEMENT_RAW: simulator->here.known &= ~statement_loses(statement); break;
    case STATEMENT_SET_POSITION: position_advance(&simulator->here, &statement->target); break;
    default: follow(simulator, statement); break;
    }
    return true;
}

/* The cuts of a batch all have a feed and share their spindle, so the first stands for all that
 * stay away from the axis. */
static void check_cuts(struct simulator *simulator, const struct batch *batch) {
    const double core = simulator->stroke.state.surface_speed * 1000 / (2 * PI * HIGHEST_RPM);
    bool is_first = true;
    for (size_t i = 0; i < batch->count && (is_first || may_run_away(simulator)); i++) {
        const struct block_record *record = &batch->records[i];
        if (!record_moves(record) || record->motion == MOTION_RAPID ||
            (!is_first && lesser(record[-1].to[AXIS_X], record->to[AXIS_X]) > core))
            continue;
        struct stroke stroke = simulator->stroke;
        memcpy(stroke.to.axis, record[-1].to, sizeof stroke.to.axis);
        stroke_advance(&stroke, record);
        check_cut(simulator, &stroke);
        is_first = false;
    }
}

static size_t take_batch(struct sink *sink, const struct batch *batch) {
    struct simulator *simulator = (struct simulator *)sink;
    struct stroke_sink *strokes = simulator->strokes;
    struct stroke *stroke = &simulator->stroke;
    if (simulator->options.resolution > 0 || (stroke->has_tool_axis && stroke->state.tip_control) ||
        !batch_starts_at(batch, &simulator->here) ||
        !batch_feeds_at(batch, state_feed(&simulator->modal)))
        return 0;
    begin_stroke(simulator, &(struct statement){.span.source = batch->source}, MOTION_RAPID,
                 &simulator->here);
    stroke->plane = batch->plane;
    stroke->machine_axes = 0;
    if (simulator->options.lints)
        check_cuts(simulator, batch);
    if (strokes->take_records &&
        !strokes->take_records(strokes, stroke, batch->records, batch->count))
        return BATCH_FAILED;
    for (size_t i = 0; i < batch->count && !strokes->take_records; i++) {
        if (!record_moves(&batch->records[i]))
            continue;
        stroke_advance(stroke, &batch->records[i]);
        if (!strokes->take(strokes, stroke))
            return BATCH_FAILED;
    }
    const struct feed feed = batch_feed(batch);
    state_follow_feed(&simulator->modal, &feed);
    memcpy(simulator->here.axis, batch->records[batch->count - 1].to, sizeof simulator->here.axis);
    return batch->count;
}

struct sink *motion_open(struct context *context, const struct motion_options *options,
                         struct stroke_sink *strokes) {
    struct simulator *simulator = NEW(context->arena, struct simulator);
    *simulator = (struct simulator){.sink = {take, NULL, take_batch},
                                    .context = context,
                                    .options = *options,
                                    .strokes = strokes,
                                    .lacked_spindle = options->inherits_modes,
                                    .lacked_feed = options->inherits_modes,
                                    .stroke.state.spindle = SPINDLE_STOP};
    simulator->stroke.state.times_by_radius =
        options->dialect &&
        dialect_variant(options->dialect, options->kind)->words.inverse_time_by_radius;
    for (enum axis axis = AXIS_X; options->resolution > 0 && axis < AXIS_COUNT; axis++)
        simulator->steps[axis] =
            (axis == AXIS_X && options->kind == MACHINE_LATHE ? 2 : 1) / options->resolution;
    struct expand_options everything = {EXPAND_ALL |
                                            (options->starts_at_zero ? EXPAND_FROM_ZERO : 0),
                                        options->kind, options->dialect, true};
    struct sink *expander = expand_open(context, &everything, &simulator->sink);
    simulator->expander = expander;
    return expander;
}
