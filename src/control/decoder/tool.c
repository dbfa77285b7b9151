/* Tools, their length offsets, cutter compensation and tip control. */
#include "control/decoder/decoder.h"

enum { PACKED_OFFSETS = 100 };

static void send_tool(struct decoder *decoder, struct tool tool) {
    if (tool.selects)
        decoder_remember(decoder, MEMORY_NEXT_TOOL, tool.number);
    /* A turret that is indexed by T alone leaves the spindle turning; M6 does not. */
    if (tool.changes && decoder_on_lathe(decoder) &&
        decoder->variant->spelling[MEANING_TOOL_CHANGE] &&
        !decoder_mode_is(decoder, MODE_TURN, SPINDLE_STOP)) {
        emit_spindle(&decoder->out, (struct spindle){.turn = SPINDLE_STOP});
        decoder_set_mode(decoder, MODE_TURN, SPINDLE_STOP);
    }
    if (tool.changes) {
        decoder_forget(decoder, MEMORY_TOOL);
        if (decoder_holds(decoder, MEMORY_NEXT_TOOL))
            decoder_remember(decoder, MEMORY_TOOL, decoder_memory(decoder, MEMORY_NEXT_TOOL));
        if (!decoder_on_lathe(decoder))
            decoder_set_mode(decoder, MODE_TURN, SPINDLE_STOP);
    }
    if (tool.sets_offset && decoder->variant->words.plane_turns_length &&
        !decoder_on_lathe(decoder))
        tool.plane = decoder_plane(decoder);
    if (tool.selects || tool.changes || tool.sets_offset)
        emit(&decoder->out, (struct statement){.kind = STATEMENT_TOOL, .tool = tool});
}

/* T0102 is tool 1 with offset 2. T1 and T01 are short for T0101. */
static struct tool unpack(struct decoder *decoder, const struct word *word) {
    const size_t short_length = sizeof "T01" - 1;
    struct tool tool = {.sets_offset = true, .number = word->value, .offset = word->value};
    if (word->value.node || word->value.number >= PACKED_OFFSETS || !word->lacks_point ||
        word->length > short_length) {
        tool.number =
            expr_unary(OPERATOR_TRUNCATE, expr_divide(word->value, expr_number(PACKED_OFFSETS)));
        tool.offset = expr_subtract(word->value, expr_scale(tool.number, PACKED_OFFSETS));
    }
    bool only_cancels = expr_is(tool.offset, 0) && decoder_holds(decoder, MEMORY_TOOL) &&
                        expr_same(tool.number, decoder_memory(decoder, MEMORY_TOOL));
    tool.selects = tool.changes = !expr_is(tool.number, 0) && !only_cancels;
    return tool;
}

void decoder_tool(struct decoder *decoder) {
    enum tool_form form = decoder->variant->words.tools;
    const struct word *word = decoder_take(decoder, 'T');
    const struct word *offset =
        form == TOOL_EDGE || form == TOOL_REGISTER ? decoder_take(decoder, 'D') : NULL;
    struct tool tool = {.changes = decoder->variant->spelling[MEANING_TOOL_CHANGE]
                                       ? decoder_code(decoder, GROUP_CHANGE) != MEANING_NONE
                                       : word != NULL};
    if (word && form == TOOL_PACKED) {
        tool = unpack(decoder, word);
    } else if (word) {
        tool.selects = true;
        tool.number = word->value;
        tool.name = word->form == WORD_TEXT ? word->text : NULL;
    }
    /* A tool comes with its first edge, unless another is named. */
    if (offset ||
        (form == TOOL_EDGE && tool.changes && !(word && !tool.name && expr_is(word->value, 0)))) {
        tool.sets_offset = true;
        tool.offset_is_edge = form == TOOL_EDGE;
        tool.offset = offset ? offset->value : expr_number(1);
    }
    send_tool(decoder, tool);
}

static void send_tip_control(struct decoder *decoder, bool on) {
    decoder_set_mode(decoder, MODE_TIP_CONTROL, on);
    emit(&decoder->out, (struct statement){.kind = STATEMENT_TIP_CONTROL, .tip_control = on});
}

/* With no H, LinuxCNC takes the tool's own offset, and the others the last H. */
static expr implied_offset(struct decoder *decoder) {
    expr offset = expr_number(0);
    if (decoder->variant->words.own_length_offset ||
        !decoder_recall(decoder, MEMORY_LENGTH_OFFSET, &offset))
        decoder_recall(decoder, MEMORY_TOOL, &offset);
    return offset;
}

