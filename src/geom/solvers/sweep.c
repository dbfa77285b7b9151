/* Keeps the sweep as stops that lie so close that the cutter moves straight between them. */
#include "geom/solvers/sweep.h"

#include "base/tolerance.h"

/* Degrees between stops, few enough to take the axis's points as moving straight. */
#define MOST_TURN 0.1

static void add_stop(struct arena *arena, struct sweep *sweep, struct pose pose, bool is_reached) {
    struct sweep_stop stop = {pose, 0, is_reached};
    if (sweep->stops.count) {
        const struct sweep_stop *last = &LIST_LAST(&sweep->stops);
        stop.travel = last->travel + vector_distance(last->pose.tip, pose.tip) +
                      vector_distance(last->pose.axis, pose.axis) * (sweep->reach + sweep->radius);
    }
    LIST_APPEND(arena, &sweep->stops, stop);
}

void sweep_add(struct arena *arena, struct sweep *sweep, const struct pose *from,
               const struct pose *to) {
    if (!sweep->stops.count ||
        pose_distance(&LIST_LAST(&sweep->stops).pose, from, 1) > ROUNDING_NOISE)
        add_stop(arena, sweep, *from, false);
    int pieces = 1 + (int)(vector_angle(from->axis, to->axis) / MOST_TURN);
    for (int i = 1; i <= pieces; i++)
        add_stop(arena, sweep, pose_between(from, to, (double)i / pieces), true);
}

/* The point as the cutter sees it: its height above the tip, and its arm from the axis. */
static double resolve(const struct pose *pose, vector point, vector *arm) {
    vector offset = vector_subtract(point, pose->tip);
    double height = vector_dot(offset, pose->axis);
    *arm = vector_along(offset, pose->axis, -height);
    return height;
}

/* Of the move that ends at that stop. */
static double move_clearance(const struct sweep *sweep, size_t index, vector point) {
    const struct sweep_stop *stop = &sweep->stops.items[index];
    vector first;
    vector last;
    double start = resolve(&stop[-stop->is_reached].pose, point, &first);
    double end = resolve(&stop->pose, point, &last);
    double side = segment_distance((vector){0}, first, last) - sweep->radius;
    double under = -sweep->below - greater(start, end);
    return greater(side, under);
}

double sweep_near_clearance(const struct sweep *sweep, vector point, size_t *stop) {
    double least = move_clearance(sweep, *stop, point);
    for (int way = -1; way <= 1; way += 2)
        for (size_t i = *stop + (size_t)way; i < sweep->stops.count; i += (size_t)way) {
            double clearance = move_clearance(sweep, i, point);
            /* Rounded positions make small dips, so look a little past each. */
            if (clearance > least + sweep->radius / 500)
                break;
            if (clearance < least) {
                least = clearance;
                *stop = i;
            }
        }
    return least;
}

/* The first stop after `index` that has travelled further. It gallops, since most are near. */
static size_t stop_beyond(const struct sweep *sweep, size_t index, double travel) {
    size_t stride = 1;
    const struct sweep_stop *stops = sweep->stops.items;
    for (; index + stride < sweep->stops.count && stops[index + stride].travel <= travel;
         stride *= 2)
        index += stride;
    for (; stride > 0; stride /= 2)
        if (index + stride < sweep->stops.count && stops[index + stride].travel <= travel)
            index += stride;
    return index + 1;
}

/* A cutter that is far from the point needs as much travel to come near, and that is skipped. */
double sweep_clearance(const struct sweep *sweep, vector point, double most) {
    for (size_t i = 0; i < sweep->stops.count;) {
        double clearance = move_clearance(sweep, i, point);
        most = lesser(clearance, most);
        i = stop_beyond(sweep, i, sweep->stops.items[i].travel + clearance - most);
    }
    return most;
}
