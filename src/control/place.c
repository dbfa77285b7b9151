#include "control/place.h"

#include <math.h>

#include "base/angle.h"

/* Rounded ends may lie this much further apart than a half circle's radius allows. */
#define RADIUS_SLACK 0.01
#define LEAST_RADIUS 1e-5

double arc_sweep(struct arc_shape arc, bool clockwise, int turns) {
    enum axis first = plane_first(arc.plane);
    enum axis second = plane_second(arc.plane);
    double start[] = {arc.from[first] - arc.centre[first], arc.from[second] - arc.centre[second]};
    double end[] = {arc.to[first] - arc.centre[first], arc.to[second] - arc.centre[second]};
    double sense = clockwise ? -1 : 1;
    double angle = atan2(sense * (start[0] * end[1] - start[1] * end[0]),
                         start[0] * end[0] + start[1] * end[1]);
    bool closed = fabs(end[0] - start[0]) < SAME_PLACE && fabs(end[1] - start[1]) < SAME_PLACE;
    if (closed)
        angle = 2 * PI;
    else if (angle <= 0)
        angle += 2 * PI;
    return sense * (angle + 2 * PI * (turns > 1 ? turns - 1 : 0));
}

double arc_radius(struct arc_shape arc, const double *point) {
    double across = point[plane_first(arc.plane)] - arc.centre[plane_first(arc.plane)];
    double up = point[plane_second(arc.plane)] - arc.centre[plane_second(arc.plane)];
    return sqrt(across * across + up * up);
}

void arc_point(struct arc_shape arc, double sweep, double share, double *point) {
    enum axis first = plane_first(arc.plane);
    enum axis second = plane_second(arc.plane);
    double radius = arc_radius(arc, arc.from) * (1 - share) + arc_radius(arc, arc.to) * share;
    double angle = sweep * share + atan2(arc.from[second] - arc.centre[second],
                                         arc.from[first] - arc.centre[first]);
    point[first] = arc.centre[first] + radius * cos(angle);
    point[second] = arc.centre[second] + radius * sin(angle);
}

static struct arc_shape shape_of(const struct leg *leg) {
    return (struct arc_shape){leg->plane, leg->from.axis, leg->to.axis, leg->centre};
}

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
    double middle[] = {through[first].number - from[first], through[second].number - from[second]};
    double end[] = {leg->to.axis[first] - from[first], leg->to.axis[second] - from[second]};
    double middle_square = middle[0] * middle[0] + middle[1] * middle[1];
    double end_square = end[0] * end[0] + end[1] * end[1];
    double turn = 2 * (middle[0] * end[1] - middle[1] * end[0]);
    if (fabs(turn) <= SAME_PLACE * sqrt(middle_square + end_square))
        return diagnose_error(context, span,
                              "the three points of this arc lie on one line; correct one of them");
    leg->centre[first] = from[first] + (end[1] * middle_square - middle[1] * end_square) / turn;
    leg->centre[second] = from[second] + (middle[0] * end_square - end[0] * middle_square) / turn;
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
    if (arc_radius(shape_of(leg), leg->from.axis) < LEAST_RADIUS ||
        arc_radius(shape_of(leg), leg->to.axis) < LEAST_RADIUS)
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
    return arc_sweep(shape_of(leg), leg->motion == MOTION_CW, leg->turns);
}

struct place leg_at(const struct leg *leg, double share) {
    struct place place = leg->to;
    if (share == 1)
        return place;
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++)
        place.axis[axis] += (1 - share) * (leg->from.axis[axis] - leg->to.axis[axis]);
    if (motion_is_arc(leg->motion))
        arc_point(shape_of(leg), leg_sweep(leg), share, place.axis);
    return place;
}

size_t leg_chord_count(const struct leg *leg, double tolerance) {
    if (!motion_is_arc(leg->motion))
        return 1;
    double step = fmin(PI / 4, sqrt(8 * tolerance / arc_radius(shape_of(leg), leg->from.axis)));
    return (size_t)fmin(1e9, ceil(fabs(leg_sweep(leg)) / step));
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
