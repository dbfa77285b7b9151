/* Curves that no control's arc can stand for, and which become lines: splines, and arcs that lie
 * in no principal plane. */
#include <math.h>

#include "control/decoder/decoder.h"
#include "geom/vector.h"

static vector constant_point(struct decoder *decoder, const struct target *point) {
    return (vector){decoder_constant(decoder, decoder_end(decoder, point, AXIS_X)),
                    decoder_constant(decoder, decoder_end(decoder, point, AXIS_Y)),
                    decoder_constant(decoder, decoder_end(decoder, point, AXIS_Z))};
}

void decoder_tilted_arc(struct decoder *decoder, const struct target *through,
                        const struct target *to) {
    vector start = constant_point(decoder, &(struct target){0});
    vector middle = vector_subtract(constant_point(decoder, through), start);
    vector end = vector_subtract(constant_point(decoder, to), start);
    vector normal = vector_cross(middle, end);
    if (decoder->out.failed)
        return;
    if (vector_length(normal) <= SAME_PLACE * vector_length(end) || to->given & ROTARY_AXES ||
        vector_length(end) <= SAME_PLACE) {
        diagnose_error(decoder->context, decoder_fault(decoder, NULL),
                       "an arc in space needs three points that lie on no line, and no rotary "
                       "axis; correct this block");
        return;
    }
    vector sum =
        vector_along(vector_scale(end, vector_dot(middle, middle)), middle, -vector_dot(end, end));
    vector spoke = vector_scale(vector_cross(sum, normal), -0.5 / vector_dot(normal, normal));
    vector ahead = vector_cross(vector_unit(normal), spoke);
    vector last = vector_add(spoke, end);
    double sweep = PI + atan2(-vector_dot(last, ahead), -vector_dot(last, spoke));
    size_t count = (size_t)fmin(CHORD_COUNT_BOUND,
                                1 + chords_needed(sweep, vector_length(spoke), CHORD_TOLERANCE));
    for (size_t chord = 1; chord <= count && !decoder->out.failed; chord++) {
        double angle = sweep * (double)chord / (double)count;
        vector at = vector_along(vector_along(start, spoke, cos(angle) - 1), ahead, sin(angle));
        struct target end_of_chord = {0};
        target_set_point(&end_of_chord, at);
        emit_move(&decoder->out, MOTION_LINE, end_of_chord);
    }
}

static pair take_offset(struct decoder *decoder, const char *letters) {
    return (pair){decoder_length(decoder, decoder_take(decoder, letters[0])),
                  decoder_length(decoder, decoder_take(decoder, letters[1]))};
}

static pair between(pair from, pair to, double share) {
    return pair_along(from, pair_subtract(to, from), expr_number(share));
}

/* A Bézier curve's chords stray by at most 3/4 of its points' largest second difference, over the
 * square of their number. */
static void send_bezier(struct decoder *decoder, const pair points[4]) {
    double bend = 0;
    for (size_t i = 0; i < 2; i++) {
        pair ends = pair_add(points[i], points[i + 2]);
        bend = fmax(bend, decoder_constant(decoder, pair_length(pair_along(ends, points[i + 1],
                                                                           expr_number(-2)))));
    }
    size_t count = (size_t)fmin(CHORD_COUNT_BOUND, 1 + sqrt(0.75 * bend / CHORD_TOLERANCE));
    for (size_t chord = 1; chord <= count && !decoder->out.failed; chord++) {
        pair level[] = {points[0], points[1], points[2], points[3]};
        for (size_t left = 3; left > 0; left--)
            for (size_t i = 0; i < left; i++)
                level[i] = between(level[i], level[i + 1], (double)chord / (double)count);
        struct target to = {0};
        pair_put(&to, PLANE_XY, level[0]);
        emit_move(&decoder->out, MOTION_LINE, to);
    }
}

/* I and J lead from the start to the next control point, and P and Q from the end to the last. A
 * cubic with no I and J goes on in the direction in which the last one ended. */
void decoder_spline(struct decoder *decoder, enum meaning motion) {
    if (decoder_plane(decoder) != PLANE_XY)
        diagnose_error(decoder->context, decoder_fault(decoder, NULL),
                       "a spline lies in the XY plane; select it");
    struct target to = decoder_axes(decoder, AXIS_BIT(AXIS_X) | AXIS_BIT(AXIS_Y));
    pair start = decoder_start_in_plane(decoder);
    pair end = decoder_end_in_plane(decoder, &to);
    pair lead = {decoder_memory(decoder, MEMORY_SPLINE_X),
                 decoder_memory(decoder, MEMORY_SPLINE_Y)};
    if (motion == MEANING_QUADRATIC_SPLINE || decoder_has_any(decoder, "IJ"))
        lead = take_offset(decoder, "IJ");
    pair second = pair_add(start, lead);
    pair third = between(end, second, 2.0 / 3);
    if (motion == MEANING_CUBIC_SPLINE) {
        pair back = take_offset(decoder, "PQ");
        third = pair_add(end, back);
        decoder_remember(decoder, MEMORY_SPLINE_X, expr_negate(back.u));
        decoder_remember(decoder, MEMORY_SPLINE_Y, expr_negate(back.v));
    } else {
        second = between(start, second, 2.0 / 3);
    }
    send_bezier(decoder, (pair[]){start, second, third, end});
}
