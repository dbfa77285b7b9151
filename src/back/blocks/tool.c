/* Tools and their offsets. A control takes an offset on with a move, so the words wait for one. */
#include "back/blocks/writer.h"

enum { PACKED_OFFSETS = 100 };

/* Most controls round a computed number themselves. */
static expr whole(const struct writer *writer, expr number) {
    bool rounds = writer->listing.variant->words.strict_integers &&
                  !writer_source(writer)->words.strict_integers;
    return rounds ? expr_unary(OPERATOR_ROUND, number) : number;
}

static void add_tool_number(struct writer *writer, struct words *words, const struct tool *tool) {
    if (!tool->selects)
        return;
    if (!tool->name)
        words_add(words, "T", whole(writer, tool->number), FIELD_NUMBER, 0);
    else if (writer_syntax(writer)->has_long_words)
        words_add_code(words, arena_format(writer->listing.context->arena, "T=\"%s\"",
                                           print_safe_text(&writer->printer, tool->name)));
    else
        refuse_lacking(writer, N_("a tool that is called by its name"));
}

static bool fits_two_digits(expr value) {
    return !expr_is_constant(value) || (value.number >= 0 && value.number < PACKED_OFFSETS);
}

static void write_packed(struct writer *writer, const struct tool *tool, expr offset) {
    struct state *state = &writer->state;
    if (!tool->changes && (!tool->sets_offset || state_holds(state, HELD_OFFSET, offset)))
        return;
    bool cancels = !tool->changes && expr_is(offset, 0);
    if (!state_knows(state, MODAL_TOOL) && !state_disputes(state, MODAL_TOOL) && cancels)
        return;
    expr number = state->value[MODAL_TOOL];
    if (tool->name || !state_knows(state, MODAL_TOOL) || !fits_two_digits(number) ||
        !fits_two_digits(offset))
        refuse_lacking(writer, N_("a tool or offset that is not a known number below 100"));
    struct words words = {0};
    words_add(&words, "T", expr_add(expr_scale(number, PACKED_OFFSETS), offset), FIELD_FOUR_DIGITS,
              0);
    put_block(writer, &words);
    state_set(state, HELD_OFFSET, offset);
}

static void follow_change(struct state *state, const struct tool *tool) {
    state_follow_tool(state, tool);
    if (!tool->changes)
        return;
    state_forget(state, HELD_OFFSET);
    /* An operator may restart the program from here. */
    state_forget(state, HELD_MOTION);
    state_forget(state, HELD_FEED);
    state_forget_axes(state, ALL_AXES);
}

/* Without a code for the change, T itself changes the tool, so it must wait until then. */
static void add_change(struct writer *writer, struct words *words, const struct tool *tool) {
    if (writer_spelling(writer, MEANING_TOOL_CHANGE)) {
        add_tool_number(writer, words, tool);
        if (!tool->changes)
            return;
        add_meaning(writer, words, MEANING_TOOL_CHANGE);
        /* A changer's macro may leave G91 behind. */
        state_forget(&writer->state, HELD_DISTANCE);
    } else if (tool->changes && tool->selects) {
        add_tool_number(writer, words, tool);
    } else if (tool->changes && state_knows(&writer->state, MODAL_TOOL)) {
        words_add(words, "T", whole(writer, writer->state.value[MODAL_TOOL]), FIELD_NUMBER, 0);
    } else if (tool->changes) {
        refuse_lacking(writer, N_("a change to a tool whose number is not known"));
    }
}

/* A lathe's turret leaves the spindle turning, but a control that changes with M6 stops it. */
static void keep_turning(struct writer *writer) {
    struct state *state = &writer->state;
    bool is_meant = !writer->source ||
                    !dialect_variant(writer->source, MACHINE_LATHE)->spelling[MEANING_TOOL_CHANGE];
    if (!is_meant || !writer_is_lathe(writer) || !writer_spelling(writer, MEANING_TOOL_CHANGE))
        return;
    if (state_turns(state))
        write_spindle(writer, &(struct spindle){.turn = state_choice(state, MODAL_TURN)});
    else if (state_disputes(state, MODAL_TURN))
        state_forget(state, HELD_TURN_INTACT);
}

