/* Arcs by centre, radius, opening angle, pole or third point. */
#include <math.h>

#include "control/decoder/decoder.h"

static const double whole_within = 1e-3; /* of a count that a macro computed */

enum { MOST_TURNS = 1000000, PLANE_COUNT = PLANE_YZ + 1 };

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

static bool leaves_plane(struct decoder *decoder, const struct target *point,
                         const struct move *move) {
    enum axis normal = plane_normal(move->plane);
    if (!((point->given | move->to.given) & AXIS_BIT(normal)))
        return false;
    expr level = decoder_stands(decoder, normal);
    return !expr_same(decoder_end(decoder, point, normal), level) ||
           !expr_same(decoder_end(decoder, &move->to, normal), level);
}

/* The third point obeys G90 and G91, as the end does. The three points settle the plane. False if
 * that is no principal one, and the arc has been sent as lines. */
static bool take_third_point(struct decoder *decoder, struct move *move) {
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
    for (int tries = 1; leaves_plane(decoder, &point, move); tries++) {
        if (tries == PLANE_COUNT) {
            decoder_tilted_arc(decoder, &point, &move->to);
            return false;
        }
        move->plane = (enum plane)((move->plane + 1) % PLANE_COUNT);
    }
    move->arc.centre_form = CENTRE_THROUGH;
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++)
        if (axis != plane_normal(move->plane))
            move->arc.centre[axis] = decoder_end(decoder, &point, axis);
    return true;
}

static pair centre_pair(const struct move *move) {
    return (pair){move->arc.centre[plane_first(move->plane)],
                  move->arc.centre[plane_second(move->plane)]};
}

/* AR gives the end if there is a centre, and else the radius. */
static void use_opening_angle(struct decoder *decoder, struct move *move, expr angle) {
    struct arc *arc = &move->arc;
    pair start = decoder_start_in_plane(decoder);
    if (!angle.node && !(angle.number > 0 && angle.number < 360))
        diagnose_error(decoder->context, decoder_fault(decoder, NULL),
                       "an arc's opening angle lies between 0 and 360; correct it");
    if (arc->centre_form == CENTRE_NONE) {
        expr chord = pair_length(pair_subtract(decoder_end_in_plane(decoder, &move->to), start));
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
    move->to.incremental &= ~plane_axes(move->plane);
}

static void take_turns(struct decoder *decoder, struct arc *arc) {
    const struct dialect_words *words = &decoder->variant->words;
    const struct word *word = decoder_take_address(decoder, words->turns);
    if (!word)
        return;
    double extra = decoder_constant(decoder, word->value) - !words->turns_are_extra;
    if (extra >= 0 && extra <= MOST_TURNS && fabs(extra - round(extra)) < whole_within)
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
    if (motion == MEANING_ARC_THROUGH)
        return move->to.given && take_third_point(decoder, move);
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
