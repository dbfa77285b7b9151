/* Block skip is a branch that the operator takes. What a block does is written out with its mark,
 * but the modes and the position that say what later words mean are used up here, so those must not
 * depend on it. */
#include "control/decoder/decoder.h"

static const enum mode reading_modes[] = {
    MODE_MOTION,   MODE_PLANE, MODE_INCREMENTAL,  MODE_CENTRE_ABSOLUTE, MODE_INCH, MODE_INCH_FEED,
    MODE_DIAMETER, MODE_FEED,  MODE_RETRACT_TO_R, MODE_POLAR,           MODE_HOLE, MODE_RIGID_TAP};

static const enum memory reading_memories[] = {
    MEMORY_LEAD,  MEMORY_BOTTOM, MEMORY_CLEARANCE, MEMORY_TOP,   MEMORY_PECK,         MEMORY_DWELL,
    MEMORY_PITCH, MEMORY_PASS_X, MEMORY_PASS_Z,    MEMORY_TAPER, MEMORY_CUTTER_OFFSET};

void decode_end_skips(struct decoder *decoder) {
    if (!decoder->is_among_skips)
        return;
    decoder->is_among_skips = false;
    struct modal *modal = &decoder->modal;
    struct modal either = *modal;
    modal_merge(&either, &decoder->before_skips);
    uint32_t modes = 0;
    uint64_t memories = 0;
    for (size_t i = 0; i < COUNT_OF(reading_modes); i++)
        modes |= either.unsettled_modes & 1U << reading_modes[i];
    for (size_t i = 0; i < COUNT_OF(reading_memories); i++)
        memories |= either.unsettled_memories & MEMORY_BIT(reading_memories[i]);
    decoder->has_skipped_modes |=
        modes & ~modal->unsettled_modes || memories & ~modal->unsettled_memories;
    modal->unsettled_modes |= modes;
    modal->unsettled_memories |= memories;
    unsigned axes = modal->position.given & ~either.position.given & LINEAR_AXES;
    decoder->skipped_axes |= axes;
    modal->position.given &= ~axes;
}

void decoder_follow_skips(struct decoder *decoder, bool is_skippable) {
    if (!is_skippable) {
        decode_end_skips(decoder);
    } else if (!decoder->is_among_skips) {
        decoder->is_among_skips = true;
        decoder->before_skips = decoder->modal;
    }
}
