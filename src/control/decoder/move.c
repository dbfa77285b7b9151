/* A block's move under the modal motion code, with its corner and its tool direction. */
#include <math.h>
#include <string.h>

#include "control/decoder/decoder.h"

static void set_corner(struct decoder *decoder, struct move *move, enum corner_kind kind,
                       const struct word *word) {
    if (!word)
        return;
    if (move->corner != CORNER_SHARP)
        diagnose_error(decoder->context, decoder_fault(decoder, word),
                       "this corner has a chamfer or a round already; remove one");
    bool is_chamfer =
        decoder->variant->words.signed_corners && decoder_constant(decoder, word->value) < 0;
    move->corner = is_chamfer ? CORNER_CHAMFER_LEG : kind;
    move->corner_size = expr_abs(decoder_length(decoder, word));
}

/* Lathes take a plain R, I or K after G01, and a C too while no C axis is in use. */
static void take_lathe_corner(struct decoder *decoder, struct move *move) {
    bool is_straight = decoder_has_any(decoder, "XU") != decoder_has_any(decoder, "ZW");
    set_corner(decoder, move, CORNER_ROUND, decoder_take(decoder, 'R'));
    set_corner(decoder, move, CORNER_CHAMFER_LEG, decoder_take_any(decoder, "IK"));
    if (is_straight && !target_has(&decoder->modal.position, AXIS_C))
        set_corner(decoder, move, CORNER_CHAMFER_LEG, decoder_take(decoder, 'C'));
}

static void take_corner(struct decoder *decoder, enum meaning motion, struct move *move) {
    const struct dialect_words *words = &decoder->variant->words;
    bool is_line = motion == MEANING_LINE;
    if (words->round && (words->round[1] || is_line))
        set_corner(decoder, move, CORNER_ROUND, decoder_take_address(decoder, words->round));
    if (words->chamfer && (words->chamfer[1] || is_line))
        set_corner(decoder, move, CORNER_CHAMFER_LEG,
                   decoder_take_address(decoder, words->chamfer));
    if (decoder->in_contour && decoder->variant->cycles.roughing == ROUGH_SUBROUTINE) {
        set_corner(decoder, move, CORNER_ROUND, decoder_take(decoder, 'A'));
        set_corner(decoder, move, CORNER_CHAMFER_LEG, decoder_take(decoder, 'C'));
    }
    if (is_line && words->plain_corners)
        take_lathe_corner(decoder, move);
    if (decoder->block.named) {
        set_corner(decoder, move, CORNER_CHAMFER_LENGTH, decoder_take_address(decoder, "CHF"));
        set_corner(decoder, move, CORNER_CHAMFER_LEG, decoder_take_address(decoder, "RL"));
        set_corner(decoder, move, CORNER_ROUND, decoder_take_address(decoder, "RC"));
    }
}

static void take_modal_rounding(struct decoder *decoder) {
    const struct word *word = decoder_take_address(decoder, "RNDM");
    decoder_remember_length(decoder, MEMORY_ROUNDING, word);
    if (word && expr_is(word->value, 0))
        decoder_forget(decoder, MEMORY_ROUNDING);
}

static void take_tool_axis(struct decoder *decoder, struct move *move) {
    const char *list = decoder->variant->words.tool_axis;
    double direction[LINEAR_AXIS_COUNT] = {0};
    bool is_given = false;
    for (size_t i = 0; list && i < LINEAR_AXIS_COUNT; i++) {
        char address[16] = {0};
        size_t length = strcspn(list, " ");
        memcpy(address, list, length < sizeof address ? length : 0);
        list += length + strspn(list + length, " ");
        const struct word *word = *address ? decoder_take_address(decoder, address) : NULL;
        direction[i] = word ? decoder_constant(decoder, word->value) : 0;
        is_given |= word != NULL;
    }
    double size = hypot(hypot(direction[0], direction[1]), direction[2]);
    if (is_given && (size == 0 || motion_is_arc(move->motion)))
        diagnose_error(decoder->context, decoder_fault(decoder, NULL),
                       "a tool direction needs a length, and a straight move; correct this block");
    move->has_tool_axis = is_given;
    for (size_t i = 0; is_given && size > 0 && i < LINEAR_AXIS_COUNT; i++)
        move->tool_axis[i] = direction[i] / size;
}

