/* A lathe's single passes and its grooving cycles, as plain moves. */
#include <math.h>

#include "control/decoder/decoder.h"

struct lathe_point decoder_lathe_start(struct decoder *decoder) {
    return (struct lathe_point){decoder_stands(decoder, AXIS_X), decoder_stands(decoder, AXIS_Z)};
}

struct lathe_point decoder_lathe_end(struct decoder *decoder, struct lathe_point otherwise) {
    struct target to = decoder_axes(decoder, AXIS_BIT(AXIS_X) | AXIS_BIT(AXIS_Z));
    return (struct lathe_point){
        target_has(&to, AXIS_X) ? decoder_end(decoder, &to, AXIS_X) : otherwise.x,
        target_has(&to, AXIS_Z) ? decoder_end(decoder, &to, AXIS_Z) : otherwise.z};
}

struct target decoder_lathe_target(const struct decoder *decoder, struct lathe_point to) {
    const struct target *position = &decoder->modal.position;
    struct target target = {0};
    if (!target_has(position, AXIS_X) || !expr_same(position->value[AXIS_X], to.x))
        target_set(&target, AXIS_X, to.x);
    if (!target_has(position, AXIS_Z) || !expr_same(position->value[AXIS_Z], to.z))
        target_set(&target, AXIS_Z, to.z);
    return target;
}

void decoder_lathe_move(struct decoder *decoder, enum motion motion, struct lathe_point to) {
    struct move move = {
        .motion = motion, .plane = PLANE_ZX, .to = decoder_lathe_target(decoder, to)};
    if (move.to.given)
        emit(&decoder->out, (struct statement){.kind = STATEMENT_MOVE, .move = move});
}

/* Fanuc makes the pass again in a block that holds nothing but F, S or an M code. */
static bool makes_pass(const struct decoder *decoder) {
    const uint32_t mere_switches = 1U << GROUP_TURN | 1U << GROUP_MIST | 1U << GROUP_COOLANT;
    const struct gathered *block = &decoder->block;
    if (decoder_has_any(decoder, "XZUWRIK"))
        return true;
    return decoder->variant->cycles.rough == ROUGH_TWO_BLOCKS &&
           !(block->groups & ~mere_switches) && !block->native && !block->place['T' - '@'] &&
           decoder_holds(decoder, MEMORY_PASS_X);
}

/* The taper is how far the cut's start lies from its end, across the cut. */
void decoder_pass(struct decoder *decoder, enum meaning motion) {
    if (!makes_pass(decoder))
        return;
    if (!decoder_has_any(decoder, "XZUWRIK"))
        diagnose_warning(decoder->context, decoder_span(decoder, NULL),
                         "the pass is still modal, so this block makes it again; give G00 first");
    bool faces = motion == MEANING_FACING_PASS;
    bool has_r = decoder->variant->cycles.rough != ROUGH_ONE_BLOCK;
    struct lathe_point start = decoder_lathe_start(decoder);
    struct lathe_point end = start;
    if (!decoder_has_any(decoder, "XU"))
        decoder_recall(decoder, MEMORY_PASS_X, &end.x);
    if (!decoder_has_any(decoder, "ZW"))
        decoder_recall(decoder, MEMORY_PASS_Z, &end.z);
    end = decoder_lathe_end(decoder, end);
    decoder_remember(decoder, MEMORY_PASS_X, end.x);
    decoder_remember(decoder, MEMORY_PASS_Z, end.z);
    decoder_remember_length(decoder, MEMORY_TAPER,
                            decoder_take_any(decoder, &(faces ? "RK" : "RI")[!has_r]));
    expr taper = decoder_memory(decoder, MEMORY_TAPER);
    if (motion == MEANING_THREAD_PASS) {
        decoder_thread_pass(decoder, end, taper);
        return;
    }
    decoder_lathe_move(decoder, MOTION_RAPID,
                       faces ? (struct lathe_point){start.x, expr_add(end.z, taper)}
                             : (struct lathe_point){expr_add(end.x, taper), start.z});
    decoder_lathe_move(decoder, MOTION_LINE, end);
    decoder_lathe_move(decoder, MOTION_LINE,
                       faces ? (struct lathe_point){end.x, start.z}
                             : (struct lathe_point){start.x, end.z});
    decoder_lathe_move(decoder, MOTION_RAPID, start);
}

/* One direction of a grooving cycle. A step of 0 goes all the way at once. */
struct stride {
    enum axis axis;
    expr origin; /* from which the others count */
    double from, to, step;
};

static double next_stop(const struct stride *stride, double at) {
    double left = fabs(stride->to - at);
    return stride->step == 0 || left < stride->step + SAME_PLACE
               ? stride->to
               : at + copysign(stride->step, stride->to - at);
}

static void go(struct decoder *decoder, enum motion motion, const struct stride *stride,
               double to) {
    expr end = expr_offset(stride->origin, to);
    if (!expr_same(decoder->modal.position.value[stride->axis], end))
        emit_axis_move(&decoder->out, motion, stride->axis, end);
}

static void plunge(struct decoder *decoder, const struct stride *in, double retract) {
    double depth = next_stop(in, in->from);
    while (depth != in->to && !decoder->out.failed) {
        emit_axis_move(&decoder->out, MOTION_LINE, in->axis, expr_offset(in->origin, depth));
        go(decoder, MOTION_RAPID, in, depth - copysign(retract, in->to - in->from));
        depth = next_stop(in, depth);
    }
    go(decoder, MOTION_LINE, in, in->to);
}

/* Fanuc's P and Q count least increments; Haas has I and K for them. */
static struct stride take_stride(struct decoder *decoder, enum axis axis, expr from, expr to) {
    const struct word *word = decoder_take_any(decoder, axis == AXIS_X ? "PI" : "QK");
    expr step = word && word->letter >= 'P' ? decoder_fine_length(decoder, word)
                                            : decoder_length(decoder, word);
    expr origin = from.node ? from : expr_number(0);
    return (struct stride){axis, origin, from.node ? 0 : from.number,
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
    struct stride x = take_stride(decoder, AXIS_X, start.x, end.x);
    struct stride z = take_stride(decoder, AXIS_Z, start.z, end.z);
    const struct stride *in = meaning == MEANING_GROOVE ? &x : &z;
    const struct stride *aside = meaning == MEANING_GROOVE ? &z : &x;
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
