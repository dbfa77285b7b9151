/* Points on a route, and the nearest of them to a given point. */
#include "verify/post/route.h"

enum { NEWTON_STEPS = 4 };
/* A point that is reckoned along the tangent is off the arc by no more than this. */
static const double negligible = 1e-8;

static double clamp(double value, double low, double high) {
    return value < low ? low : value > high ? high : value;
}

void route_start(struct route *route, const struct stride *stride, const struct skew *skew) {
    struct position travel = position_skewed(position_minus(&stride->to, &stride->from), skew);
    route->stride = stride;
    route->skew = skew;
    route->is_arc = stride_is_arc(stride);
    if (route->is_arc) {
        unsigned first = plane_first(stride->plane);
        route->helix = helix_between(vector_from_axis(position_point(&stride->from), first),
                                     vector_from_axis(position_point(&stride->to), first),
                                     vector_from_axis(stride->centre, first),
                                     stride->kind == MOTION_CW, stride->turns - 1);
        travel.axis[AXIS_X] = helix_length(&route->helix);
        travel.axis[AXIS_Y] = travel.axis[AXIS_Z] = 0;
    }
    route->length = position_size(&travel);
}

static void put_vector(struct position *position, vector value, enum plane plane) {
    position_place(position, vector_to_axis(value, plane_first(plane)));
}

static struct position locate(const struct route *route, double share, struct position *velocity) {
    const struct stride *stride = route->stride;
    struct position place;
    *velocity = position_minus(&stride->to, &stride->from);
    for (size_t axis = 0; axis < AXIS_COUNT; axis++)
        place.axis[axis] = stride->from.axis[axis] + share * velocity->axis[axis];
    if (route->is_arc) {
        vector heading;
        put_vector(&place, helix_at(&route->helix, share, &heading), stride->plane);
        put_vector(velocity, heading, stride->plane);
    }
    *velocity = position_skewed(*velocity, route->skew);
    return position_skewed(place, route->skew);
}

struct position route_at(const struct route *route, double share) {
    struct position velocity;
    return share == 1 ? position_skewed(route->stride->to, route->skew)
                      : locate(route, share, &velocity);
}

/* Newton's method, which ends after one step on a line. */
struct route_approach route_approach(const struct route *route, const struct position *point,
                                     double guess, double least) {
    struct route_approach approach = {.share = clamp(guess, least, 1)};
    for (int round = 0; round < NEWTON_STEPS; round++) {
        struct position velocity;
        struct position place = locate(route, approach.share, &velocity);
        approach.miss = position_minus(point, &place);
        double square = position_dot(&velocity, &velocity);
        double wanted = square > 0 ? position_dot(&approach.miss, &velocity) / square : 0;
        double step = clamp(approach.share + wanted, least, 1) - approach.share;
        bool is_exact =
            !route->is_arc || step * step * square <= 2 * negligible * route->helix.radius;
        if (!is_exact && round + 1 == NEWTON_STEPS)
            break;
        approach.share += step;
        for (size_t axis = 0; axis < AXIS_COUNT; axis++)
            approach.miss.axis[axis] -= step * velocity.axis[axis];
        if (is_exact)
            break;
    }
    return approach;
}
