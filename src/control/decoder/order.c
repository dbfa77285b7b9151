/* The order in which a block's actions happen. */
#include "control/decoder/decoder.h"

static void decode_special(struct decoder *decoder, enum meaning meaning) {
    switch (meaning) {
    case MEANING_SET_POSITION:
    case MEANING_CLEAR_POSITION:
    case MEANING_WORK_ORIGIN:
    case MEANING_HOME:
    case MEANING_LEAVE_HOME:
    case MEANING_HOME_DIRECT: decoder_origin(decoder, meaning); break;
    case MEANING_POLE_FROM_TOOL:
    case MEANING_POLE:
    case MEANING_POLE_FROM_POLE: decoder_set_pole(decoder, meaning); break;
    case MEANING_GROOVE:
    case MEANING_FACE_GROOVE:
    case MEANING_THREAD_CYCLE: decoder_lathe_cycle(decoder, meaning); break;
    case MEANING_CIRCLE_CW:
    case MEANING_CIRCLE_CCW: decoder_circle(decoder, meaning); break;
    case MEANING_ROUGH_TURNING:
    case MEANING_ROUGH_FACING:
    case MEANING_ROUGH_PATTERN:
    case MEANING_FINISH: decoder_rough(decoder, meaning); break;
    default: decoder_frame(decoder, meaning); break;
    }
}

static void decode_motion(struct decoder *decoder) {
    enum meaning special = decoder_code(decoder, GROUP_SPECIAL);
    bool is_modal = decoder->variant->cycles.holes == HOLES_MODAL;
    bool calls = decoder_code(decoder, GROUP_HOLE) || decoder_code(decoder, GROUP_MODAL_CYCLE);
    if (special && special != MEANING_DWELL && special != MEANING_SPEED_LIMIT &&
        special != MEANING_TOP_SPEED)
        decode_special(decoder, special);
    else if (calls && !is_modal)
        decoder_call_hole(decoder);
    else if (is_modal && !decoder_code(decoder, GROUP_MACHINE) &&
             (calls || (decoder->block.unused && decoder_mode(decoder, MODE_HOLE))))
        decoder_modal_hole(decoder);
    else
        decoder_move(decoder);
}

static void decode_stop(struct decoder *decoder) {
    enum meaning meaning = decoder_code(decoder, GROUP_STOP);
    enum stop_kind kind = meaning == MEANING_STOP            ? STOP_ALWAYS
                          : meaning == MEANING_OPTIONAL_STOP ? STOP_OPTIONAL
                                                             : STOP_END;
    if (meaning)
        emit(&decoder->out, (struct statement){.kind = STATEMENT_STOP, .stop = {kind}});
    decoder->decoded->ends = meaning == MEANING_END;
}

/* The order is that of RS274NGC, but most controls stop the spindle and the coolant last. */
void decoder_act_in_order(struct decoder *decoder) {
    bool stops_first = decoder->variant->words.stops_before_move;
    bool was_inch = decoder->modal.mode[MODE_INCH_FEED];
    bool had_open_line = decoder->modal.mode[MODE_OPEN_LINE];
    enum meaning special = decoder_code(decoder, GROUP_SPECIAL);
    decoder_keep_or_bring_back(decoder);
    decoder_set_modes(decoder);
    decoder_take_tool_table(decoder);
    if (special == MEANING_SPEED_LIMIT ||
        (special == MEANING_SET_POSITION &&
         decoder_also_means(decoder, GROUP_SPECIAL, MEANING_SPEED_LIMIT)))
        decoder_speed_limit(decoder);
    if (special == MEANING_TOP_SPEED)
        decoder_top_speed(decoder);
    expr dwell = decoder_dwell(decoder);
    decoder_feed(decoder, was_inch);
    decoder_tool(decoder);
    decoder_switch(decoder, true, stops_first);
    if (special == MEANING_DWELL)
        emit(&decoder->out, (struct statement){.kind = STATEMENT_DWELL, .seconds = dwell});
    decoder_cancel_frames(decoder);
    decoder_work_offset(decoder);
    decoder_offsets(decoder);
    decoder_pass_on_codes(decoder);
    decoder_take_contour_name(decoder);
    if (decoder->block.machine_code)
        decoder_leave_to_machine(decoder);
    else
        decode_motion(decoder);
    if (had_open_line && decoder->modal.mode[MODE_OPEN_LINE])
        decoder_refuse_open_line(decoder);
    if (!stops_first)
        decoder_switch(decoder, false, true);
    decoder_pass_on_words(decoder);
    decode_stop(decoder);
}
