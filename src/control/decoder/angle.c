/* Lines that are given by their angle to the plane's first axis, as a drawing has them: ANG, and a
 * Fanuc lathe's ,A or A. With one coordinate the line goes up to that. With none it stays open
 * until the next block, whose own angle and end show where the two lines meet. */
#include <math.h>

#include "control/decoder/decoder.h"

const struct word *decoder_take_angle(struct decoder *decoder, enum meaning motion) {
    const struct word *word = decoder_take_address(decoder, "ANG");
    if (word || !decoder->variant->words.line_angles)
        return word;
    bool has_a_axis = target_has(&decoder->modal.position, AXIS_A);
    return decoder_take_any(decoder, motion == MEANING_LINE && !has_a_axis ? "aA" : "a");
}

static void go_up_to(struct decoder *decoder, struct target *target, const struct word *word) {
    enum plane plane = decoder_plane(decoder);
    bool has_first = target_has(target, plane_first(plane));
    enum axis given = has_first ? plane_first(plane) : plane_second(plane);
    enum axis other = has_first ? plane_second(plane) : plane_first(plane);
    pair direction = decoder_direction(decoder_angle(decoder, word));
    expr along = has_first ? direction.u : direction.v;
    if (!along.node && fabs(along.number) < SAME_PLACE)
        diagnose_error(decoder->context, decoder_fault(decoder, word),
                       "a line at this angle never reaches that coordinate; give the other one");
    expr travel =
        expr_subtract(decoder_end(decoder, target, given), decoder_stands(decoder, given));
    expr aside = expr_divide(expr_multiply(travel, has_first ? direction.v : direction.u), along);
    target_set(target, other, expr_add(decoder_stands(decoder, other), aside));
}

static void close_line(struct decoder *decoder, const struct move *next, const struct word *word) {
    enum plane plane = decoder_plane(decoder);
    pair start = decoder_start_in_plane(decoder);
    pair first = decoder_direction(decoder_memory(decoder, MEMORY_OPEN_ANGLE));
    pair second = decoder_direction(decoder_angle(decoder, word));
    expr turn = pair_cross(first, second);
    if (!turn.node && fabs(turn.number) < SAME_PLACE)
        diagnose_error(decoder->context, decoder_fault(decoder, word),
                       "this line is parallel to the one before, so they never meet; correct an "
                       "angle");
    struct move move = {.motion = next->motion,
                        .plane = plane,
                        .corner = (enum corner_kind)(decoder_mode(decoder, MODE_OPEN_LINE) - 1),
                        .corner_size = decoder_memory(decoder, MEMORY_OPEN_CORNER)};
    pair whole = pair_subtract(pair_of(&next->to, plane), start);
    pair_put(&move.to, plane,
             pair_along(start, first, expr_divide(pair_cross(whole, second), turn)));
    emit(&decoder->out, (struct statement){.kind = STATEMENT_MOVE, .move = move});
    decoder_set_mode(decoder, MODE_OPEN_LINE, 0);
}

bool decoder_use_angle(struct decoder *decoder, struct move *move, const struct word *word) {
    unsigned in_plane = plane_axes(decoder_plane(decoder));
    unsigned given = move->to.given & in_plane;
    bool is_open = decoder_mode(decoder, MODE_OPEN_LINE);
    if (!is_open && !move->to.given) {
        decoder_set_mode(decoder, MODE_OPEN_LINE, 1 + (int)move->corner);
        decoder_remember(decoder, MEMORY_OPEN_ANGLE, decoder_angle(decoder, word));
        decoder_remember(decoder, MEMORY_OPEN_CORNER, move->corner_size);
        return false;
    }
    if (is_open && given == in_plane && !move->to.incremental && !decoder->queue.count)
        close_line(decoder, move, word);
    else if (!is_open && given && given != in_plane)
        go_up_to(decoder, &move->to, word);
    else if (!is_open)
        diagnose_error(decoder->context, decoder_fault(decoder, word),
                       "a line by its angle is understood with one coordinate of its end; give "
                       "just one, or both and no angle");
    return true;
}

void decoder_refuse_open_line(struct decoder *decoder) {
    diagnose_error(decoder->context, decoder_fault(decoder, NULL),
                   "the line before has only an angle, so this block needs its own angle and both "
                   "absolute coordinates, and no feed or other change; correct it");
}
