/* Arcs by centre, radius, opening angle, pole or third point; and splines, which become lines. */
#include <math.h>

#include "control/decoder/decoder.h"

enum { MOST_TURNS = 1000000 };

/* A centre is a radius on a lathe, unless it is marked as a position by AC(). */
static expr centre_value(struct decoder *decoder, const struct word *word, enum axis axis) {
    return word->distance == DISTANCE_ABSOLUTE ? decoder_coordinate(decoder, word, axis, false)
                                               : decoder_length(decoder, word);
}

static bool take_centre(struct decoder *decoder, struct move *move) {
    struct target centre = {0};
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++) {
        const struct word *word = decoder_peek(decoder, "IJK"[axis]);
        /* Posts often write a 0 for the axis that is not in the plane. */
        if (!word || (axis == plane_normal(move->plane) && !expr_is(word->value, 0)))
            continue;
        decoder_take(decoder, word->letter);
        if (axis == plane_normal(move->plane))
            continue;
        bool is_absolute = word->distance == DISTANCE_MODAL
                               ? decoder_mode(decoder, MODE_CENTRE_ABSOLUTE)
                               : word->distance == DISTANCE_ABSOLUTE;
        target_set(&centre, axis, centre_value(decoder, word, axis));
        centre.incremental |= is_absolute ? 0 : AXIS_BIT(axis);
    }
    if (!centre.given)
        return false;
    move->arc.centre_form = centre.given == centre.incremental ? CENTRE_RELATIVE : CENTRE_ABSOLUTE;
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++)
        if (axis != plane_normal(move->plane))
            move->arc.centre[axis] = move->arc.centre_form == CENTRE_RELATIVE
                                         ? centre.value[axis]
                                         : decoder_end(decoder, &centre, axis);
    return true;
}

/* The third point obeys G90 and G91, as the end does. */
static void take_third_point(struct decoder *decoder, struct move *move) {
    static const char *const addresses[][2] = {{"I1", "IX"}, {"J1", "JY"}, {"K1", "KZ"}};
    struct target point = {0};
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++) {
        const struct word *word = decoder_take_address(decoder, addresses[axis][0]);
        word = word ? word : decoder_take_address(decoder, addresses[axis][1]);
        if (!word)
            continue;
        bool is_increment = decoder_is_increment(decoder, word);
        target_set(&point, axis, decoder_coordinate(decoder, word, axis, is_increment));
        point.incremental |= is_increment ? AXIS_BIT(axis) : 0;
    }
    enum axis normal = plane_normal(move->plane);
    move->arc.centre_form = CENTRE_THROUGH;
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++)
        if (axis != normal)
            move->arc.centre[axis] = decoder_end(decoder, &point, axis);
    if (!((point.given | move->to.given) & AXIS_BIT(normal)))
        return;
    expr level = decoder_stands(decoder, normal);
    if (!expr_same(decoder_end(decoder, &point, normal), level) ||
        !expr_same(decoder_end(decoder, &move->to, normal), level))
        diagnose_error(decoder->context, decoder_fault(decoder, NULL),
                       "this arc leaves the working plane, which is not followed; select its "
                       "plane, or cut lines");
}

static pair centre_pair(const struct move *move) {
    return (pair){move->arc.centre[plane_first(move->plane)],
                  move->arc.centre[plane_second(move->plane)]};
}

static pair end_pair(struct decoder *decoder, const struct target *to, enum plane plane) {
    return (pair){decoder_end(decoder, to, plane_first(plane)),
                  decoder_end(decoder, to, plane_second(plane))};
}

