/* A CIRCLE turns counter-clockwise about its vector. Once the tool has tilted, every GOTO gives its
 * axis. */
#include "back/apt.h"

#include <math.h>
#include <string.h>

#include "base/angle.h"
#include "base/number.h"
#include "control/dialect.h"
#include "control/place.h"

enum { AXIS_DECIMALS = 7, RATE_DECIMALS = 5, LEAST_CHORD_STEPS = 8 };

static const double most_off_circle = 0.015;

struct apt_writer {
    struct sink sink;
    struct context *context;
    const struct program *program;
    const struct dialect *dialect;
    struct line_sink *lines;
    struct buffer line, cycle; /* `cycle` is the record of the one that is on */
    uint32_t origin;
    bool has_begun, has_failed, is_multiaxis, is_skipping;
    double scale;
    int decimals;

    struct place here;
    struct feed feed, written_feed;
    struct spindle spindle;
    double next_tool, tool, tool_offset;
    bool has_tool;
};

static void send_line(struct apt_writer *writer, const char *text, size_t length) {
    writer->has_failed |= !writer->lines->take(writer->lines, text, length, writer->origin);
}

/* A long record is broken after a comma. */
static void end_record(struct apt_writer *writer) {
    char *rest = writer->line.text;
    size_t most = (size_t)writer->dialect->text.block_length;
    for (size_t length = strlen(rest); most > 1 && length > most; length = strlen(rest)) {
        size_t end = most - 1;
        while (end > 0 && rest[end - 1] != ',')
            end--;
        if (end == 0)
            break;
        char next = rest[end];
        rest[end] = '$';
        send_line(writer, rest, end + 1);
        rest += end;
        *rest = next;
    }
    send_line(writer, rest, strlen(rest));
    buffer_set_length(&writer->line, 0);
}

static void put(struct apt_writer *writer, const char *record) {
    send_line(writer, record, strlen(record));
}

/* `before` ends in a slash or a comma. */
static void add(struct apt_writer *writer, const char *before, double value, int decimals) {
    buffer_add(&writer->line, before);
    number_append(&writer->line, value, decimals, NUMBER_SHORT);
}

static void add_length(struct apt_writer *writer, const char *before, double length) {
    buffer_add(&writer->line, before);
    number_append(&writer->line, length * writer->scale, writer->decimals, NUMBER_FIXED);
}

static void add_point(struct apt_writer *writer, const char *major, const double *point,
                      bool has_height) {
    add_length(writer, major, point[AXIS_X]);
    add_length(writer, ",", point[AXIS_Y]);
    if (has_height)
        add_length(writer, ",", point[AXIS_Z]);
}

/* A dollar sign would take the next record for more of the text. */
static void put_text(struct apt_writer *writer, const char *major, const char *text) {
    buffer_add(&writer->line, major);
    for (; *text; text++)
        if (*text >= ' ' && *text < 0x7F && *text != '$')
            buffer_add_character(&writer->line, *text);
    send_line(writer, writer->line.text, writer->line.length);
    buffer_set_length(&writer->line, 0);
}

static void begin(struct apt_writer *writer) {
    const struct program *program = writer->program;
    writer->has_begun = true;
    writer->scale = program->inch ? 1 / MILLIMETRES_PER_INCH : 1;
    writer->decimals = writer->dialect->numbers.decimals + program->inch;
    put_text(writer, "PARTNO/", program->name ? program->name : "PART");
    put(writer, program->inch ? "UNITS/INCHES" : "UNITS/MM");
    if (program->kind == MACHINE_LATHE)
        put(writer, "MODE/TURN");
}

static const char *feed_unit(const struct apt_writer *writer, enum feed_mode mode) {
    static const char *const units[2][2] = {{"MMPM", "MMPR"}, {"IPM", "IPR"}};
    return units[writer->program->inch][mode == FEED_PER_TURN];
}

static void put_feed(struct apt_writer *writer) {
    const struct feed *feed = &writer->feed;
    if (!feed->has_rate || (writer->written_feed.has_rate && !writer->is_skipping &&
                            feed->mode == writer->written_feed.mode &&
                            expr_same(feed->rate, writer->written_feed.rate)))
        return;
    add(writer, "FEDRAT/", feed->rate.number * writer->scale, RATE_DECIMALS);
    buffer_format(&writer->line, ",%s", feed_unit(writer, feed->mode));
    end_record(writer);
    writer->written_feed = *feed;
    writer->written_feed.has_rate = !writer->is_skipping;
}

