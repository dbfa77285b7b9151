/* Hands each action to the file that writes it, and writes the small ones. */
#include <string.h>

#include "back/blocks/writer.h"
#include "base/characters.h"

static void put_comment(struct writer *writer) {
    if (!writer->comment)
        return;
    const struct statement *statement = writer->statement;
    writer->statement = &writer->comment_place;
    put_instruction(writer, (struct instruction){.kind = INSTRUCTION_COMMENT});
    writer->statement = statement;
}

/* A block of the input may be several actions, of which the first has its comment and may write
 * nothing. So a comment waits for the first instruction of its line. */
void begin_statement(struct writer *writer, const struct statement *statement) {
    if (writer->comment &&
        (statement->comment || statement->span.line != writer->comment_place.span.line))
        put_comment(writer);
    writer->statement = statement;
    writer->has_retracted |= origin_is_added(statement->origin) &&
                             statement->kind != STATEMENT_SPINDLE &&
                             statement->kind != STATEMENT_COOLANT;
    if (!statement->comment)
        return;
    writer->comment = statement->comment;
    writer->comment_place =
        (struct statement){.origin = statement->origin, .span = statement->span};
    if (writer->flat) {
        buffer_set_length(&writer->comment_text, 0);
        buffer_add(&writer->comment_text, statement->comment);
        writer->comment = buffer_text(&writer->comment_text);
        writer->comment_place.span.source = NULL;
    }
}

void add_units(struct writer *writer, struct words *words) {
    if (writer->listing.program->has_open_units && !writer->inch)
        return;
    enum meaning both = writer->inch ? MEANING_INCH : MEANING_METRIC;
    enum meaning lengths = writer->inch ? MEANING_INCH_LENGTHS : MEANING_METRIC_LENGTHS;
    if (writer->inch || writer_spelling(writer, both) || writer_spelling(writer, lengths))
        add_meaning(writer, words, writer_spelling(writer, both) ? both : lengths);
}

static void add_start_mode(struct writer *writer, struct words *words, enum held mode,
                           enum meaning meaning) {
    if (writer_spelling(writer, meaning))
        add_mode(writer, words, mode, meaning);
}

static bool start_has(const struct writer *writer, enum meaning meaning) {
    const char *start = writer->listing.variant->words.start;
    const char *spelling = writer_spelling(writer, meaning);
    return start && spelling && strstr(start, spelling);
}

/* Cancelling a length offset may move the tool by its length, which is no way to begin a restart.
 * The tool's own offset follows anyway. */
static const char *codes_for_restart(const struct writer *writer) {
    const char *start = writer->listing.variant->words.start;
    if (!start_has(writer, MEANING_LENGTH_OFFSET_OFF))
        return start;
    const char *code = writer_spelling(writer, MEANING_LENGTH_OFFSET_OFF);
    const char *found = strstr(start, code);
    const char *rest = found + strlen(code);
    int before = (int)(found - start) - (!*rest && found > start);
    return arena_format(writer->listing.context->arena, "%.*s%s", before, start,
                        rest + strspn(rest, " "));
}