/* Controls with one table for lengths and radii name the radius by H too. */
static bool has_radius_by_h(struct decoder *decoder) {
    enum meaning side = decoder_code(decoder, GROUP_SIDE);
    return side && side != MEANING_CUTTER_OFF && !decoder->variant->words.own_cutter_offset &&
           !decoder_code(decoder, GROUP_LENGTH) && !decoder_code(decoder, GROUP_TIP) &&
           !decoder_peek(decoder, 'D');
}

static void length_offset(struct decoder *decoder) {
    enum meaning code = decoder_code(decoder, GROUP_LENGTH);
    bool has_register = decoder->variant->words.tools == TOOL_LENGTH_CODE;
    bool is_cycles = decoder_code(decoder, GROUP_SPECIAL) == MEANING_THREAD_CYCLE;
    const struct word *word =
        has_register && !is_cycles && !has_radius_by_h(decoder) ? decoder_take(decoder, 'H') : NULL;
    if (word && decoder_code(decoder, GROUP_TIP) == MEANING_TIP_CONTROL)
        code = MEANING_LENGTH_OFFSET;
    if (code == MEANING_LENGTH_OFFSET_OFF && !decoder_mode_is(decoder, MODE_TIP_CONTROL, false) &&
        decoder_also_means(decoder, GROUP_LENGTH, MEANING_TIP_CONTROL_OFF))
        send_tip_control(decoder, false);
    if (code)
        decoder_set_mode(decoder, MODE_LENGTH_OFFSET,
                         code == MEANING_LENGTH_OFFSET_OFF ? 0 : (int)code);
    if (word)
        decoder_remember(decoder, MEMORY_LENGTH_OFFSET, word->value);
    if (code == MEANING_LENGTH_OFFSET_OFF)
        send_tool(decoder, (struct tool){.sets_offset = true});
    else if (code || (word && decoder_mode(decoder, MODE_LENGTH_OFFSET)))
        send_tool(decoder, (struct tool){.sets_offset = true,
                                         .subtracts = decoder_mode_is(decoder, MODE_LENGTH_OFFSET,
                                                                      MEANING_LENGTH_OFFSET_MINUS),
                                         .offset = word ? word->value : implied_offset(decoder)});
}

static void compensation(struct decoder *decoder) {
    enum meaning code = decoder_code(decoder, GROUP_SIDE);
    const struct dialect_words *words = &decoder->variant->words;
    bool keeps_offset = words->tools == TOOL_LENGTH_CODE && !words->own_cutter_offset;
    const struct word *word = keeps_offset || (code && words->tools == TOOL_LENGTH_CODE)
                                  ? decoder_take(decoder, 'D')
                                  : NULL;
    if (!word && keeps_offset && has_radius_by_h(decoder) && (word = decoder_take(decoder, 'H')))
        diagnose_warning(
            decoder->context, decoder_span(decoder, word),
            "this H is taken as the offset of the cutter's radius, which most controls name by D");
    if (code)
        decoder_set_mode(decoder, MODE_SIDE, (int)(code - MEANING_CUTTER_OFF));
    if (word && keeps_offset)
        decoder_remember(decoder, MEMORY_CUTTER_OFFSET, word->value);
    if (!code && !(word && decoder_mode(decoder, MODE_SIDE) != SIDE_ON))
        return;
    struct compensation change = {.side = (enum side)decoder_mode(decoder, MODE_SIDE),
                                  .plane = (enum plane)decoder->modal.mode[MODE_PLANE]};
    if (change.side != SIDE_ON) {
        change.plane = decoder_plane(decoder);
        change.offset = word ? word->value : expr_number(0);
        change.is_diameter = code && decoder->chosen[GROUP_SIDE].code->tenths % 10; /* G41.1 */
        change.has_offset = word || decoder_recall(decoder, MEMORY_CUTTER_OFFSET, &change.offset);
    }
    emit(&decoder->out, (struct statement){.kind = STATEMENT_COMPENSATION, .compensation = change});
}

void decoder_offsets(struct decoder *decoder) {
    enum meaning tip = decoder_code(decoder, GROUP_TIP);
    length_offset(decoder);
    if (tip)
        send_tip_control(decoder, tip == MEANING_TIP_CONTROL);
    compensation(decoder);
}