/* Even a control that keeps lengths along Z may be set up to follow the plane. */
static void add_length_plane(struct writer *writer, struct words *words, enum plane plane) {
    if (plane != PLANE_XY && !writer->listing.variant->words.plane_turns_length)
        diagnose_warning(
            writer->listing.context, writer->statement->span,
            "the input takes the tool's length along %c, and %s takes it along Z; check the set-up",
            AXIS_LETTERS[plane_normal(plane)], writer->listing.dialect->name);
    if (plane != PLANE_XY || state_has(&writer->state, HELD_PLANE))
        add_plane(writer, words, plane);
}

static void note_sign(struct writer *writer, const struct tool *tool) {
    state_forget(&writer->state, HELD_LENGTH_CODE);
    if (tool->subtracts && !writer_spelling(writer, MEANING_LENGTH_OFFSET_MINUS))
        refuse_lacking(writer, N_("tool length offset on, subtracted"));
    else if (tool->subtracts)
        state_set_to(&writer->state, HELD_LENGTH_CODE, MEANING_LENGTH_OFFSET_MINUS);
}

void write_tool(struct writer *writer, const struct tool *tool) {
    struct state *state = &writer->state;
    enum tool_form form = writer->listing.variant->words.tools;
    if (!tool->selects && !tool->changes && expr_is(tool->offset, 0) &&
        state_is(state, HELD_OFFSET, 0))
        return;
    if (tool->changes && form != TOOL_LENGTH_CODE)
        state_forget(state, HELD_WAITING_LENGTH);
    if (tool->changes)
        put_offsets(writer);
    if (tool->changes && !writer->has_restart_points && writer->printer.numbers == NUMBER_TOOLS)
        put_instruction(writer,
                        (struct instruction){.kind = INSTRUCTION_COMMENT, .begins_tool = true});
    follow_change(state, tool);
    expr offset = tool->sets_offset ? register_of(writer, tool->offset, tool->offset_is_edge)
                                    : state->value[MODAL_TOOL];
    bool is_length_only =
        !writer_is_lathe(writer) && (form == TOOL_LENGTH_CODE || !tool->offset_is_edge);
    if (tool->sets_offset)
        state_forget_axes(state, is_length_only ? AXIS_BIT(AXIS_Z) : LINEAR_AXES);
    if (tool->sets_offset)
        note_sign(writer, tool);
    if (form == TOOL_PACKED) {
        write_packed(writer, tool, offset);
        return;
    }
    struct words words = {0};
    add_change(writer, &words, tool);
    if (form == TOOL_LENGTH_CODE || writer_spelling(writer, MEANING_TOOL_CHANGE))
        put_block(writer, &words);
    if (tool->sets_offset && !expr_is(offset, 0) && !writer_is_lathe(writer))
        add_length_plane(writer, &words, tool->plane);
    if (tool->sets_offset && form != TOOL_LENGTH_CODE)
        words_add(&words, "D", offset, FIELD_NUMBER, 0);
    else if (tool->sets_offset && expr_is(offset, 0))
        add_meaning(writer, &words, MEANING_LENGTH_OFFSET_OFF);
    if (tool->sets_offset) {
        state_set(state, HELD_OFFSET, offset);
        state_forget(state, HELD_WAITING_LENGTH);
    }
    add_riders(writer, &words);
    put_block(writer, &words);
    if (tool->sets_offset && form == TOOL_LENGTH_CODE && !expr_is(offset, 0))
        state_set(state, HELD_WAITING_LENGTH, offset);
    /* A lathe's offset is in X too, and LinuxCNC takes one on without moving. */
    if (writer_is_lathe(writer) || writer_syntax(writer)->follows_tool_table)
        put_offsets(writer);
    if (tool->changes)
        keep_turning(writer);
}

