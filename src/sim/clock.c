/* Plans speeds over a window of moves: backward for braking, then forward for acceleration. */
#include "sim/clock.h"

#include <string.h>

#include "geom/turn.h"
#include "sim/feed.h"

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
HOT_LOOP static void time_moves(struct clock *clock, size_t count) {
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
HOT_STEP double corner_limit(const struct clock *clock, const struct planned_move *move,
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
HOT_STEP struct planned_move pace(const struct clock *clock, const double *travel, size_t count,
                                  double length, double feed) {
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

HOT_STEP void plan(struct clock *clock, struct planned_move move, vector heading) {
    move.entry = corner_limit(clock, &move, heading);
    clock->heading = heading;
    clock->moves[clock->count++] = move;
    if (clock->count == CLOCK_CAPACITY)
        time_moves(clock, CLOCK_CAPACITY - CLOCK_LOOK_AHEAD);
}

/* Per second; 0 if that takes more than the ends and the mean of its distance from the axis. */
static inline double record_feed(const struct cutting_state *state, double rate, double length,
                                 double low, double high, double mean) {
    if (state->feed_mode == FEED_PER_MINUTE)
        return rate * (1.0 / 60);
    if (state->feed_mode == FEED_INVERSE_TIME)
        return rate * length * (1.0 / 60);
    return rate * (1.0 / 60) *
           (state->surface_speed > 0 ? state_mean_rpm(state, low, high, mean) : state->rpm);
}

/* These two return the length; below 0 if the record must be added as a stroke. */
HOT_STEP double add_line(struct clock *clock, const struct cutting_state *state, const double *from,
                         const struct block_record *line) {
    const double *to = line->to;
    double travel[AXIS_COUNT];
#pragma GCC unroll 6
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++)
        travel[axis] = to[axis] - from[axis];
    double length = vector_length(vector_of(travel));
    double feed = 0;
    if (line->motion != MOTION_RAPID) {
        feed = record_feed(state, line->feed, length, lesser(from[AXIS_X], to[AXIS_X]),
                           greater(from[AXIS_X], to[AXIS_X]), (from[AXIS_X] + to[AXIS_X]) / 2);
        if (feed == 0)
            return -1;
    }
    if (length < SAME_PLACE)
        return line->given & ROTARY_AXES ? -1 : length;
    struct planned_move move = line->given & ROTARY_AXES
                                   ? pace(clock, travel, AXIS_COUNT, length, feed)
                                   : pace(clock, travel, LINEAR_AXIS_COUNT, length, feed);
    move.is_rapid = line->motion == MOTION_RAPID;
    plan(clock, move, vector_scale(vector_of(travel), 1 / length));
    return length;
}

HOT_STEP double add_arc(struct clock *clock, const struct cutting_state *state, enum plane plane,
                        const double *from, const struct block_record *arc) {
    const struct spokes spokes = record_spokes(arc, from, plane);
    double start = vector_reach(spokes.start);
    double end = vector_reach(spokes.end);
    bool is_whole = spokes.start.x == spokes.end.x && spokes.start.y == spokes.end.y;
    double around = (is_whole ? 2 * PI : turn_angle(spokes.turn, spokes.along)) * (start + end) / 2;
    double rise = arc->to[plane_normal(plane)] - from[plane_normal(plane)];
    double length = vector_length((vector){around, end - start, rise});
    double centre = from[AXIS_X] + arc->centre[1];
    double feed =
        record_feed(state, arc->feed, length, centre - start, centre + start,
                    centre + spokes.sense * (spokes.start.x - spokes.end.x) * start / around);
    if (feed == 0 || state->feed_mode == FEED_INVERSE_TIME || arc->given & ROTARY_AXES ||
        (state->surface_speed > 0 && plane != PLANE_ZX))
        return -1;
    vector travel = vector_to_axis((vector){length, length, rise}, plane_first(plane));
    struct planned_move move = pace(clock, (const double[]){travel.x, travel.y, travel.z},
                                    LINEAR_AXIS_COUNT, length, feed);
    if (move.speed * move.speed > move.acceleration * start)
        move.speed = sqrt(move.acceleration * start);
    double climb = rise == 0 ? 0 : rise / length;
    double level = rise == 0 ? spokes.sense : spokes.sense * sqrt(greater(0, 1 - climb * climb));
    vector in = {-spokes.start.y * (level / start), spokes.start.x * (level / start), climb};
    vector out = {-spokes.end.y * (level / end), spokes.end.x * (level / end), climb};
    plan(clock, move, vector_to_axis(in, plane_first(plane)));
    clock->heading = vector_to_axis(out, plane_first(plane));
    return length;
}

static __attribute__((noinline)) double add_as_stroke(struct clock *clock,
                                                      const struct stroke *lead, const double *from,
                                                      const struct block_record *record) {
    struct stroke stroke = *lead;
    memcpy(stroke.to.axis, from, sizeof stroke.to.axis);
    stroke_advance(&stroke, record);
    double length = stroke_length(&stroke);
    clock_add(clock, &stroke, length);
    return length;
}

HOT_LOOP struct clock_totals clock_add_records(struct clock *restrict clock,
                                               const struct stroke *restrict lead,
                                               const struct block_record *restrict records,
                                               size_t count) {
    struct clock_totals totals = {0};
    const double *from = lead->to.axis;
    for (const struct block_record *record = records; record < records + count;
         from = record++->to) {
        double length = 0;
        if (record->motion <= MOTION_LINE)
            length = add_line(clock, &lead->state, from, record);
        else if (!record_moves(record))
            totals.idle++;
        else if (lead->plane == PLANE_XY)
            length = add_arc(clock, &lead->state, PLANE_XY, from, record);
        else
            length = add_arc(clock, &lead->state, lead->plane, from, record);
        if (length < 0)
            length = add_as_stroke(clock, lead, from, record);
        if (record->motion == MOTION_RAPID) {
            totals.rapids++;
            totals.rapid_length += length;
        } else {
            totals.cut_length += length;
        }
    }
    return totals;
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