static void put_goto(struct apt_writer *writer, const struct place *to, const double *axis) {
    static const double upright[] = {0, 0, 1};
    bool has_height = to->known & AXIS_BIT(AXIS_Z);
    add_point(writer, "GOTO/", to->axis, has_height);
    for (size_t i = 0; i < LINEAR_AXIS_COUNT && writer->is_multiaxis && has_height; i++) {
        buffer_add_character(&writer->line, ',');
        number_append(&writer->line, (axis ? axis : upright)[i], AXIS_DECIMALS, NUMBER_FIXED);
    }
    end_record(writer);
}

static void put_circle(struct apt_writer *writer, const struct leg *leg, struct place from,
                       double radius) {
    enum axis normal = plane_normal(leg->plane);
    from.axis[plane_first(leg->plane)] = leg->centre[plane_first(leg->plane)];
    from.axis[plane_second(leg->plane)] = leg->centre[plane_second(leg->plane)];
    add_point(writer, "CIRCLE/", from.axis, true);
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++)
        add(writer, ",", axis != normal ? 0 : leg->motion == MOTION_CW ? -1 : 1, 0);
    add_length(writer, ",", radius);
    end_record(writer);
}

/* Rounding could turn a tiny arc into a whole turn, and nearly a whole turn into a tiny arc. */
static void put_arc(struct apt_writer *writer, struct span span, const struct leg *leg) {
    const struct arc_shape shape = {leg->plane, leg->from.axis, leg->to.axis, leg->centre};
    double radius = arc_radius(shape, leg->from.axis);
    double off = fabs(arc_radius(shape, leg->to.axis) - radius);
    if (off > most_off_circle)
        writer->has_failed = !diagnose_error(writer->context, span,
                                             "this arc ends %.3f mm off its circle, which an APT "
                                             "CIRCLE cannot; correct the centre or the end point",
                                             off);
    double sweep = fabs(leg_sweep(leg));
    double least = LEAST_CHORD_STEPS * pow(10, -writer->decimals) / writer->scale;
    double turns = ceil(sweep / (2 * PI) - 1e-9);
    double gap = (2 * PI - sweep / turns) * radius;
    size_t pieces = (size_t)turns * (gap > SAME_PLACE && gap < least ? 2 : 1);
    for (size_t i = 0; i < pieces && !writer->has_failed; i++) {
        if (fmin(sweep, 1) * radius >= least)
            put_circle(writer, leg, leg_at(leg, (double)i / (double)pieces), radius);
        struct place end = leg_at(leg, (double)(i + 1) / (double)pieces);
        put_goto(writer, &end, NULL);
    }
}

static void write_move(struct apt_writer *writer, const struct statement *statement) {
    const struct move *move = &statement->move;
    struct leg leg;
    if (!leg_resolve(writer->context, statement, &writer->here, &leg)) {
        writer->has_failed = true;
        return;
    }
    if (!writer->is_multiaxis && move->has_tool_axis &&
        (move->tool_axis[AXIS_Z] != 1 || writer->program->generated)) {
        writer->is_multiaxis = true;
        put(writer, "MULTAX/ON");
    }
    if (move->motion == MOTION_RAPID)
        put(writer, "RAPID");
    else
        put_feed(writer);
    if (motion_is_arc(leg.motion))
        put_arc(writer, statement->span, &leg);
    else
        put_goto(writer, &leg.to, move->has_tool_axis ? move->tool_axis : NULL);
    writer->here = leg.to;
}

