/* Moves and holes. A CIRCLE turns counter-clockwise about its vector. Once the tool has tilted,
 * every GOTO gives its axis. */
#include <math.h>
#include <string.h>

#include "back/apt/writer.h"
#include "base/angle.h"
#include "base/number.h"
#include "base/tolerance.h"

enum { AXIS_DECIMALS = 7, LEAST_CHORD_STEPS = 8 };

static const double most_off_circle = 0.015;

static void add_point(struct apt_writer *writer, const char *major, const double *point,
                      bool has_height) {
    apt_add_length(writer, major, point[AXIS_X]);
    apt_add_length(writer, ",", point[AXIS_Y]);
    if (has_height)
        apt_add_length(writer, ",", point[AXIS_Z]);
}

static const char *feed_unit(const struct apt_writer *writer, enum feed_mode mode) {
    static const char *const units[2][2] = {{"MMPM", "MMPR"}, {"IPM", "IPR"}};
    return units[writer->program->inch][mode == FEED_PER_TURN];
}

static void put_feed(struct apt_writer *writer) {
    const struct feed feed = state_feed(&writer->modal);
    if (!feed.has_rate ||
        (writer->written_feed.has_rate && !writer->is_skipping &&
         feed.mode == writer->written_feed.mode && expr_same(feed.rate, writer->written_feed.rate)))
        return;
    apt_add(writer, "FEDRAT/", feed.rate.number * writer->scale, RATE_DECIMALS);
    buffer_format(&writer->line, ",%s", feed_unit(writer, feed.mode));
    apt_end_record(writer);
    writer->written_feed = feed;
    writer->written_feed.has_rate = !writer->is_skipping;
}

static void put_goto(struct apt_writer *writer, const struct position *to, const double *axis) {
    static const double upright[] = {0, 0, 1};
    bool has_height = to->known & AXIS_BIT(AXIS_Z);
    add_point(writer, "GOTO/", to->axis, has_height);
    for (size_t i = 0; i < LINEAR_AXIS_COUNT && writer->is_multiaxis && has_height; i++) {
        buffer_add_character(&writer->line, ',');
        number_append(&writer->line, (axis ? axis : upright)[i], AXIS_DECIMALS, NUMBER_FIXED);
    }
    apt_end_record(writer);
}

static void put_circle(struct apt_writer *writer, const struct stroke *leg, struct position from,
                       double radius) {
    enum axis normal = plane_normal(leg->plane);
    from.axis[plane_first(leg->plane)] = leg->centre[plane_first(leg->plane)];
    from.axis[plane_second(leg->plane)] = leg->centre[plane_second(leg->plane)];
    add_point(writer, "CIRCLE/", from.axis, true);
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++)
        apt_add(writer, ",", axis != normal ? 0 : leg->motion == MOTION_CW ? -1 : 1, 0);
    apt_add_length(writer, ",", radius);
    apt_end_record(writer);
}

/* Rounding could turn a tiny arc into a whole turn, and nearly a whole turn into a tiny arc. */
static void put_arc(struct apt_writer *writer, struct span span, const struct stroke *leg) {
    double radius = stroke_radius(leg, &leg->from);
    double off = fabs(stroke_radius(leg, &leg->to) - radius);
    if (off > most_off_circle)
        writer->has_failed = !diagnose_error(writer->context, span,
                                             "this arc ends %.3f mm off its circle, which an APT "
                                             "CIRCLE cannot; correct the centre or the end point",
                                             off);
    double sweep = fabs(stroke_sweep(leg));
    double least = LEAST_CHORD_STEPS * pow(10, -writer->decimals) / writer->scale;
    double turns = ceil(sweep / (2 * PI) - ROUNDING_NOISE);
    double gap = (2 * PI - sweep / turns) * radius;
    size_t pieces = (size_t)turns * (gap > SAME_PLACE && gap < least ? 2 : 1);
    for (size_t i = 0; i < pieces && !writer->has_failed; i++) {
        if (fmin(sweep, 1) * radius >= least)
            put_circle(writer, leg, stroke_at(leg, (double)i / (double)pieces), radius);
        struct position end = stroke_at(leg, (double)(i + 1) / (double)pieces);
        put_goto(writer, &end, NULL);
    }
}