/* For a program that leaves the radius to the tool at work, or to its offset. */
static void name_own_register(struct writer *writer) {
    struct state *state = &writer->state;
    enum tool_form form = writer_source(writer)->words.tools;
    bool is_of_offset = form != TOOL_LENGTH_CODE && state_has(state, HELD_OFFSET) &&
                        !state_is(state, HELD_OFFSET, 0);
    unsigned item = is_of_offset ? HELD_OFFSET : MODAL_TOOL;
    bool is_implied = writer->listing.variant->words.own_cutter_offset
                          ? !is_of_offset || state_holds(state, MODAL_TOOL, state->value[item])
                          : state_knows(state, HELD_REGISTER) && form == TOOL_LENGTH_CODE &&
                                writer->source && !writer_source(writer)->words.own_cutter_offset;
    if (is_implied)
        return;
    if (state_knows(state, item))
        state_set(state, HELD_WAITING_REGISTER, state->value[item]);
    else if (state_disputes(state, item))
        refuse_disputed(writer, N_("the tool's number"));
}

void write_compensation(struct writer *writer, const struct compensation *compensation) {
    struct state *state = &writer->state;
    if (compensation->is_diameter)
        refuse_lacking(writer, N_("cutter compensation by a diameter in the program"));
    if (state_knows(state, HELD_WAITING_SIDE))
        put_offsets(writer);
    if (compensation->side == SIDE_ON && state_is(state, MODAL_SIDE, SIDE_ON))
        return;
    state_set_to(state, MODAL_SIDE, (int)compensation->side);
    if (compensation->side != SIDE_ON) {
        struct words words = {0};
        add_plane(writer, &words, compensation->plane);
        put_block(writer, &words);
    }
    state_set_to(state, HELD_WAITING_SIDE, MEANING_CUTTER_OFF + (int)compensation->side);
    enum tool_form form = writer->listing.variant->words.tools;
    if (compensation->side == SIDE_ON || form == TOOL_PACKED)
        return;
    if (compensation->has_offset && form == TOOL_REGISTER)
        check_register(writer, compensation->offset);
    if (compensation->has_offset && form == TOOL_EDGE)
        choose_edge(writer, compensation->offset);
    else if (compensation->has_offset)
        state_set(state, HELD_WAITING_REGISTER, compensation->offset);
    else if (form == TOOL_LENGTH_CODE)
        name_own_register(writer);
    if (compensation->has_offset)
        state_set(state, HELD_REGISTER, compensation->offset);
}

static void add_length_offset(struct writer *writer, struct words *codes, struct words *registers) {
    if (!state_knows(&writer->state, HELD_WAITING_LENGTH))
        return;
    bool has_code = writer->listing.variant->words.tools == TOOL_LENGTH_CODE;
    if (has_code)
        add_meaning(writer, codes,
                    state_has(&writer->state, HELD_LENGTH_CODE) ? MEANING_LENGTH_OFFSET_MINUS
                                                                : MEANING_LENGTH_OFFSET);
    if (has_code || !state_knows(&writer->state, HELD_WAITING_REGISTER))
        words_add(registers, has_code ? "H" : "D",
                  whole(writer, writer->state.value[HELD_WAITING_LENGTH]), FIELD_NUMBER, 0);
    state_forget(&writer->state, HELD_WAITING_LENGTH);
}

static void add_side(struct writer *writer, struct words *codes, struct words *registers) {
    struct state *state = &writer->state;
    if (state_knows(state, HELD_WAITING_SIDE))
        add_meaning(writer, codes, (enum meaning)state->value[HELD_WAITING_SIDE].number);
    if (state_knows(state, HELD_WAITING_REGISTER))
        words_add(registers, "D", whole(writer, state->value[HELD_WAITING_REGISTER]), FIELD_NUMBER,
                  0);
    state_forget(state, HELD_WAITING_SIDE);
    state_forget(state, HELD_WAITING_REGISTER);
}