static void end_cycle(struct apt_writer *writer) {
    if (writer->cycle.length > 0)
        put(writer, "CYCLE/OFF");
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
    add_length(writer, ",DEPTH,", top - hole->bottom.number);
    bool is_even = expr_is(hole->first_peck, 0) && top == hole->clearance.number;
    if (pecks && !is_even)
        add_length(writer, ",1STPECK,",
                   expr_is(hole->first_peck, 0) ? hole->peck.number : hole->first_peck.number);
    if (pecks)
        add_length(writer, is_even ? ",STEP," : ",SUBPECK,", hole->peck.number);
    if (hole->kind == HOLE_BORE_SHIFT)
        add_length(writer, ",NODRAG,", hole->shift.number);
    bool is_tap = hole->kind == HOLE_TAP;
    if (is_tap || writer->feed.has_rate) {
        buffer_format(&writer->line, "%s,%s", is_tap && !hole->rigid ? ",FLOAT" : "",
                      feed_unit(writer, is_tap ? FEED_PER_TURN : writer->feed.mode));
        add(writer, ",", (is_tap ? hole->pitch : writer->feed.rate).number * writer->scale,
            RATE_DECIMALS);
    }
    add_length(writer, ",CLEAR,", hole->clearance.number - top);
    if (hole->retract.number > hole->clearance.number)
        add_length(writer, ",RETURN,", hole->retract.number - top);
    if (hole->dwell.number > 0)
        add(writer, ",DWELL,", hole->dwell.number, RATE_DECIMALS);
}

static void write_spindle(struct apt_writer *writer, const struct spindle *change) {
    struct spindle *spindle = &writer->spindle;
    spindle->turn = change->turn ? change->turn : spindle->turn;
    spindle->mode = change->mode ? change->mode : spindle->mode;
    spindle->speed = change->has_speed ? change->speed : spindle->speed;
    spindle->cap = change->has_cap ? change->cap : spindle->cap;
    if (spindle->turn != SPINDLE_CW && spindle->turn != SPINDLE_CCW) {
        if (change->turn)
            put(writer, change->turn == SPINDLE_STOP ? "SPINDL/OFF" : "SPINDL/ORIENT");
        if (!change->has_speed)
            return;
    }
    add(writer, "SPINDL/", spindle->speed.number, RATE_DECIMALS);
    buffer_add(&writer->line, spindle->mode == SPEED_SURFACE ? ",SMM" : ",RPM");
    buffer_add(&writer->line, spindle->turn == SPINDLE_CW    ? ",CLW"
                              : spindle->turn == SPINDLE_CCW ? ",CCLW"
                                                             : ",OFF");
    if (spindle->mode == SPEED_SURFACE && spindle->cap.number > 0)
        add(writer, ",MAXRPM,", spindle->cap.number, RATE_DECIMALS);
    end_record(writer);
}

/* A tap takes its hand from the spindle. */
static void write_hole(struct apt_writer *writer, const struct hole *hole) {
    enum spindle_turn inward = hole->left_hand ? SPINDLE_CCW : SPINDLE_CW;
    if (hole->kind == HOLE_TAP && writer->spindle.turn != inward) {
        end_cycle(writer);
        write_spindle(writer, &(struct spindle){.turn = inward});
    }
    add_cycle(writer, hole);
    if (strcmp(buffer_text(&writer->cycle), writer->line.text) != 0) {
        end_cycle(writer);
        buffer_add(&writer->cycle, writer->line.text);
        end_record(writer);
    }
    buffer_set_length(&writer->line, 0);
    place_advance(&writer->here, &hole->at);
    writer->here.axis[AXIS_Z] = hole->top.number;
    put_goto(writer, &writer->here, NULL);
    writer->here.axis[AXIS_Z] = hole->retract.number;
}

static void write_tool(struct apt_writer *writer, const struct tool *tool) {
    writer->next_tool = tool->selects ? tool->number.number : writer->next_tool;
    if (tool->selects && !tool->changes) {
        add(writer, "SELCTL/", writer->next_tool, 0);
        end_record(writer);
    }
    if (tool->changes) {
        writer->tool = writer->tool_offset = writer->next_tool;
        writer->has_tool = true;
        writer->here.known = 0;
        if (writer->program->kind != MACHINE_LATHE && writer->spindle.turn > SPINDLE_STOP)
            write_spindle(writer, &(struct spindle){.turn = SPINDLE_STOP});
    }
    bool adjusts = tool->sets_offset && !tool->offset_is_edge && writer->has_tool &&
                   tool->offset.number != 0 && tool->offset.number != writer->tool_offset;
    if (!tool->changes && !adjusts)
        return;
    add(writer, "LOADTL/", writer->tool, 0);
    if (adjusts)
        add(writer, ",ADJUST,", writer->tool_offset = tool->offset.number, 0);
    end_record(writer);
}