/* AR gives the end if there is a centre, and else the radius. */
static void use_opening_angle(struct decoder *decoder, struct move *move, expr angle) {
    struct arc *arc = &move->arc;
    pair start = end_pair(decoder, &(struct target){0}, move->plane);
    if (!angle.node && !(angle.number > 0 && angle.number < 360))
        diagnose_error(decoder->context, decoder_fault(decoder, NULL),
                       "an arc's opening angle lies between 0 and 360; correct it");
    if (arc->centre_form == CENTRE_NONE) {
        expr chord = pair_length(pair_subtract(end_pair(decoder, &move->to, move->plane), start));
        expr sign = expr_unary(OPERATOR_SIGN, expr_subtract(expr_number(180 + SAME_PLACE), angle));
        arc->has_radius = true;
        arc->radius = expr_divide(expr_multiply(sign, chord),
                                  expr_scale(expr_unary(OPERATOR_SIN, expr_scale(angle, 0.5)), 2));
        return;
    }
    pair centre = arc->centre_form == CENTRE_RELATIVE ? pair_add(start, centre_pair(move))
                                                      : centre_pair(move);
    pair spoke = pair_subtract(start, centre);
    pair turn = decoder_direction(move->motion == MOTION_CW ? expr_negate(angle) : angle);
    pair_put(&move->to, move->plane,
             pair_along(pair_along(centre, spoke, turn.u), pair_left(spoke), turn.v));
    move->to.incremental &= ~(unsigned)LINEAR_AXES | AXIS_BIT(plane_normal(move->plane));
}

static void take_turns(struct decoder *decoder, struct arc *arc) {
    const struct dialect_words *words = &decoder->variant->words;
    const struct word *word = decoder_take_address(decoder, words->turns);
    if (!word)
        return;
    double extra = decoder_constant(decoder, word->value) - !words->turns_are_extra;
    if (extra >= 0 && extra <= MOST_TURNS && fabs(extra - round(extra)) < 1e-3)
        arc->extra_turns = (int)lround(extra);
    else if (!word->value.node)
        diagnose_error(decoder->context, decoder_fault(decoder, word),
                       "this is no number of turns; give a whole number from %d",
                       !words->turns_are_extra);
}

static void use_pole(struct decoder *decoder, struct move *move) {
    pair pole = decoder_pole(decoder);
    move->arc.centre_form = CENTRE_ABSOLUTE;
    move->arc.centre[plane_first(move->plane)] = pole.u;
    move->arc.centre[plane_second(move->plane)] = pole.v;
}

bool decoder_arc(struct decoder *decoder, enum meaning motion, struct move *move) {
    struct arc *arc = &move->arc;
    move->motion = motion == MEANING_CCW ? MOTION_CCW : MOTION_CW;
    move->plane = decoder_plane(decoder);
    const struct word *radius = decoder_take_address(decoder, decoder->variant->words.radius);
    const struct word *opening = decoder_take_address(decoder, "AR");
    uint64_t named = decoder->block.unused & decoder->block.named;
    move->to = decoder_target(decoder, ALL_AXES);
    bool is_polar = named & ~decoder->block.unused;
    if (motion == MEANING_ARC_THROUGH) {
        if (move->to.given)
            take_third_point(decoder, move);
        return move->to.given;
    }
    if (!take_centre(decoder, move) && !radius && !move->to.given)
        return false;
    if (radius)
        *arc = (struct arc){.has_radius = true, .radius = decoder_length(decoder, radius)};
    else if (opening)
        use_opening_angle(decoder, move, opening->value);
    else if (is_polar && arc->centre_form == CENTRE_NONE)
        use_pole(decoder, move);
    else if (arc->centre_form == CENTRE_NONE)
        diagnose_error(
            decoder->context, decoder_fault(decoder, NULL),
            "this arc has neither a radius nor a centre in the %s plane; add one, or give G0 or G1",
            (const char *[]){"XY", "ZX", "YZ"}[move->plane]);
    take_turns(decoder, arc);
    return true;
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
    size_t count = (size_t)fmin(1e9, 1 + sqrt(0.75 * bend / CHORD_TOLERANCE));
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
    pair start = end_pair(decoder, &(struct target){0}, PLANE_XY);
    pair end = end_pair(decoder, &to, PLANE_XY);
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