/* Machine coordinates mean the spindle or the turret, so an offset that would stay on is turned off
 * until the next move to the work. */
static void suspend_offset(struct writer *writer, const struct move *move,
                           struct words *registers) {
    struct state *state = &writer->state;
    bool is_kept = writer->listing.variant->words.machine_keeps_offset;
    bool is_meant = writer->source && writer_source(writer)->words.machine_keeps_offset;
    if (is_kept == is_meant || state_is(state, HELD_OFFSET, 0) ||
        !(writer_is_lathe(writer) || target_has(&move->to, AXIS_Z)))
        return;
    if (is_meant) {
        if (state_has(state, HELD_OFFSET))
            diagnose_warning(writer->listing.context, writer->statement->span,
                             "the input moves the tool's tip to these machine coordinates, and %s "
                             "moves its holder there; correct them by the tool's length",
                             writer->listing.dialect->name);
        return;
    }
    if (state_disputes(state, HELD_OFFSET))
        refuse_disputed(writer, N_("the tool's number"));
    words_add(registers, "D", expr_number(0), FIELD_NUMBER, 0);
    if (state_knows(state, HELD_OFFSET))
        state_set(state, HELD_WAITING_LENGTH, state->value[HELD_OFFSET]);
    else if (writer->listing.variant->words.tools == TOOL_EDGE)
        state_set_to(state, HELD_WAITING_LENGTH, 1);
}

void restore_length_plane(struct writer *writer, struct words *words, enum plane wanted) {
    const struct state *state = &writer->state;
    bool is_meant =
        writer->source && writer_source(writer)->words.plane_turns_length && wanted != PLANE_XY;
    if (writer->listing.variant->words.plane_turns_length && !writer_is_lathe(writer) &&
        !is_meant && state_has(state, HELD_PLANE) &&
        (!state_has(state, MODAL_SIDE) || state_is(state, MODAL_SIDE, SIDE_ON)) &&
        !state_knows(state, HELD_WAITING_SIDE))
        add_plane(writer, words, PLANE_XY);
}

void add_offsets(struct writer *writer, struct words *codes, const struct move *move,
                 struct words *registers) {
    if (move->machine_coordinates) {
        suspend_offset(writer, move, registers);
        return;
    }
    if (move->motion > MOTION_LINE) {
        put_offsets(writer);
        return;
    }
    if (target_has(&move->to, AXIS_Z) || writer->listing.variant->words.tools != TOOL_LENGTH_CODE)
        add_length_offset(writer, codes, registers);
    add_side(writer, codes, registers);
}

void put_offsets(struct writer *writer) {
    struct words words;
    words.count = 0;
    add_length_offset(writer, &words, &words);
    put_block(writer, &words);
    add_side(writer, &words, &words);
    put_block(writer, &words);
}

/* Where the code takes a register, it stands in for the length offset while it is on. */
void write_tip_control(struct writer *writer, bool on) {
    struct state *state = &writer->state;
    bool has_register = writer->listing.variant->words.tools == TOOL_LENGTH_CODE;
    bool has_offset = state_knows(state, HELD_OFFSET) && !state_is(state, HELD_OFFSET, 0);
    struct words words = {0};
    add_meaning(writer, &words, on ? MEANING_TIP_CONTROL : MEANING_TIP_CONTROL_OFF);
    if (on && has_register && has_offset)
        words_add(&words, "H", state->value[HELD_OFFSET], FIELD_NUMBER, 0);
    else if (on && has_register)
        writer->failed = !diagnose_error(writer->listing.context, writer->statement->span,
                                         "tool tip control needs the tool's length; name a tool");
    put_block(writer, &words);
    state_forget(state, HELD_WAITING_LENGTH);
    if (!on && has_register && has_offset)
        state_set(state, HELD_WAITING_LENGTH, state->value[HELD_OFFSET]);
    state_forget_axes(state, ALL_AXES);
}
