/* Haas's G12 and G13: circles about the place where the tool stands, less the cutter's radius. */
#include "control/decoder/decoder.h"

static void go(struct decoder *decoder, enum motion motion, expr by, expr to_centre) {
    struct move move = {.motion = motion, .plane = PLANE_XY, .to.incremental = AXIS_BIT(AXIS_X)};
    target_set(&move.to, AXIS_X, by);
    if (motion_is_arc(motion))
        move.arc = (struct arc){.centre_form = CENTRE_RELATIVE, .centre[AXIS_X] = to_centre};
    emit(&decoder->out, (struct statement){.kind = STATEMENT_MOVE, .move = move});
}

/* The tool enters and leaves by half circles. Under compensation it does so by lines, since no
 * control starts that on an arc. */
static void mill_circle(struct decoder *decoder, enum motion motion, expr radius, expr offset) {
    bool compensates = !expr_is(offset, 0);
    struct statement side = {.kind = STATEMENT_COMPENSATION,
                             .compensation = {.side = motion == MOTION_CW ? SIDE_RIGHT : SIDE_LEFT,
                                              .has_offset = true,
                                              .offset = offset}};
    enum motion link = compensates ? MOTION_LINE : motion;
    if (compensates)
        emit(&decoder->out, side);
    go(decoder, link, radius, expr_scale(radius, 0.5));
    go(decoder, motion, expr_number(0), expr_negate(radius));
    if (compensates)
        emit_mark(&decoder->out, STATEMENT_COMPENSATION);
    go(decoder, link, expr_negate(radius), expr_scale(radius, -0.5));
}

void decoder_circle(struct decoder *decoder, enum meaning meaning) {
    const struct word *last = decoder_take(decoder, 'K');
    double first = decoder_constant(decoder, decoder_length(decoder, decoder_need(decoder, 'I')));
    double widest = last ? decoder_constant(decoder, decoder_length(decoder, last)) : first;
    double step =
        last ? decoder_constant(decoder, decoder_length(decoder, decoder_need(decoder, 'Q')))
             : first;
    const struct word *count = decoder_take(decoder, 'L');
    double repeats = count ? decoder_constant(decoder, count->value) : 1;
    const struct target depth = decoder_axes(decoder, AXIS_BIT(AXIS_Z));
    if (!decoder->out.failed && !(first > 0 && widest >= first && step > 0))
        diagnose_error(
            decoder->context, decoder_fault(decoder, NULL),
            "a circle needs a radius I above 0, and widens to K in steps of Q; correct them");
    if (decoder_plane(decoder) != PLANE_XY || decoder_mode(decoder, MODE_SIDE) != SIDE_ON)
        diagnose_error(
            decoder->context, decoder_fault(decoder, NULL),
            "this circle lies in the XY plane and compensates by itself; give G17 and G40 first");
    decoder_check_feed(decoder);
    for (size_t done = 0; (double)done + 1 <= repeats && !decoder->out.failed; done++) {
        if (depth.given)
            emit_move(&decoder->out, MOTION_LINE, depth);
        double radius = 0;
        for (size_t steps = 0; radius < widest - SAME_PLACE && !decoder->out.failed; steps++) {
            radius = fmin(first + (double)steps * step, widest);
            mill_circle(decoder, meaning == MEANING_CIRCLE_CW ? MOTION_CW : MOTION_CCW,
                        expr_number(radius), decoder_memory(decoder, MEMORY_CUTTER_OFFSET));
        }
    }
}
