/* A lathe's single passes as plain moves, and the moves that all of its cycles are made of. */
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
    return decoder->variant->cycles.pass_repeats && !(block->groups & ~mere_switches) &&
           !block->native && !block->place['T' - '@'] && decoder_holds(decoder, MEMORY_PASS_X);
}

/* The taper is how far the cut's start lies from its end, across the cut. */
void decoder_pass(struct decoder *decoder, enum meaning motion) {
    if (!makes_pass(decoder))
        return;
    if (!decoder_has_any(decoder, "XZUWRIK"))
        diagnose_warning(decoder->context, decoder_span(decoder, NULL),
                         "the pass is still modal, so this block makes it again; give G00 first");
    bool faces = motion == MEANING_FACING_PASS;
    bool has_r = !decoder->variant->cycles.taper_by_ik;
    struct lathe_point start = decoder_lathe_start(decoder);
    struct lathe_point end = start;
    if (!decoder_has_any(decoder, "XU"))
        decoder_recall(decoder, MEMORY_PASS_X, &end.x);
    if (!decoder_has_any(decoder, "ZW"))
        decoder_recall(decoder, MEMORY_PASS_Z, &end.z);
    end = decoder_lathe_end(decoder, end);
    decoder_remember(decoder, MEMORY_PASS_X, end.x);
    decoder_remember(decoder, MEMORY_PASS_Z, end.z);
    const struct word *written_taper = has_r ? decoder_take(decoder, 'R') : NULL;
    decoder_remember_length(decoder, MEMORY_TAPER,
                            written_taper ? written_taper
                                          : decoder_take(decoder, faces ? 'K' : 'I'));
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