void write_start(struct writer *writer, const struct statement *next) {
    struct state *state = &writer->state;
    const struct statement place = {.origin = next->restarts ? ORIGIN_RESTART : 0,
                                    .span = next->span};
    bool is_lathe = writer_is_lathe(writer);
    put_comment(writer);
    writer->statement = &place;
    struct words words = {0};
    add_units(writer, &words);
    add_start_mode(writer, &words, HELD_PLANE, is_lathe ? MEANING_PLANE_ZX : MEANING_PLANE_XY);
    add_start_mode(writer, &words, HELD_DISTANCE, MEANING_ABSOLUTE);
    add_start_mode(writer, &words, HELD_FEED_MODE,
                   next->restarts ? MEANING_FEED_PER_MINUTE + next->first_feed_mode
                                  : writer->first_feed_mode);
    enum meaning x_mode = writer->in_diameter ? MEANING_DIAMETER : MEANING_RADIUS;
    if (is_lathe && writer_spelling(writer, x_mode))
        add_meaning(writer, &words, x_mode);
    const char *codes =
        next->restarts ? codes_for_restart(writer) : writer->listing.variant->words.start;
    if (codes && *codes)
        words_add_code(&words, codes);
    if (writer->listing.variant->words.blending && writer->listing.program->generated)
        words_add_code(&words, writer->listing.variant->words.blending);
    put_block(writer, &words);
    if (start_has(writer, MEANING_CUTTER_OFF))
        state_set_to(state, MODAL_SIDE, SIDE_ON);
    if (start_has(writer, MEANING_LENGTH_OFFSET_OFF) && !next->restarts)
        state_set_to(state, HELD_OFFSET, 0);
    if (!is_lathe)
        state_set_to(state, HELD_SPEED_MODE, MEANING_CONSTANT_RPM);
    writer->statement = next;
    writer->has_begun = true;
}

static void write_restart(struct writer *writer, const struct statement *statement) {
    static const enum held modes[] = {HELD_MOTION,     HELD_PLANE,   HELD_DISTANCE, HELD_FEED_MODE,
                                      HELD_SPEED_MODE, HELD_RETRACT, HELD_FEED,     HELD_SPEED,
                                      HELD_OFFSET,     HELD_REGISTER};
    put_instruction(
        writer,
        (struct instruction){.kind = INSTRUCTION_COMMENT, .begins_tool = true, .restarts = true});
    for (size_t i = 0; i < COUNT_OF(modes); i++)
        state_forget(&writer->state, modes[i]);
    writer->has_restart_points = true;
    writer->restart_feed_mode = MEANING_FEED_PER_MINUTE + statement->first_feed_mode;
    state_forget_axes(&writer->state, ALL_AXES);
    write_start(writer, statement);
}

static void write_coolant(struct writer *writer, enum meaning coolant) {
    struct words words = {0};
    add_meaning(writer, &words, coolant);
    put_or_ride(writer, &words);
}

void write_end(struct writer *writer) {
    end_hole_cycle(writer);
    if (state_is(&writer->state, HELD_WAITING_SIDE, MEANING_CUTTER_OFF))
        put_offsets(writer);
    struct words words = {0};
    /* The retract's G91 should not wait for whoever next types a block, nor a subprogram's for its
     * caller. */
    const struct program *program = writer->listing.program;
    bool ends_absolute =
        writer->has_retracted || (program->is_subprogram && !program->leaves_incremental);
    if (ends_absolute && state_is(&writer->state, HELD_DISTANCE, MEANING_INCREMENTAL))
        add_mode(writer, &words, HELD_DISTANCE, MEANING_ABSOLUTE);
    add_riders(writer, &words);
    put_block(writer, &words);
    bool returns = program->is_subprogram && !writer->printer.routine;
    if (returns && !writer_spelling(writer, MEANING_RETURN))
        diagnose_warning(writer->listing.context, writer->statement->span,
                         "this subprogram is written as a main program, since %s keeps no "
                         "subprogram in this form; post it with its caller",
                         writer->listing.dialect->name);
    put_meaning(writer,
                returns && writer_spelling(writer, MEANING_RETURN) ? MEANING_RETURN : MEANING_END);
    writer->has_ended = true;
}

static void write_pause(struct writer *writer, enum meaning meaning, const char *message) {
    struct words words = {0};
    add_meaning(writer, &words, meaning);
    put_instruction(writer, (struct instruction){.kind = INSTRUCTION_BLOCK,
                                                 .text = message,
                                                 .fields = words.fields,
                                                 .field_count = words.count});
}

/* A comment that the input's control shows to the operator is a message. */
static void write_remark(struct writer *writer) {
    const char *text = writer->comment;
    bool may_show = text && writer->source && dialect_family(writer->source)->abort_comment;
    const char *message = may_show ? after_word(text, text + strlen(text), "MSG,") : NULL;
    if (!message) {
        put_comment(writer);
        return;
    }
    writer->comment = NULL;
    write_message(writer, message + strspn(message, " "));
}

