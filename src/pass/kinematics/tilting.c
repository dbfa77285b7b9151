/* Chooses between the two solutions of a table, and splits moves until they keep their way. */
#include "pass/kinematics/tilting.h"

#include "base/tolerance.h"

static const double same_axis = 1e-12; /* between unit vectors */

enum { MOST_PIECES = 64, MOST_DEPTH = 24 };
/* Degrees in one block. Well under half a turn, so that an axis that takes the shorter way round
 * takes ours. */
#define MOST_TURN 90

static bool within_travel(const struct machine *machine, enum axis axis, double angle) {
    const struct machine_axis *limits = &machine->axes[axis];
    double place = machine_angle(machine, axis, angle) + limits->origin;
    return !(limits->has_min && place < limits->min - ACCUMULATED_NOISE) &&
           !(limits->has_max && place > limits->max + ACCUMULATED_NOISE);
}

static bool can_tilt(const struct tilting *tilting, struct table_angles angles) {
    return within_travel(tilting->machine, machine_tilt_axis(tilting->machine), angles.tilt);
}

/* Whole turns that bring C within its travel, if one more or less does. */
static bool can_reach(const struct tilting *tilting, struct table_angles *angles) {
    static const double turns[] = {0, 360, -360};
    for (size_t i = 0; i < COUNT_OF(turns); i++)
        if (within_travel(tilting->machine, AXIS_C, angles->turn + turns[i])) {
            angles->turn += turns[i];
            return can_tilt(tilting, *angles);
        }
    return false;
}

bool tilting_first_angles(const struct tilting *tilting, vector axis, struct table_angles *angles) {
    struct table table = machine_table(tilting->machine);
    *angles = table_solve(&table, axis, 1, tilting->now.angles.turn);
    if (can_reach(tilting, angles))
        return true;
    *angles = table_solve(&table, axis, -1, tilting->now.angles.turn);
    return can_reach(tilting, angles);
}

/* Whether the angles give the axis well enough to leave most of the tolerance to the moves. */
static bool serves(const struct tilting *tilting, struct table_angles angles, vector axis) {
    struct table table = machine_table(tilting->machine);
    return vector_distance(table_axis(&table, angles), axis) * tilting->reach <=
           tilting->tolerance / 4;
}

/* The tilt keeps its sign, unless the axis goes over the top: then the other solution carries on
 * smoothly, where this one would spin the table by half a turn. */
static bool choose_angles(const struct tilting *tilting, vector axis, struct table_angles *angles) {
    struct table table = machine_table(tilting->machine);
    struct table_angles now = tilting->now.angles;
    double branch = now.tilt < 0 ? -1 : 1;
    struct table_angles same = table_solve(&table, axis, branch, now.turn);
    struct table_angles other = table_solve(&table, axis, -branch, now.turn);
    bool goes_over = !tilting->is_rapid && fabs(same.turn - now.turn) > 90 + ACCUMULATED_NOISE;
    *angles = can_tilt(tilting, other) && (goes_over || !can_tilt(tilting, same)) ? other : same;
    /* Near the vertical, the direction of the tilt is mostly noise. */
    struct table_angles held = {angles->tilt, now.turn};
    if (!tilting->is_rapid && serves(tilting, held, axis))
        *angles = held;
    return can_tilt(tilting, *angles);
}

/* How far one block would take the tool off its way. */
static double stray(const struct tilting *tilting, const struct stance *to) {
    const struct stance *from = &tilting->now;
    if (from->angles.tilt == to->angles.tilt && from->angles.turn == to->angles.turn)
        return 0;
    struct table table = machine_table(tilting->machine);
    vector start = table_to_machine(&table, from->angles, from->pose.tip);
    vector end = table_to_machine(&table, to->angles, to->pose.tip);
    double most = 0;
    for (int quarter = 1; quarter < 4; quarter++) {
        double share = quarter / 4.0;
        struct table_angles angles = table_angles_between(from->angles, to->angles, share);
        struct pose wanted = pose_between(&from->pose, &to->pose, share);
        struct pose made = {wanted.tip, table_axis(&table, angles)};
        if (!tilting->holds_tip)
            made.tip = table_to_part(&table, angles, vector_between(start, end, share));
        most = fmax(most, pose_distance(&made, &wanted, tilting->reach));
    }
    return most;
}

/* The stray falls with the square of the number of pieces. Where evenly turning axes already point
 * the tool well enough, only the tip needs correcting; that also carries a move through the
 * vertical, where the angles have no limit to converge on. */
static enum tilting_fault follow(struct tilting *tilting, const struct stance *to, int depth) {
    struct stance from = tilting->now;
    double needed = fmax(sqrt(stray(tilting, to) / tilting->tolerance),
                         fabs(to->angles.turn - from.angles.turn) / MOST_TURN);
    if (needed <= 1) {
        bool taken = tilting->step(tilting->data, to);
        tilting->now = *to;
        return taken ? TILTING_SOUND : TILTING_REFUSED;
    }
    if (depth == MOST_DEPTH)
        return TILTING_ENDLESS;
    /* With a margin: a piece that had to be halved again would make the blocks uneven. */
    int pieces = (int)fmin(ceil(1.08 * needed), MOST_PIECES);
    bool is_even = true;
    enum tilting_fault fault = TILTING_SOUND;
    for (int i = 1; i <= pieces && !fault; i++) {
        double share = (double)i / pieces;
        struct stance piece = {i < pieces ? pose_between(&from.pose, &to->pose, share) : to->pose,
                               table_angles_between(from.angles, to->angles, share)};
        is_even = is_even && serves(tilting, piece.angles, piece.pose.axis);
        if (!is_even && !choose_angles(tilting, piece.pose.axis, &piece.angles))
            return TILTING_OUT_OF_REACH;
        fault = follow(tilting, &piece, depth + 1);
    }
    return fault;
}

enum tilting_fault tilting_turn(struct tilting *tilting, double turn) {
    struct stance to = {tilting->now.pose, {0, turn}};
    return turn == tilting->now.angles.turn ? TILTING_SOUND : follow(tilting, &to, 0);
}

/* A rapid to the other solution goes by way of the vertical, so that the tip can be followed. */
static enum tilting_fault stand_up(struct tilting *tilting) {
    struct stance upright = {{tilting->now.pose.tip, {0, 0, 1}}, {0, tilting->now.angles.turn}};
    return follow(tilting, &upright, 0);
}

enum tilting_fault tilting_move(struct tilting *tilting, const struct pose *to) {
    struct stance goal = {*to, tilting->now.angles};
    if (vector_distance(to->axis, tilting->now.pose.axis) < same_axis)
        return follow(tilting, &goal, 0);
    bool is_upright = axis_is_upright(tilting->now.pose.axis);
    if (!(tilting->is_rapid && is_upright ? tilting_first_angles(tilting, to->axis, &goal.angles)
                                          : choose_angles(tilting, to->axis, &goal.angles)))
        return TILTING_OUT_OF_REACH;
    enum tilting_fault fault = TILTING_SOUND;
    if (tilting->is_rapid && !is_upright && goal.angles.tilt * tilting->now.angles.tilt < 0) {
        fault = stand_up(tilting);
        is_upright = true;
    }
    if (!fault && is_upright)
        fault = tilting_turn(tilting, goal.angles.turn);
    return fault ? fault : follow(tilting, &goal, 0);
}
