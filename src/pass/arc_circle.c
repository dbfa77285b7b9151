/* Finds an arc's centre from its start, on operands that may be symbolic. */
#include "pass/arc_circle.h"

unsigned arc_circle_needs(const struct move *move) {
    unsigned needs = move->to.given & ~move->to.incremental & LINEAR_AXES;
    if (move->arc.centre_form == CENTRE_ABSOLUTE || move->arc.centre_form == CENTRE_THROUGH)
        needs |= plane_axes(move->plane);
    return needs;
}

static expr travel(const struct target *to, const struct tracker *start, enum axis axis) {
    if (!target_has(to, axis))
        return expr_number(0);
    return to->incremental & AXIS_BIT(axis) ? to->value[axis]
                                            : expr_subtract(to->value[axis], start->at[axis]);
}

/* The centre stands beside the chord's middle: on the inner side of an arc of under half a turn. */
static pair centre_of_radius(pair chord, expr radius, bool clockwise) {
    expr square = expr_offset(expr_divide(expr_square(radius), pair_dot(chord, chord)), -0.25);
    expr height = expr_unary(OPERATOR_SQRT, expr_binary(OPERATOR_MAX, square, expr_number(0)));
    expr side = expr_scale(expr_unary(OPERATOR_SIGN, radius), clockwise ? -1 : 1);
    return pair_along(pair_scale(chord, expr_number(0.5)), pair_left(chord),
                      expr_multiply(side, height));
}

static vector flat_vector(pair point) {
    return (vector){point.u.number, point.v.number, 0};
}

struct arc_circle arc_circle_of(const struct move *move, const struct tracker *start) {
    enum axis first = plane_first(move->plane);
    enum axis second = plane_second(move->plane);
    struct arc_circle shape = {
        .chord = {travel(&move->to, start, first), travel(&move->to, start, second)},
        .centre = {move->arc.centre[first], move->arc.centre[second]},
        .rise = travel(&move->to, start, plane_normal(move->plane)),
        .clockwise = move->motion == MOTION_CW};
    if (move->arc.centre_form == CENTRE_NONE)
        shape.centre = centre_of_radius(shape.chord, move->arc.radius, shape.clockwise);
    else if (move->arc.centre_form != CENTRE_RELATIVE)
        shape.centre = pair_subtract(shape.centre, (pair){start->at[first], start->at[second]});
    if (move->arc.centre_form == CENTRE_THROUGH) {
        vector through = flat_vector(shape.centre);
        vector end = flat_vector(shape.chord);
        vector centre = circle_centre_through((vector){0, 0, 0}, through, end);
        shape.centre = (pair){expr_number(centre.x), expr_number(centre.y)};
        shape.clockwise = vector_turn(through, end) < 0;
    }
    return shape;
}

bool arc_circle_helix(const struct arc_circle *shape, int extra_turns, struct helix *helix) {
    const expr terms[] = {shape->chord.u, shape->chord.v, shape->centre.u, shape->centre.v,
                          shape->rise};
    for (size_t i = 0; i < COUNT_OF(terms); i++)
        if (!expr_is_constant(terms[i]) || !isfinite(terms[i].number))
            return false;
    vector end = flat_vector(shape->chord);
    end.z = shape->rise.number;
    *helix = helix_between((vector){0, 0, 0}, end, flat_vector(shape->centre), shape->clockwise,
                           extra_turns);
    return true;
}
