/* Works out a move in any form as a leg, and turns a leg back into a move. */
#include "ir/path/place.h"

#include <math.h>

#include "geom/curve/helix.h"

/* Rounded ends may lie this much further apart than a half circle's radius allows. */
#define RADIUS_SLACK 0.01
#define LEAST_RADIUS 1e-5

static bool centre_from_radius(struct context *context, struct span span, double radius,
                               struct leg *leg) {
    enum axis first = plane_first(leg->plane);
    enum axis second = plane_second(leg->plane);
    double across = leg->to.axis[first] - leg->from.axis[first];
    double up = leg->to.axis[second] - leg->from.axis[second];
    double chord = sqrt(across * across + up * up);
    if (chord < SAME_PLACE) {
        diagnose_warning(context, span,
                         "this arc has a radius and ends where it starts, so it cuts no circle; "
                         "give its centre for a full circle");
        leg->motion = MOTION_LINE;
        return true;
    }
    if (chord / 2 > fabs(radius) + RADIUS_SLACK)
        return diagnose_error(context, span,
                              "an arc of radius %g cannot join points that are %g apart; correct "
                              "the radius or the end point",
                              fabs(radius), chord);
    double height = sqrt(fmax(0, radius * radius - chord * chord / 4)) / chord;
    if ((leg->motion == MOTION_CW) != (radius < 0))
        height = -height;
    leg->centre[first] = leg->from.axis[first] + across / 2 - up * height;
    leg->centre[second] = leg->from.axis[second] + up / 2 + across * height;
    return true;
}

static bool centre_from_point(struct context *context, struct span span, const expr *through,
                              struct leg *leg) {
    enum axis first = plane_first(leg->plane);
    enum axis second = plane_second(leg->plane);
    const double *from = leg->from.axis;
    vector middle = {through[first].number - from[first], through[second].number - from[second], 0};
    vector end = {leg->to.axis[first] - from[first], leg->to.axis[second] - from[second], 0};
    double turn = 2 * vector_turn(middle, end);
    if (fabs(turn) <= SAME_PLACE * sqrt(vector_dot(middle, middle) + vector_dot(end, end)))
        return diagnose_error(context, span,
                              "the three points of this arc lie on one line; correct one of them");
    vector centre = circle_centre_through((vector){0, 0, 0}, middle, end);
    leg->centre[first] = from[first] + centre.x;
    leg->centre[second] = from[second] + centre.y;
    leg->motion = turn > 0 ? MOTION_CCW : MOTION_CW;
    return true;
}

bool leg_resolve_arc(struct context *context, struct span span, const struct move *move,
                     struct leg *leg) {
    const struct arc *arc = &move->arc;
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++)
        leg->centre[axis] = arc->centre[axis].number +
                            (arc->centre_form == CENTRE_RELATIVE ? leg->from.axis[axis] : 0);
    leg->centre[plane_normal(leg->plane)] = leg->to.axis[plane_normal(leg->plane)];
    leg->turns = 1 + arc->extra_turns;
    if (arc->centre_form == CENTRE_NONE)
        return centre_from_radius(context, span, arc->radius.number, leg);
    if (arc->centre_form == CENTRE_THROUGH)
        return centre_from_point(context, span, arc->centre, leg);
    if (arc_radius(leg_shape(leg), leg->from.axis) < LEAST_RADIUS ||
        arc_radius(leg_shape(leg), leg->to.axis) < LEAST_RADIUS)
        return diagnose_error(context, span,
                              "this arc's centre lies on one of its ends; correct the centre, or "
                              "cut a line");
    return true;
}

bool leg_resolve(struct context *context, const struct statement *move, const struct place *from,
                 struct leg *leg) {
    *leg = (struct leg){move->move.motion, move->move.plane, *from, *from, {0}, 1};
    place_advance(&leg->to, &move->move.to);
    return !motion_is_arc(leg->motion) || leg_resolve_arc(context, move->span, &move->move, leg);
}

double leg_sweep(const struct leg *leg) {
    if (!motion_is_arc(leg->motion))
        return 0;
    return arc_sweep(leg_shape(leg), leg->motion == MOTION_CW, leg->turns);
}

struct place leg_at(const struct leg *leg, double share) {
    struct place place = leg->to;
    if (share == 1)
        return place;
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++)
        place.axis[axis] += (1 - share) * (leg->from.axis[axis] - leg->to.axis[axis]);
    if (motion_is_arc(leg->motion))
        arc_point(leg_shape(leg), leg_sweep(leg), share, place.axis);
    return place;
}

size_t leg_chord_count(const struct leg *leg, double tolerance) {
    if (!motion_is_arc(leg->motion))
        return 1;
    double step = fmin(PI / 4, sqrt(8 * tolerance / arc_radius(leg_shape(leg), leg->from.axis)));
    return (size_t)fmin(CHORD_COUNT_BOUND, ceil(fabs(leg_sweep(leg)) / step));
}

struct move leg_move(const struct leg *leg, unsigned given) {
    struct move move = {.motion = leg->motion, .plane = leg->plane};
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++) {
        double base = leg->to.known & AXIS_BIT(axis) ? 0 : leg->from.axis[axis];
        if (given & AXIS_BIT(axis))
            target_set(&move.to, axis, expr_number(leg->to.axis[axis] - base));
    }
    move.to.incremental = given & ~leg->to.known;
    if (motion_is_arc(leg->motion)) {
        move.arc.centre_form = CENTRE_RELATIVE;
        move.arc.extra_turns = leg->turns - 1;
        for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++)
            if (axis != plane_normal(leg->plane))
                move.arc.centre[axis] = expr_number(leg->centre[axis] - leg->from.axis[axis]);
    }
    return move;
}