void write_message(struct writer *writer, const char *message) {
    put_instruction(writer, (struct instruction){.kind = INSTRUCTION_BLOCK, .text = message});
}

static void write_stop(struct writer *writer, const struct stop *stop) {
    switch (stop->kind) {
    case STOP_ALWAYS: write_pause(writer, MEANING_STOP, stop->message); break;
    case STOP_OPTIONAL: write_pause(writer, MEANING_OPTIONAL_STOP, stop->message); break;
    case STOP_END: write_end(writer); break;
    case STOP_ALARM:
        put_instruction(writer,
                        (struct instruction){.kind = INSTRUCTION_ALARM,
                                             .text = stop->message ? stop->message : "alarm"});
        break;
    }
    /* The operator may have used the control by hand. */
    if (writer->listing.program->generated && stop->kind < STOP_END)
        state_forget_axes(&writer->state, ALL_AXES);
    state_forget(&writer->state, HELD_MOTION);
}

static void write_dwell(struct writer *writer, expr seconds) {
    const struct dialect_words *spelled = &writer->listing.variant->words;
    struct words words = {0};
    add_meaning(writer, &words, MEANING_DWELL);
    add_time(&words, spelled->dwell ? spelled->dwell : "P", spelled->dwell_p, seconds);
    put_block(writer, &words);
}

static void dispatch(struct writer *writer, const struct statement *statement) {
    static const enum meaning coolants[] = {[COOLANT_OFF] = MEANING_COOLANT_OFF,
                                            [COOLANT_FLOOD] = MEANING_COOLANT_FLOOD,
                                            [COOLANT_MIST] = MEANING_COOLANT_MIST};
    switch (statement->kind) {
    case STATEMENT_COMMENT:
        statement->restarts ? write_restart(writer, statement) : write_remark(writer);
        break;
    case STATEMENT_MOVE: write_move(writer, &statement->move); break;
    case STATEMENT_HOLE: write_hole(writer, statement->hole); break;
    case STATEMENT_CYCLE: write_cycle(writer, statement->cycle); break;
    case STATEMENT_ROUGH: begin_rough(writer, statement->rough); break;
    case STATEMENT_END_ROUGH: end_rough(writer); break;
    case STATEMENT_DWELL: write_dwell(writer, statement->seconds); break;
    case STATEMENT_FEED: write_feed(writer, &statement->feed); break;
    case STATEMENT_SPINDLE: write_spindle(writer, &statement->spindle); break;
    case STATEMENT_COOLANT: write_coolant(writer, coolants[statement->coolant]); break;
    case STATEMENT_TOOL: write_tool(writer, &statement->tool); break;
    case STATEMENT_COMPENSATION: write_compensation(writer, &statement->compensation); break;
    case STATEMENT_WORK_OFFSET: write_work_offset(writer, statement->work_offset); break;
    case STATEMENT_WORK_ORIGIN: write_work_origin(writer, &statement->work_origin); break;
    case STATEMENT_FRAME: write_frame(writer, statement->frame); break;
    case STATEMENT_SET_POSITION: write_set_position(writer, &statement->target); break;
    case STATEMENT_HOME: write_home(writer, &statement->target, statement->second_home); break;
    case STATEMENT_TIP_CONTROL: write_tip_control(writer, statement->tip_control); break;
    case STATEMENT_RAW: write_raw(writer, &statement->raw); break;
    case STATEMENT_STOP: write_stop(writer, &statement->stop); break;
    default: refuse_lacking(writer, N_("variables or flow among plain moves")); break;
    }
}

/* Whether it starts or ends a surface speed, on a control where that is a feed mode too. */
static bool changes_feed_mode(const struct writer *writer, const struct statement *statement) {
    return statement->kind == STATEMENT_SPINDLE && statement->spindle.mode != SPEED_UNCHANGED &&
           writer->listing.variant->words.surface_speed_per_turn &&
           (statement->spindle.mode == SPEED_SURFACE) !=
               state_is(&writer->state, HELD_SPEED_MODE, MEANING_SURFACE_SPEED);
}

