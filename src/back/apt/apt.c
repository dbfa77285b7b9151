/* The layout of records, and those that move nothing. */
#include <string.h>

#include "back/apt/writer.h"
#include "base/number.h"

static void send_line(struct apt_writer *writer, const char *text, size_t length) {
    writer->has_failed |= !writer->lines->take(writer->lines, text, length, writer->origin);
}

/* A long record is broken after a comma. */
void apt_end_record(struct apt_writer *writer) {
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

void apt_put(struct apt_writer *writer, const char *record) {
    send_line(writer, record, strlen(record));
}

void apt_add(struct apt_writer *writer, const char *before, double value, int decimals) {
    buffer_add(&writer->line, before);
    number_append(&writer->line, value, decimals, NUMBER_SHORT);
}

void apt_add_length(struct apt_writer *writer, const char *before, double length) {
    buffer_add(&writer->line, before);
    number_append(&writer->line, length * writer->scale, writer->decimals, NUMBER_FIXED);
}

/* A dollar sign would take the next record for more of the text. */
static void put_text(struct apt_writer *writer, const char *major, const char *text) {
    buffer_add(&writer->line, major);
    for (; *text; text++)
        if (*text >= ' ' && *text < 0x7F && *text != '$')
            buffer_add_character(&writer->line, *text);
    apt_put(writer, writer->line.text);
    buffer_set_length(&writer->line, 0);
}

static void begin(struct apt_writer *writer) {
    const struct program *program = writer->program;
    writer->has_begun = true;
    writer->scale = program->inch ? 1 / MILLIMETRES_PER_INCH : 1;
    writer->decimals = writer->dialect->numbers.decimals + program->inch;
    put_text(writer, "PARTNO/", program->name ? program->name : "PART");
    apt_put(writer, program->inch ? "UNITS/INCHES" : "UNITS/MM");
    if (program->kind == MACHINE_LATHE)
        apt_put(writer, "MODE/TURN");
}

void apt_write_spindle(struct apt_writer *writer, const struct spindle *change) {
    const struct state *modal = &writer->modal;
    state_follow_spindle(&writer->modal, change);
    if (!state_turns(modal)) {
        if (change->turn)
            apt_put(writer, change->turn == SPINDLE_STOP ? "SPINDL/OFF" : "SPINDL/ORIENT");
        if (!change->has_speed)
            return;
    }
    bool is_surface = state_is(modal, MODAL_SPEED_MODE, SPEED_SURFACE);
    apt_add(writer, "SPINDL/", modal->value[MODAL_SPEED].number, RATE_DECIMALS);
    buffer_add(&writer->line, is_surface ? ",SMM" : ",RPM");
    buffer_add(&writer->line, !state_turns(modal)                       ? ",OFF"
                              : state_is(modal, MODAL_TURN, SPINDLE_CW) ? ",CLW"
                                                                        : ",CCLW");
    if (is_surface && modal->value[MODAL_CAP].number > 0)
        apt_add(writer, ",MAXRPM,", modal->value[MODAL_CAP].number, RATE_DECIMALS);
    apt_end_record(writer);
}

/* LOADTL brings the offset of the tool's own number, unless ADJUST names another. */
static void write_tool(struct apt_writer *writer, struct tool tool) {
    struct state *modal = &writer->modal;
    bool names_offset = tool.sets_offset && !tool.offset_is_edge && !expr_is(tool.offset, 0);
    tool.sets_offset = false;
    state_follow_tool(modal, &tool);
    if (tool.selects && !tool.changes) {
        apt_add(writer, "SELCTL/", tool.number.number, 0);
        apt_end_record(writer);
    }
    if (tool.changes) {
        state_set(modal, MODAL_TOOL_OFFSET, modal->value[MODAL_TOOL]);
        writer->here.known = 0;
        if (writer->program->kind != MACHINE_LATHE &&
            state_choice(modal, MODAL_TURN) > SPINDLE_STOP)
            apt_write_spindle(writer, &(struct spindle){.turn = SPINDLE_STOP});
    }
    bool adjusts = names_offset && state_knows(modal, MODAL_TOOL_OFFSET) &&
                   !state_holds(modal, MODAL_TOOL_OFFSET, tool.offset);
    if (!tool.changes && !adjusts)
        return;
    apt_add(writer, "LOADTL/", modal->value[MODAL_TOOL].number, 0);
    if (adjusts) {
        apt_add(writer, ",ADJUST,", tool.offset.number, 0);
        state_set(modal, MODAL_TOOL_OFFSET, tool.offset);
    }
    apt_end_record(writer);
}

static void write_compensation(struct apt_writer *writer, const struct compensation *compensation) {
    static const char *const sides[] = {"OFF", "LEFT", "RIGHT"};
    static const char *const planes[] = {"", ",ZXPLAN", ",YZPLAN"};
    bool is_on = compensation->side != SIDE_ON;
    buffer_format(&writer->line, "CUTCOM/%s%s", sides[compensation->side],
                  is_on ? planes[compensation->plane] : "");
    if (is_on && compensation->has_offset)
        apt_add(writer, ",", compensation->offset.number, 0);
    apt_end_record(writer);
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
    apt_end_record(writer);
    writer->here.known &= ~axes;
}

static void write_action(struct apt_writer *writer, const struct statement *statement) {
    static const char *const coolants[] = {"COOLNT/OFF", "COOLNT/FLOOD", "COOLNT/MIST"};
    const struct raw *raw = &statement->raw;
    switch (statement->kind) {
    case STATEMENT_MOVE: apt_write_move(writer, statement); break;
    case STATEMENT_HOLE: apt_write_hole(writer, statement->hole); break;
    case STATEMENT_HOME: write_home(writer, statement->target.given); break;
    case STATEMENT_SPINDLE: apt_write_spindle(writer, &statement->spindle); break;
    case STATEMENT_COOLANT: apt_put(writer, coolants[statement->coolant]); break;
    case STATEMENT_TOOL: write_tool(writer, statement->tool); break;
    case STATEMENT_COMPENSATION: write_compensation(writer, &statement->compensation); break;
    case STATEMENT_DWELL:
        apt_add(writer, "DELAY/", statement->seconds.number, RATE_DECIMALS);
        apt_end_record(writer);
        break;
    case STATEMENT_RAW:
        if (raw->dialect && dialect_descends_from(writer->dialect, raw->dialect))
            put_text(writer, "", raw->text);
        else if (!raw->dialect || !writer->program->generated)
            put_text(writer, "INSERT/", raw->text);
        break;
    case STATEMENT_STOP:
        if (statement->stop.kind < STOP_END)
            apt_put(writer, statement->stop.kind == STOP_ALWAYS ? "STOP" : "OPSTOP");
        break;
    default: break;
    }
}

static bool take(struct sink *sink, const struct statement *statement) {
    struct apt_writer *writer = (struct apt_writer *)sink;
    if (!writer->has_begun && (statement->kind != STATEMENT_COMMENT || writer->program->name))
        begin(writer);
    if (statement->kind == STATEMENT_FEED)
        state_follow_feed(&writer->modal, &statement->feed);
    else if (statement->kind != STATEMENT_HOLE)
        apt_end_cycle(writer);
    writer->origin = statement->origin;
    if (statement->skippable != writer->is_skipping)
        apt_put(writer, statement->skippable ? "OPSKIP/ON" : "OPSKIP/OFF");
    writer->is_skipping = statement->skippable;
    if (statement->comment)
        put_text(writer, "PPRINT/", statement->comment);
    write_action(writer, statement);
    return !writer->has_failed;
}

static bool finish(struct sink *sink) {
    struct apt_writer *writer = (struct apt_writer *)sink;
    take(sink, &(struct statement){.kind = STATEMENT_STOP, .stop = {STOP_END}});
    apt_put(writer, "FINI");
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
