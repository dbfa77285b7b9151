/* Plans speeds over a window of moves: backward for braking, then forward for acceleration. */
#include "sim/clock.h"

#include <string.h>

#include "ir/path/stroke.h"

/* For an axis of which the machine file says nothing, in mm/min and mm/s². */
#define USUAL_RAPID 10000.0
#define USUAL_ACCELERATION 1000.0
/* A corner is taken as fast as an arc that would miss it by this much. */
#define CORNER_DEVIATION 0.01

void clock_start(struct clock *clock, const struct machine *machine) {
    memset(clock, 0, sizeof *clock);
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++) {
        double rapid = machine ? machine->axes[axis].rapid : 0;
        double acceleration = machine ? machine->axes[axis].acceleration : 0;
        clock->per_speed[axis] = 60 / (rapid > 0 ? rapid : USUAL_RAPID);
        clock->per_acceleration[axis] = 1 / (acceleration > 0 ? acceleration : USUAL_ACCELERATION);
    }
}

/* `entry` and `exit` are squares of speeds. */
static double seconds_of(const struct planned_move *move, double entry, double exit) {
    double cruise = move->speed * move->speed;
    if (entry >= cruise && exit >= cruise)
        return move->length / move->speed;
    double peak = lesser(cruise, (entry + exit) / 2 + move->acceleration * move->length);
    double top = sqrt(peak);
    double ramps = top * (2 * top - sqrt(entry) - sqrt(exit)) - (peak - (entry + exit) / 2);
    return (ramps + move->length * move->acceleration) / (top * move->acceleration);
}

/* Plans for a stop after the last move, and times the first `count`. */
static void time_moves(struct clock *clock, size_t count) {
    struct planned_move *moves = clock->moves;
    double limits[CLOCK_CAPACITY + 1];
    limits[clock->count] = 0;
    for (size_t i = clock->count; i-- > 0;)
        limits[i] =
            lesser(moves[i].entry, limits[i + 1] + 2 * moves[i].acceleration * moves[i].length);
    double entry = limits[0];
    for (size_t i = 0; i < count; i++) {
        double exit = lesser(limits[i + 1], entry + 2 * moves[i].acceleration * moves[i].length);
        *(moves[i].is_rapid ? &clock->rapid_seconds : &clock->cut_seconds) +=
            seconds_of(&moves[i], entry, exit);
        entry = exit;
    }
    clock->count -= count;
    memmove(moves, moves + count, clock->count * sizeof *moves);
    moves[0].entry = entry;
}

void clock_halt(struct clock *clock) {
    time_moves(clock, clock->count);
}

/* The square of the highest speed at which the last move can turn into this one. */
static inline double corner_limit(const struct clock *clock, const struct planned_move *move,
                                  vector heading) {
    if (clock->count == 0)
        return 0;
    const struct planned_move *last = &clock->moves[clock->count - 1];
    if (last->is_rapid || move->is_rapid)
        return 0;
    double speed = lesser(last->speed, move->speed);
    double cosine = sqrt(greater(0, (1 + vector_dot(clock->heading, heading)) / 2));
    double reach = lesser(last->acceleration, move->acceleration) * CORNER_DEVIATION * cosine;
    return reach >= speed * speed * (1 - cosine) ? speed * speed : reach / (1 - cosine);
}

static vector arc_heading(const struct stroke *stroke, const struct position *at, double length) {
    enum axis first = plane_first(stroke->plane);
    enum axis second = plane_second(stroke->plane);
    enum axis normal = plane_normal(stroke->plane);
    double heading[LINEAR_AXIS_COUNT];
    heading[normal] = (stroke->to.axis[normal] - stroke->from.axis[normal]) / length;
    double scale =
        sqrt(greater(0, 1 - heading[normal] * heading[normal])) / stroke_radius(stroke, at);
    if (stroke->motion == MOTION_CW)
        scale = -scale;
    heading[first] = -scale * (at->axis[second] - stroke->centre[second]);
    heading[second] = scale * (at->axis[first] - stroke->centre[first]);
    return vector_of(heading);
}

/* The slowest of the first `count` axes sets the pace. `feed` is per second. */
static inline struct planned_move pace(const struct clock *clock, const double *travel,
                                       size_t count, double length, double feed) {
    double least_time = 0;
    double inertia = 0;
#pragma GCC unroll 6
    for (size_t axis = 0; axis < count; axis++) {
        least_time = greater(least_time, fabs(travel[axis]) * clock->per_speed[axis]);
        inertia = greater(inertia, fabs(travel[axis]) * clock->per_acceleration[axis]);
    }
    return (struct planned_move){
        .length = length,
        .speed = feed > 0 && feed * least_time <= length ? feed : length / least_time,
        .acceleration = length / inertia};
}

static inline void plan(struct clock *clock, struct planned_move move, vector heading) {
    move.entry = corner_limit(clock, &move, heading);
    clock->heading = heading;
    clock->moves[clock->count++] = move;
    if (clock->count == CLOCK_CAPACITY)
        time_moves(clock, CLOCK_CAPACITY - CLOCK_LOOK_AHEAD);
}

double clock_add_more(struct clock *clock, const struct stroke *lead,
                      const struct batch_point *points, size_t count) {
    const double feed = lead->feed * (1.0 / 60);
    vector from = position_point(&lead->to);
    double total = 0;
    for (size_t i = 0; i < count; from = points[i++].at) {
        vector step = vector_subtract(points[i].at, from);
        double length = vector_length(step);
        total += length;
        if (length < SAME_PLACE)
            continue;
        struct planned_move move =
            pace(clock, (const double[]){step.x, step.y, step.z}, LINEAR_AXIS_COUNT, length, feed);
        move.is_rapid = lead->motion == MOTION_RAPID;
        plan(clock, move, vector_scale(step, 1 / length));
    }
    return total;
}

void clock_add(struct clock *clock, const struct stroke *stroke, double length) {
    if (length < SAME_PLACE)
        length = stroke_rotation(stroke);
    if (length < SAME_PLACE)
        return;
    /* Round an arc, each of the plane's axes leads at some time. */
    bool is_arc = stroke_is_arc(stroke);
    double travel[AXIS_COUNT];
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++)
        travel[axis] = stroke->to.axis[axis] - stroke->from.axis[axis];
    vector heading = vector_scale(vector_of(travel), 1 / length);
    if (is_arc)
        travel[plane_first(stroke->plane)] = travel[plane_second(stroke->plane)] = length;
    double feed = (stroke->mean_feed > 0 ? stroke->mean_feed : stroke->feed) * (1.0 / 60);
    struct planned_move move = pace(clock, travel, AXIS_COUNT, length, feed);
    move.is_rapid = stroke->motion == MOTION_RAPID;
    if (is_arc) {
        move.speed =
            lesser(move.speed, sqrt(move.acceleration * stroke_radius(stroke, &stroke->from)));
        heading = arc_heading(stroke, &stroke->from, length);
    }
    plan(clock, move, heading);
    if (is_arc)
        clock->heading = arc_heading(stroke, &stroke->to, length);
}