static void write_compensation(struct apt_writer *writer, const struct compensation *compensation) {
    static const char *const sides[] = {"OFF", "LEFT", "RIGHT"};
    static const char *const planes[] = {"", ",ZXPLAN", ",YZPLAN"};
    bool is_on = compensation->side != SIDE_ON;
    buffer_format(&writer->line, "CUTCOM/%s%s", sides[compensation->side],
                  is_on ? planes[compensation->plane] : "");
    if (is_on && compensation->has_offset)
        add(writer, ",", compensation->offset.number, 0);
    end_record(writer);
}

static void write_home(struct apt_writer *writer, unsigned axes) {
    char before = '/';
    buffer_add(&writer->line, "GOHOME");
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++) {
        if (!(axes & AXIS_BIT(axis)))
            continue;
        buffer_format(&writer->line, "%c%cAXIS", before, AXIS_LETTERS[axis]);
        before = ',';
    }
    end_record(writer);
    writer->here.known &= ~axes;
}

static void write_action(struct apt_writer *writer, const struct statement *statement) {
    static const char *const coolants[] = {"COOLNT/OFF", "COOLNT/FLOOD", "COOLNT/MIST"};
    const struct raw *raw = &statement->raw;
    switch (statement->kind) {
    case STATEMENT_MOVE: write_move(writer, statement); break;
    case STATEMENT_HOLE: write_hole(writer, statement->hole); break;
    case STATEMENT_HOME: write_home(writer, statement->target.given); break;
    case STATEMENT_SPINDLE: write_spindle(writer, &statement->spindle); break;
    case STATEMENT_COOLANT: put(writer, coolants[statement->coolant]); break;
    case STATEMENT_TOOL: write_tool(writer, &statement->tool); break;
    case STATEMENT_COMPENSATION: write_compensation(writer, &statement->compensation); break;
    case STATEMENT_DWELL:
        add(writer, "DELAY/", statement->seconds.number, RATE_DECIMALS);
        end_record(writer);
        break;
    case STATEMENT_RAW:
        if (raw->dialect && dialect_descends_from(writer->dialect, raw->dialect))
            put_text(writer, "", raw->text);
        else if (!raw->dialect || !writer->program->generated)
            put_text(writer, "INSERT/", raw->text);
        break;
    case STATEMENT_STOP:
        if (statement->stop.kind < STOP_END)
            put(writer, statement->stop.kind == STOP_ALWAYS ? "STOP" : "OPSTOP");
        break;
    default: break;
    }
}

static bool take(struct sink *sink, const struct statement *statement) {
    struct apt_writer *writer = (struct apt_writer *)sink;
    if (!writer->has_begun && (statement->kind != STATEMENT_COMMENT || writer->program->name))
        begin(writer);
    if (statement->kind == STATEMENT_FEED) {
        writer->feed.mode = statement->feed.mode;
        writer->feed = statement->feed.has_rate ? statement->feed : writer->feed;
    } else if (statement->kind != STATEMENT_HOLE) {
        end_cycle(writer);
    }
    writer->origin = statement->origin;
    if (statement->skippable != writer->is_skipping)
        put(writer, statement->skippable ? "OPSKIP/ON" : "OPSKIP/OFF");
    writer->is_skipping = statement->skippable;
    if (statement->comment)
        put_text(writer, "PPRINT/", statement->comment);
    write_action(writer, statement);
    return !writer->has_failed;
}

static bool finish(struct sink *sink) {
    struct apt_writer *writer = (struct apt_writer *)sink;
    take(sink, &(struct statement){.kind = STATEMENT_STOP, .stop = {STOP_END}});
    put(writer, "FINI");
    return !writer->has_failed;
}

struct sink *apt_write_open(struct context *context, const struct program *program,
                            const struct write_options *options, struct line_sink *lines) {
    struct apt_writer *writer = NEW(context->arena, struct apt_writer);
    *writer = (struct apt_writer){.sink = {take, finish},
                                  .context = context,
                                  .program = program,
                                  .dialect = options->dialect,
                                  .lines = lines,
                                  .line.arena = context->arena,
                                  .cycle.arena = context->arena};
    return &writer->sink;
}