/* G53 bears on absolute moves only. */
static void use_machine_coordinates(struct decoder *decoder, struct move *move) {
    move->machine_coordinates = move->to.incremental != move->to.given;
    if (motion_is_arc(move->motion))
        diagnose_error(decoder->context,
                       decoder_fault(decoder, decoder->chosen[GROUP_MACHINE].word),
                       "a move in machine coordinates must be straight; add G0 or G1");
}

/* A cycle that was called modally follows the move. A rapid across its plane is its own approach.
 */
static void send_move(struct decoder *decoder, const struct move *move) {
    bool drills = decoder->variant->cycles.holes != HOLES_MODAL && !move->machine_coordinates &&
                  decoder_mode(decoder, MODE_HOLE);
    bool is_approach = drills && move->motion == MOTION_RAPID && !decoder_on_lathe(decoder) &&
                       !(move->to.given & ~plane_axes(move->plane));
    const struct word *own_feed = decoder_take_address(decoder, "FB");
    if (own_feed)
        emit_feed(&decoder->out, (enum feed_mode)decoder_mode(decoder, MODE_FEED),
                  decoder_feed_rate(decoder, own_feed->value));
    decoder->block.moves_plainly = !drills && !own_feed && !decoder->modal.mode[MODE_POLAR];
    if (!is_approach)
        emit(&decoder->out, (struct statement){.kind = STATEMENT_MOVE, .move = *move});
    if (own_feed)
        decoder_restore_feed(decoder);
    if (drills)
        decoder_repeat_call(decoder, is_approach ? move->to : (struct target){0});
    decoder->decoded->moved = true;
}

static void line_or_arc(struct decoder *decoder, enum meaning motion) {
    struct move move = {.motion = motion == MEANING_LINE ? MOTION_LINE : MOTION_RAPID,
                        .plane = (enum plane)decoder->modal.mode[MODE_PLANE]};
    take_corner(decoder, motion, &move);
    bool moves = false;
    if (motion >= MEANING_CW) {
        moves = decoder_arc(decoder, motion, &move);
    } else {
        const struct word *angle = decoder_take_angle(decoder, motion);
        move.to = decoder_target(decoder, ALL_AXES);
        if (angle && !decoder_use_angle(decoder, &move, angle))
            return;
        moves = move.to.given;
    }
    if (decoder->block.unused)
        take_tool_axis(decoder, &move);
    if (!moves && !move.has_tool_axis) {
        if (move.corner != CORNER_SHARP)
            diagnose_error(
                decoder->context, decoder_fault(decoder, NULL),
                "this chamfer or round has no move; put it in the block that ends at the corner");
        return;
    }
    if (!motion) {
        diagnose_warning(decoder->context, decoder_span(decoder, NULL),
                         "no motion code is in force, so this is taken as a rapid; add G0 or G1");
        decoder_set_mode(decoder, MODE_MOTION, MEANING_RAPID);
    }
    if (move.motion != MOTION_RAPID) {
        decoder_check_feed(decoder);
        if (move.corner == CORNER_SHARP &&
            decoder_recall(decoder, MEMORY_ROUNDING, &move.corner_size))
            move.corner = CORNER_ROUND;
    }
    if (move.corner != CORNER_SHARP)
        move.plane = decoder_plane(decoder);
    if (decoder_code(decoder, GROUP_MACHINE))
        use_machine_coordinates(decoder, &move);
    send_move(decoder, &move);
}

void decoder_move(struct decoder *decoder) {
    take_modal_rounding(decoder);
    if (!decoder->block.unused && !meaning_is_pass((enum meaning)decoder->modal.mode[MODE_MOTION]))
        return;
    enum meaning motion = (enum meaning)decoder_mode(decoder, MODE_MOTION);
    if (decoder_code(decoder, GROUP_MACHINE) && !decoder_code(decoder, GROUP_MOTION) &&
        motion != MEANING_LINE)
        motion = MEANING_RAPID;
    if (meaning_is_pass(motion))
        decoder_pass(decoder, motion);
    else if (meaning_is_thread(motion))
        decoder_thread(decoder, motion);
    else if (motion == MEANING_TAP_MOVE)
        decoder_tap_move(decoder);
    else if (motion == MEANING_QUADRATIC_SPLINE || motion == MEANING_CUBIC_SPLINE)
        decoder_spline(decoder, motion);
    else
        line_or_arc(decoder, motion);
}
