/* Modes that are put aside and brought back: LinuxCNC's M70 to M73, and a procedure's SAVE. */
#include <string.h>

#include "control/decoder/decoder.h"

struct kept_modes *decoder_kept(struct decoder *decoder) {
    return &decoder->kept;
}

void decoder_keep(struct decoder *decoder, enum keeping keeping) {
    struct kept_modes *kept = &decoder->kept;
    *kept = (struct kept_modes){.keeping = keeping, .frames = decoder->frames};
    memcpy(kept->mode, decoder->modal.mode, sizeof kept->mode);
    decoder_recall(decoder, MEMORY_FEED, &kept->feed);
    decoder_recall(decoder, kept->mode[MODE_SURFACE_SPEED] ? MEMORY_SURFACE_SPEED : MEMORY_SPEED,
                   &kept->speed);
}

static void bring_back_switches(struct decoder *decoder) {
    const struct kept_modes *kept = &decoder->kept;
    struct spindle spindle = {.turn = (enum spindle_turn)kept->mode[MODE_TURN],
                              .mode = kept->mode[MODE_SURFACE_SPEED] ? SPEED_SURFACE : SPEED_RPM,
                              .has_speed = true,
                              .speed = kept->speed};
    decoder_set_mode(decoder, MODE_TURN, kept->mode[MODE_TURN]);
    decoder_set_mode(decoder, MODE_SURFACE_SPEED, kept->mode[MODE_SURFACE_SPEED]);
    decoder_remember(decoder, MEMORY_FEED, kept->feed);
    decoder_remember(decoder, kept->mode[MODE_SURFACE_SPEED] ? MEMORY_SURFACE_SPEED : MEMORY_SPEED,
                     kept->speed);
    emit_spindle(&decoder->out, spindle);
    if (kept->mode[MODE_COOLANT] != decoder->modal.mode[MODE_COOLANT])
        decoder_send_coolant(decoder, (enum coolant)kept->mode[MODE_COOLANT]);
}

void decoder_bring_back(struct decoder *decoder) {
    static const enum mode modes[] = {MODE_PLANE, MODE_INCREMENTAL,  MODE_CENTRE_ABSOLUTE,
                                      MODE_INCH,  MODE_INCH_FEED,    MODE_DIAMETER,
                                      MODE_FEED,  MODE_RETRACT_TO_R, MODE_WORK_OFFSET};
    const struct kept_modes *kept = &decoder->kept;
    if (kept->mode[MODE_WORK_OFFSET] != decoder->modal.mode[MODE_WORK_OFFSET])
        emit(&decoder->out,
             (struct statement){.kind = STATEMENT_WORK_OFFSET,
                                .work_offset = expr_number(kept->mode[MODE_WORK_OFFSET])});
    for (size_t i = 0; i < COUNT_OF(modes); i++)
        decoder_set_mode(decoder, modes[i], kept->mode[modes[i]]);
    if (kept->keeping == KEEPING_G_CODES)
        decoder_set_mode(decoder, MODE_MOTION, kept->mode[MODE_MOTION]);
    else
        bring_back_switches(decoder);
    decoder_restore_feed(decoder);
    decoder_restore_frames(decoder, kept->frames);
}

void decoder_keep_or_bring_back(struct decoder *decoder) {
    enum meaning meaning = decoder_code(decoder, GROUP_KEEP);
    if (!meaning)
        return;
    const struct chosen_code *chosen = &decoder->chosen[GROUP_KEEP];
    if (!decoder->options.runs)
        diagnose_error(decoder->context, decoder_fault(decoder, chosen->word),
                       "what %s does depends on the path taken; state the modes themselves",
                       chosen->code->spelling);
    else if (meaning == MEANING_KEEP_MODES || meaning == MEANING_KEEP_MODES_FOR_RETURN)
        decoder_keep(decoder, meaning == MEANING_KEEP_MODES ? KEEPING_ALL : KEEPING_ALL_FOR_RETURN);
    else if (meaning == MEANING_DROP_MODES)
        decoder->kept.keeping = KEEPING_NOTHING;
    else if (decoder->kept.keeping == KEEPING_NOTHING)
        diagnose_error(decoder->context, decoder_fault(decoder, chosen->word),
                       "no modes have been saved at this level of calls; save them first");
    else
        decoder_bring_back(decoder);
}
