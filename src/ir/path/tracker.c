/* What each statement settles, or loses, of the position. */
#include "ir/path/tracker.h"

const struct target *statement_target(const struct statement *statement) {
    switch (statement->kind) {
    case STATEMENT_MOVE: return &statement->move.to;
    case STATEMENT_HOLE: return &statement->hole->at;
    case STATEMENT_SET_POSITION: return &statement->target;
    default: return NULL;
    }
}

unsigned statement_loses(const struct statement *statement) {
    switch (statement->kind) {
    case STATEMENT_MOVE: return statement->move.machine_coordinates ? statement->move.to.given : 0;
    case STATEMENT_SET_POSITION: return statement->target.given ? 0 : ALL_AXES;
    case STATEMENT_HOME: return statement->target.given ? statement->target.given : ALL_AXES;
    case STATEMENT_TOOL: return statement->tool.changes ? ALL_AXES : 0;
    case STATEMENT_RAW: return statement->raw.loses_position ? ALL_AXES : 0;
    case STATEMENT_WORK_OFFSET:
    case STATEMENT_WORK_ORIGIN:
    case STATEMENT_FRAME: return ALL_AXES;
    default: return 0;
    }
}

expr hole_exit(const struct hole *hole, expr height) {
    return hole->retracts_to_start ? expr_binary(OPERATOR_MAX, height, hole->retract)
                                   : hole->retract;
}

void position_follow_hole(struct position *position, const struct hole *hole) {
    enum axis normal = plane_normal(hole->plane);
    position_advance(position, &hole->at);
    position->axis[normal] = hole_exit(hole, expr_number(position->axis[normal])).number;
    position->known |= hole->retracts_to_start ? 0 : AXIS_BIT(normal);
}

void tracker_lose(struct tracker *here, unsigned axes) {
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++)
        if (axes & AXIS_BIT(axis))
            here->at[axis] = expr_number(0);
    here->known &= ~axes;
    here->doubtful &= ~axes;
}

static unsigned lose(struct tracker *here, unsigned axes) {
    tracker_lose(here, axes);
    return axes & LINEAR_AXES;
}

static unsigned reach(struct tracker *here, const struct target *to, bool skippable) {
    unsigned settled = to->given & ~to->incremental & LINEAR_AXES;
    tracker_reach(here, to);
    here->doubtful = skippable ? here->doubtful | to->given : here->doubtful & ~settled;
    return settled;
}

bool tracker_plunges(const struct tracker *here, const struct move *move) {
    const struct target *to = &move->to;
    if (!here->compensated || motion_is_arc(move->motion) || !(to->given & LINEAR_AXES))
        return false;
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++) {
        unsigned bit = AXIS_BIT(axis) & to->given & here->compensated;
        bool stays = to->incremental & bit ? expr_is(to->value[axis], 0)
                                           : here->known & ~here->doubtful & bit &&
                                                 expr_same(to->value[axis], here->at[axis]);
        if (bit && !stays)
            return false;
    }
    return true;
}

size_t tracker_count_level(const struct tracker *here, const struct batch *batch) {
    if (here->plunged || (here->compensated && here->compensated != plane_axes(batch->plane)))
        return 0;
    enum axis first = plane_first(batch->plane);
    enum axis second = plane_second(batch->plane);
    for (size_t i = 0; here->compensated && i < batch->count; i++) {
        const struct block_record *record = &batch->records[i];
        if (record->motion <= MOTION_LINE && record->to[first] == record[-1].to[first] &&
            record->to[second] == record[-1].to[second])
            return i;
    }
    return batch->count;
}

static void follow_plunge(struct tracker *here, const struct move *move) {
    if (tracker_plunges(here, move))
        here->plunged |= move->to.given & LINEAR_AXES & ~here->compensated;
    else if (move->to.given & LINEAR_AXES && !tracker_stays_aside(here, move))
        here->plunged = 0;
}

static unsigned follow_hole(struct tracker *here, const struct statement *statement) {
    const struct hole *hole = statement->hole;
    enum axis normal = plane_normal(hole->plane);
    struct target end = hole->at;
    if (!hole->retracts_to_start)
        target_set(&end, normal, hole->retract);
    else if (here->known & AXIS_BIT(normal))
        here->at[normal] = hole_exit(hole, here->at[normal]);
    here->plunged = AXIS_BIT(AXIS_Z);
    return reach(here, &end, statement->skippable);
}

/* Programs often name their work offset again for each operation. */
static unsigned select_offset(struct tracker *here, const struct statement *statement) {
    expr offset = statement->work_offset;
    if (here->work_offset != 0 && expr_is(offset, here->work_offset))
        return 0;
    here->work_offset = expr_is_constant(offset) && !statement->skippable ? offset.number : 0;
    return lose(here, LINEAR_AXES);
}

unsigned tracker_follow(struct tracker *here, const struct statement *statement) {
    switch (statement->kind) {
    case STATEMENT_MOVE:
        if (statement->move.machine_coordinates)
            break;
        follow_plunge(here, &statement->move);
        return reach(here, &statement->move.to, statement->skippable);
    case STATEMENT_COMPENSATION:
        here->compensated =
            statement->compensation.side == SIDE_ON ? 0 : plane_axes(statement->compensation.plane);
        return 0;
    case STATEMENT_HOLE: return follow_hole(here, statement);
    case STATEMENT_SET_POSITION:
        if (statement->target.given)
            return reach(here, &statement->target, statement->skippable);
        break;
    case STATEMENT_WORK_OFFSET: return select_offset(here, statement);
    case STATEMENT_CYCLE:
    case STATEMENT_END_ROUGH:
    case STATEMENT_TIP_CONTROL: return lose(here, LINEAR_AXES);
    default: break;
    }
    return lose(here, statement_loses(statement));
}
