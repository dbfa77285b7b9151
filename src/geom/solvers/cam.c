/* The servo's equation, solved on graphs in both directions. */
#include "geom/solvers/cam.h"

#include <math.h>

#include "base/angle.h"

/* The share of the tolerance that the start may leave behind in the work. */
static const double settled_share = 0.02;

double cam_settling_distance(const struct cam *cam) {
    struct servo servo = cam->servo;
    double reach = fmax(servo.reach, servo.slide_lag);
    double start_error = fabs(cam->slope.items[0].value) * reach;
    return reach * log(fmax(1, start_error / (settled_share * cam->tolerance)));
}

static graph with_ends(struct arena *arena, const graph *middle, struct graph_knot first,
                       struct graph_knot last) {
    graph whole = {0};
    graph_add(arena, &whole, first.at, first.value);
    for (size_t i = 0; i < middle->count; i++)
        graph_add(arena, &whole, middle->items[i].at, middle->items[i].value);
    graph_add(arena, &whole, last.at, last.value);
    return whole;
}

void cam_extend(struct arena *arena, struct cam *cam, double run_in, double run_out) {
    struct graph_knot first = {cam->from - run_in, cam->slope.items[0].value};
    struct graph_knot last = {cam->to + run_out, LIST_LAST(&cam->slope).value};
    cam->slope = with_ends(arena, &cam->slope, first, last);
    first.value = cam->angle.items[0].value - first.value * run_in;
    last.value = LIST_LAST(&cam->angle).value + last.value * run_out;
    cam->angle = with_ends(arena, &cam->angle, first, last);
}

graph cam_command(struct arena *arena, const struct cam *cam) {
    struct servo servo = cam->servo;
    if (!cam->compensates || servo.reach == 0)
        return cam->angle;
    graph smoothed = graph_smooth(arena, &cam->slope, servo.feedforward * servo.reach,
                                  cam_fineness(cam) / servo.reach);
    graph command =
        graph_combine(arena, 1, &cam->angle, (1 - servo.feedforward) * servo.reach, &smoothed);
    graph_shift(&command, servo.slide_lag);
    return command;
}

graph cam_response(struct arena *arena, const struct cam *cam, const graph *command) {
    struct servo servo = cam->servo;
    graph smoothed = graph_smooth(arena, command, servo.reach, cam_fineness(cam));
    graph response =
        graph_combine(arena, servo.feedforward, command, 1 - servo.feedforward, &smoothed);
    graph_shift(&response, -servo.slide_lag);
    return response;
}

/* The servo is linear, so the slope of its response is its response to the slope. */
struct lag_effect cam_lag_effect(struct arena *arena, const struct cam *cam) {
    struct graph_range slopes = graph_range(&cam->slope, cam->from, cam->to);
    double trail = fabs(servo_trail(cam->servo));
    struct lag_effect effect = {trail * fmax(-slopes.least, slopes.greatest),
                                trail * (slopes.greatest - slopes.least), 0};
    graph reached = cam_response(arena, cam, &cam->slope);
    double per_degree = to_radians(cam->radius);
    for (size_t i = 0; i < reached.count; i++) {
        struct graph_knot knot = reached.items[i];
        double wanted = atan(per_degree * graph_at(&cam->slope, knot.at));
        double error = to_degrees(fabs(atan(per_degree * knot.value) - wanted));
        if (knot.at >= cam->from && knot.at <= cam->to)
            effect.angle_error = fmax(effect.angle_error, error);
    }
    return effect;
}