void apt_write_move(struct apt_writer *writer, const struct statement *statement) {
    const struct move *move = &statement->move;
    struct stroke leg;
    if (!stroke_resolve(writer->context, statement, &writer->here, &leg)) {
        writer->has_failed = true;
        return;
    }
    if (!writer->is_multiaxis && move->has_tool_axis &&
        (move->tool_axis[AXIS_Z] != 1 || writer->program->generated)) {
        writer->is_multiaxis = true;
        apt_put(writer, "MULTAX/ON");
    }
    if (move->motion == MOTION_RAPID)
        apt_put(writer, "RAPID");
    else
        put_feed(writer);
    if (motion_is_arc(leg.motion))
        put_arc(writer, statement->span, &leg);
    else
        put_goto(writer, &leg.to, move->has_tool_axis ? move->tool_axis : NULL);
    writer->here = leg.to;
}

void apt_end_cycle(struct apt_writer *writer) {
    if (writer->cycle.length > 0)
        apt_put(writer, "CYCLE/OFF");
    buffer_set_length(&writer->cycle, 0);
}

static void add_cycle(struct apt_writer *writer, const struct hole *hole) {
    static const char *const kinds[] = {
        [HOLE_DRILL] = "DRILL",    [HOLE_PECK] = "DEEP",      [HOLE_BREAK_CHIP] = "BRKCHP",
        [HOLE_TAP] = "TAP",        [HOLE_BORE_FEED] = "REAM", [HOLE_BORE_STOP] = "BORE,DRAG",
        [HOLE_BORE_SHIFT] = "BORE"};
    double top = hole->top.number;
    bool pecks =
        (hole->kind == HOLE_PECK || hole->kind == HOLE_BREAK_CHIP) && hole->peck.number > 0;
    buffer_format(&writer->line, "CYCLE/%s",
                  kinds[pecks || hole->kind >= HOLE_TAP ? hole->kind : HOLE_DRILL]);
    apt_add_length(writer, ",DEPTH,", top - hole->bottom.number);
    bool is_even = expr_is(hole->first_peck, 0) && top == hole->clearance.number;
    if (pecks && !is_even)
        apt_add_length(writer, ",1STPECK,",
                       expr_is(hole->first_peck, 0) ? hole->peck.number : hole->first_peck.number);
    if (pecks)
        apt_add_length(writer, is_even ? ",STEP," : ",SUBPECK,", hole->peck.number);
    if (hole->kind == HOLE_BORE_SHIFT)
        apt_add_length(writer, ",NODRAG,", hole->shift.number);
    const struct feed feed = state_feed(&writer->modal);
    bool is_tap = hole->kind == HOLE_TAP;
    if (is_tap || feed.has_rate) {
        buffer_format(&writer->line, "%s,%s", is_tap && !hole->rigid ? ",FLOAT" : "",
                      feed_unit(writer, is_tap ? FEED_PER_TURN : feed.mode));
        apt_add(writer, ",", (is_tap ? hole->pitch : feed.rate).number * writer->scale,
                RATE_DECIMALS);
    }
    apt_add_length(writer, ",CLEAR,", hole->clearance.number - top);
    if (hole->retract.number > hole->clearance.number)
        apt_add_length(writer, ",RETURN,", hole->retract.number - top);
    if (hole->dwell.number > 0)
        apt_add(writer, ",DWELL,", hole->dwell.number, RATE_DECIMALS);
}

/* A tap takes its hand from the spindle. */
void apt_write_hole(struct apt_writer *writer, const struct hole *hole) {
    enum spindle_turn inward = hole->left_hand ? SPINDLE_CCW : SPINDLE_CW;
    if (hole->kind == HOLE_TAP && !state_is(&writer->modal, MODAL_TURN, (int)inward)) {
        apt_end_cycle(writer);
        apt_write_spindle(writer, &(struct spindle){.turn = inward});
    }
    add_cycle(writer, hole);
    if (strcmp(buffer_text(&writer->cycle), writer->line.text) != 0) {
        apt_end_cycle(writer);
        buffer_add(&writer->cycle, writer->line.text);
        apt_end_record(writer);
    }
    buffer_set_length(&writer->line, 0);
    position_advance(&writer->here, &hole->at);
    writer->here.axis[AXIS_Z] = hole->top.number;
    put_goto(writer, &writer->here, NULL);
    writer->here.axis[AXIS_Z] = hole->retract.number;
}
