/* A lathe's grooving cycles, as plain moves: pecks in one direction, steps in the other. */
#include "control/decoder/decoder.h"

/* One direction of a grooving cycle. A step of 0 goes all the way at once. */
struct pecking {
    enum axis axis;
    expr origin; /* from which the others count */
    double from, to, step;
};

static double next_stop(const struct pecking *way, double at) {
    double left = fabs(way->to - at);
    return way->step == 0 || left < way->step + SAME_PLACE ? way->to
                                                           : at + copysign(way->step, way->to - at);
}

static void go(struct decoder *decoder, enum motion motion, const struct pecking *way, double to) {
    expr end = expr_offset(way->origin, to);
    if (!expr_same(decoder->modal.position.value[way->axis], end))
        emit_axis_move(&decoder->out, motion, way->axis, end);
}

static void plunge(struct decoder *decoder, const struct pecking *in, double retract) {
    double depth = next_stop(in, in->from);
    while (depth != in->to && !decoder->out.failed) {
        emit_axis_move(&decoder->out, MOTION_LINE, in->axis, expr_offset(in->origin, depth));
        go(decoder, MOTION_RAPID, in, depth - copysign(retract, in->to - in->from));
        depth = next_stop(in, depth);
    }
    go(decoder, MOTION_LINE, in, in->to);
}

/* Fanuc's P and Q count least increments; Haas has I and K for them. */
static struct pecking take_pecking(struct decoder *decoder, enum axis axis, expr from, expr to) {
    const struct word *word = decoder_take_any(decoder, axis == AXIS_X ? "PI" : "QK");
    expr step = word && word->letter >= 'P' ? decoder_fine_length(decoder, word)
                                            : decoder_length(decoder, word);
    expr origin = from.node ? from : expr_number(0);
    return (struct pecking){axis, origin, from.node ? 0 : from.number,
                            decoder_constant(decoder, expr_subtract(to, origin)),
                            fabs(decoder_constant(decoder, step))};
}

void decoder_groove(struct decoder *decoder, enum meaning meaning) {
    if (!decoder_has_any(decoder, "XZUW")) {
        decoder_remember_length(decoder, MEMORY_GROOVE_RETRACT, decoder_need(decoder, 'R'));
        return;
    }
    struct lathe_point start = decoder_lathe_start(decoder);
    struct lathe_point end = decoder_lathe_end(decoder, start);
    struct pecking x = take_pecking(decoder, AXIS_X, start.x, end.x);
    struct pecking z = take_pecking(decoder, AXIS_Z, start.z, end.z);
    const struct pecking *in = meaning == MEANING_GROOVE ? &x : &z;
    const struct pecking *aside = meaning == MEANING_GROOVE ? &z : &x;
    expr retract = expr_number(decoder->variant->cycles.peck_gap);
    decoder_recall(decoder, MEMORY_GROOVE_RETRACT, &retract);
    double relief =
        decoder_constant(decoder, decoder_length(decoder, decoder_take_any(decoder, "RD")));
    if (aside->to != aside->from)
        relief = copysign(relief, aside->from - aside->to);
    double place = aside->from;
    for (bool is_last = false; !is_last && !decoder->out.failed; place = next_stop(aside, place)) {
        is_last = place == aside->to;
        go(decoder, MOTION_RAPID, aside, place);
        plunge(decoder, in, fabs(decoder_constant(decoder, retract)));
        go(decoder, MOTION_RAPID, aside, place + relief);
        emit_axis_move(&decoder->out, MOTION_RAPID, in->axis, expr_offset(in->origin, in->from));
    }
    go(decoder, MOTION_RAPID, aside, aside->from);
}