/* A feed mode that is stated afterwards would end the surface speed, so both ways must leave the
 * feed per turn. A source of the same kind has seen to that itself. */
static void keep_feed_per_turn(struct writer *writer, const struct state *before) {
    if (state_is(before, MODAL_FEED_MODE, FEED_PER_TURN) ||
        state_is(before, HELD_SPEED_MODE, MEANING_SURFACE_SPEED)) {
        put_mode(writer, HELD_FEED_MODE, MEANING_FEED_PER_TURN);
    } else if (!writer->source ||
               !dialect_variant(writer->source, MACHINE_LATHE)->words.surface_speed_per_turn) {
        refuse_lacking(writer, N_("a surface speed under block skip, before any feed per turn"));
    }
}

/* The blocks may or may not run, so they leave nothing waiting, and take on nothing that waits. */
static void dispatch_skippable(struct writer *writer, const struct statement *statement) {
    struct statement always = *statement;
    always.skippable = false;
    writer->statement = &always;
    if (statement->kind == STATEMENT_HOLE)
        end_hole_cycle(writer);
    if (statement->kind == STATEMENT_FEED || statement->kind == STATEMENT_MOVE ||
        statement->kind == STATEMENT_HOLE)
        put_feed(writer);
    bool changes_mode = changes_feed_mode(writer, statement);
    if (changes_mode)
        keep_feed_per_turn(writer, &writer->state);
    put_offsets(writer);
    struct state skipped = writer->state;
    writer->statement = statement;
    dispatch(writer, statement);
    if (statement->kind == STATEMENT_FEED)
        put_feed(writer);
    if (changes_mode && !writer->failed)
        keep_feed_per_turn(writer, &skipped);
    put_offsets(writer);
    end_hole_cycle(writer);
    held_merge(&writer->state, &skipped);
}

static bool has_arrived(const struct writer *writer, const struct target *to) {
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++)
        if (target_has(to, axis) && !state_holds(&writer->state, axis, to->value[axis]))
            return false;
    return !to->incremental;
}

void write_action(struct writer *writer, const struct statement *statement) {
    enum statement_kind kind = statement->kind;
    /* A part's comments head what comes next, so the cycle ends before them. */
    bool keeps_cycle = kind == STATEMENT_HOLE || kind == STATEMENT_FEED ||
                       (kind == STATEMENT_COMMENT && !statement->restarts &&
                        !writer->listing.program->generated) ||
                       (kind == STATEMENT_STOP && statement->stop.kind == STOP_ALARM);
    bool is_made = writer->has_returned && kind == STATEMENT_MOVE &&
                   statement->move.motion == MOTION_RAPID &&
                   has_arrived(writer, &statement->move.to);
    writer->has_returned = false;
    if (is_made)
        return;
    if (kind == STATEMENT_SPINDLE || kind == STATEMENT_COOLANT || kind == STATEMENT_RAW)
        end_pass_cycle(writer);
    writer->has_ended_cycle |= !state_is(&writer->state, HELD_CYCLE, MEANING_CYCLE_OFF);
    if (!keeps_cycle)
        end_hole_cycle(writer);
    restate_modes(writer);
    if (kind == STATEMENT_TOOL)
        writer->awaits_tool_move |= statement->tool.changes;
    else if (kind == STATEMENT_HOLE || kind == STATEMENT_CYCLE ||
             (kind == STATEMENT_MOVE && statement->move.motion != MOTION_RAPID))
        writer->awaits_tool_move = false;
    if (statement->skippable && kind != STATEMENT_COMMENT)
        dispatch_skippable(writer, statement);
    else
        dispatch(writer, statement);
    if (!statement->rides)
        put_block(writer, &writer->riders);
}

void write_statement(struct writer *writer, const struct statement *statement) {
    begin_statement(writer, statement);
    write_action(writer, statement);
}
