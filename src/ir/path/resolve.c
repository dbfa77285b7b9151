/* Works out a move in any form as a stroke, and turns a stroke back into a move. */
#include "ir/path/stroke.h"

#include <math.h>

/* Rounded ends may lie this much further apart than a half circle's radius allows. */
#define RADIUS_SLACK 0.01
#define LEAST_RADIUS 1e-5

static bool centre_from_radius(struct context *context, struct span span, double radius,
                               struct stroke *stroke) {
    enum axis first = plane_first(stroke->plane);
    enum axis second = plane_second(stroke->plane);
    double across = stroke->to.axis[first] - stroke->from.axis[first];
    double up = stroke->to.axis[second] - stroke->from.axis[second];
    double chord = sqrt(across * across + up * up);
    if (chord < SAME_PLACE) {
        diagnose_warning(context, span,
                         "this arc has a radius and ends where it starts, so it cuts no circle; "
                         "give its centre for a full circle");
        stroke->motion = MOTION_LINE;
        return true;
    }
    if (chord / 2 > fabs(radius) + RADIUS_SLACK)
        return diagnose_error(context, span,
                              "an arc of radius %g cannot join points that are %g apart; correct "
                              "the radius or the end point",
                              fabs(radius), chord);
    double height = sqrt(fmax(0, radius * radius - chord * chord / 4)) / chord;
    if ((stroke->motion == MOTION_CW) != (radius < 0))
        height = -height;
    stroke->centre[first] = stroke->from.axis[first] + across / 2 - up * height;
    stroke->centre[second] = stroke->from.axis[second] + up / 2 + across * height;
    return true;
}

static bool centre_from_point(struct context *context, struct span span, const expr *through,
                              struct stroke *stroke) {
    enum axis first = plane_first(stroke->plane);
    enum axis second = plane_second(stroke->plane);
    const double *from = stroke->from.axis;
    vector middle = {through[first].number - from[first], through[second].number - from[second], 0};
    vector end = {stroke->to.axis[first] - from[first], stroke->to.axis[second] - from[second], 0};
    double turn = 2 * vector_turn(middle, end);
    if (fabs(turn) <= SAME_PLACE * sqrt(vector_dot(middle, middle) + vector_dot(end, end)))
        return diagnose_error(context, span,
                              "the three points of this arc lie on one line; correct one of them");
    vector centre = circle_centre_through((vector){0, 0, 0}, middle, end);
    stroke->centre[first] = from[first] + centre.x;
    stroke->centre[second] = from[second] + centre.y;
    stroke->motion = turn > 0 ? MOTION_CCW : MOTION_CW;
    return true;
}

bool stroke_resolve_arc(struct context *context, struct span span, const struct move *move,
                        struct stroke *stroke) {
    const struct arc *arc = &move->arc;
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++)
        stroke->centre[axis] = arc->centre[axis].number +
                               (arc->centre_form == CENTRE_RELATIVE ? stroke->from.axis[axis] : 0);
    stroke->centre[plane_normal(stroke->plane)] = stroke->to.axis[plane_normal(stroke->plane)];
    stroke->turns = 1 + arc->extra_turns;
    if (arc->centre_form == CENTRE_NONE)
        return centre_from_radius(context, span, arc->radius.number, stroke);
    if (arc->centre_form == CENTRE_THROUGH)
        return centre_from_point(context, span, arc->centre, stroke);
    if (stroke_radius(stroke, &stroke->from) < LEAST_RADIUS ||
        stroke_radius(stroke, &stroke->to) < LEAST_RADIUS)
        return diagnose_error(context, span,
                              "this arc's centre lies on one of its ends; correct the centre, or "
                              "cut a line");
    return true;
}

bool stroke_resolve(struct context *context, const struct statement *move,
                    const struct position *from, struct stroke *stroke) {
    *stroke = (struct stroke){move->move.motion, move->move.plane, *from, *from, .turns = 1};
    position_advance(&stroke->to, &move->move.to);
    return !motion_is_arc(stroke->motion) ||
           stroke_resolve_arc(context, move->span, &move->move, stroke);
}

struct move stroke_move(const struct stroke *stroke, unsigned given) {
    struct move move = {.motion = stroke->motion, .plane = stroke->plane};
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++) {
        double base = stroke->to.known & AXIS_BIT(axis) ? 0 : stroke->from.axis[axis];
        if (given & AXIS_BIT(axis))
            target_set(&move.to, axis, expr_number(stroke->to.axis[axis] - base));
    }
    move.to.incremental = given & ~stroke->to.known;
    if (motion_is_arc(stroke->motion)) {
        move.arc.centre_form = CENTRE_RELATIVE;
        move.arc.extra_turns = stroke->turns - 1;
        for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++)
            if (axis != plane_normal(stroke->plane))
                move.arc.centre[axis] = expr_number(stroke->centre[axis] - stroke->from.axis[axis]);
    }
    return move;
}
