/* What the words of common blocks mean in the present state, and what a batch of them changes. */
#include "control/decoder/decoder.h"
#include "ir/path/tracker.h"

static bool has_usual_codes(const struct dialect_variant *variant) {
    for (enum motion motion = MOTION_RAPID; motion <= MOTION_CCW; motion++) {
        const struct code *code = dialect_code(variant, 'G', motion);
        if (!code || code->meaning != MEANING_RAPID + motion)
            return false;
    }
    return true;
}

static bool is_address(const char *address, enum axis axis) {
    return address && *address == AXIS_LETTERS[axis] && !address[1];
}

/* A rotary axis's letter may stand for an angle or a corner. */
static unsigned sure_axes(const struct decoder *decoder) {
    const struct dialect_words *words = &decoder->variant->words;
    unsigned axes = LINEAR_AXES | decoder->modal.position.given;
    for (enum axis axis = AXIS_A; axis < AXIS_COUNT; axis++)
        if (is_address(words->round, axis) || is_address(words->chamfer, axis))
            axes &= ~AXIS_BIT(axis);
    return axes;
}

bool decode_batch_terms(struct decoder *decoder, struct batch_terms *terms) {
    const struct modal *modal = &decoder->modal;
    const int *mode = modal->mode;
    unsigned motion = (unsigned)(mode[MODE_MOTION] - MEANING_RAPID);
    if (motion > MOTION_CCW || !decoder_is_plain(decoder) || mode[MODE_CENTRE_ABSOLUTE] ||
        modal->unsettled_memories || decoder->is_among_skips || decoder->skipped_axes ||
        decoder->in_contour)
        return false;
    decoder->has_usual_codes = decoder->has_usual_codes || has_usual_codes(decoder->variant);
    double unit = mode[MODE_INCH] ? MILLIMETRES_PER_INCH : 1;
    double x_step = mode[MODE_DIAMETER] == DIAMETER_ON ? unit / 2 : unit;
    double x_place = mode[MODE_DIAMETER] == DIAMETER_OFF ? unit : unit / 2;
    *terms = (struct batch_terms){
        .start = {.feed =
                      decoder_holds(decoder, MEMORY_FEED) ? modal->memory[MEMORY_FEED].number : 0,
                  .motion = (uint8_t)motion},
        .plane = (enum plane)mode[MODE_PLANE],
        .feed_mode = (enum feed_mode)mode[MODE_FEED],
        .axes = sure_axes(decoder),
        .known = modal->position.given,
        .is_incremental = mode[MODE_INCREMENTAL],
        .has_uvw = decoder->variant->words.incremental_uvw,
        .needs_points = decoder->options.counts_increments,
        .feed_in_inches = mode[MODE_INCH_FEED],
        .radius = decoder->variant->words.radius,
        .scale = {mode[MODE_INCREMENTAL] ? x_step : x_place, unit, unit, 1, 1, 1},
        .uvw_scale = {x_step, unit, unit},
        .length_scale = unit,
        .feed_scale = decoder_feed_rate(decoder, expr_number(1)).number};
    double reach = 0;
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++) {
        terms->start.to[axis] = modal->position.value[axis].number;
        reach += fabs(terms->start.to[axis]);
    }
    return decoder->has_usual_codes && reach < BATCH_REACH && terms->start.feed >= 0;
}

bool decode_batch(struct decoder *decoder, const struct batch *batch) {
    struct modal *modal = &decoder->modal;
    const struct block_record *last = &batch->records[batch->count - 1];
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++)
        modal->position.value[axis].number = last->to[axis];
    if (last->feed > 0)
        decoder_remember(decoder, MEMORY_FEED, expr_number(last->feed));
    while (last > batch->records && !record_moves(last))
        last--;
    if (record_moves(last))
        modal->mode[MODE_MOTION] = MEANING_RAPID + last->motion;
    return sink_take_batch(decoder->actions, batch);
}
