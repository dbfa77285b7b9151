/* Block skip is a branch that the operator takes. What a block does is written out with its mark,
 * but the modes and the position that say what later words mean are used up here, so those must not
 * depend on it. */
#include "control/decoder/decoder.h"

static const uint32_t reading_modes =
    1U << MODE_MOTION | 1U << MODE_PLANE | 1U << MODE_INCREMENTAL | 1U << MODE_CENTRE_ABSOLUTE |
    1U << MODE_INCH | 1U << MODE_INCH_FEED | 1U << MODE_DIAMETER | 1U << MODE_FEED |
    1U << MODE_RETRACT_TO_R | 1U << MODE_POLAR | 1U << MODE_HOLE | 1U << MODE_RIGID_TAP;

static const uint64_t reading_memories =
    MEMORY_BIT(MEMORY_LEAD) | MEMORY_BIT(MEMORY_BOTTOM) | MEMORY_BIT(MEMORY_CLEARANCE) |
    MEMORY_BIT(MEMORY_TOP) | MEMORY_BIT(MEMORY_PECK) | MEMORY_BIT(MEMORY_DWELL) |
    MEMORY_BIT(MEMORY_PITCH) | MEMORY_BIT(MEMORY_PASS_X) | MEMORY_BIT(MEMORY_PASS_Z) |
    MEMORY_BIT(MEMORY_TAPER) | MEMORY_BIT(MEMORY_CUTTER_OFFSET);

void decode_end_skips(struct decoder *decoder) {
    if (!decoder->is_among_skips)
        return;
    decoder->is_among_skips = false;
    struct modal *modal = &decoder->modal;
    struct modal either = *modal;
    modal_merge(&either, &decoder->before_skips);
    uint32_t modes = either.unsettled_modes & reading_modes;
    uint64_t memories = either.unsettled_memories & reading_memories;
    decoder->has_skipped_modes |=
        modes & ~modal->unsettled_modes || memories & ~modal->unsettled_memories;
    modal->unsettled_modes |= modes;
    modal->unsettled_memories |= memories;
    unsigned axes = modal->position.given & ~either.position.given & LINEAR_AXES;
    decoder->skipped_axes |= axes;
    modal->position.given &= ~axes;
}

void decoder_begin_skips(struct decoder *decoder) {
    if (decoder->is_among_skips || !decoder->options.keeps_skips)
        return;
    decoder->is_among_skips = true;
    decoder->before_skips = decoder->modal;
}
