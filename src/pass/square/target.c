/* The correction of one end point. A block that names only Y now moves X too, so the axes that it
 * leaves out are filled in from what the program has said before, and never from a guess. */
#include "pass/square/square.h"

static expr unscale(expr value, expr scale) {
    return value.node || scale.node ? expr_divide(value, scale)
                                    : expr_number(value.number / scale.number);
}

expr square_command(const struct corrector *corrector, const expr *point, enum axis axis) {
    const struct correction *by = &corrector->correction;
    if (axis == AXIS_Z)
        return unscale(point[AXIS_Z], by->z_scale);
    if (axis == AXIS_Y)
        return expr_subtract(unscale(point[AXIS_Y], by->y_scale),
                             expr_multiply(point[AXIS_Z], by->y_per_z));
    return expr_subtract(expr_subtract(point[AXIS_X], expr_multiply(point[AXIS_Y], by->x_per_y)),
                         expr_multiply(point[AXIS_Z], by->x_per_z));
}

unsigned square_followers(const struct corrector *corrector, unsigned axes) {
    unsigned followers = 0;
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++)
        followers |= corrector->follows[axis] & axes ? AXIS_BIT(axis) : 0;
    return followers;
}

unsigned square_astray(const struct corrector *corrector) {
    unsigned plunged = corrector->here.plunged;
    return plunged ? square_followers(corrector, plunged) & ~plunged : 0;
}

/* How far each axis goes, where that can be told. */
struct travel {
    expr by[LINEAR_AXIS_COUNT];
    unsigned moved, untold;
};

static struct travel travel_to(const struct tracker *here, const struct target *to) {
    struct travel travel = {.moved = 0};
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++) {
        unsigned bit = AXIS_BIT(axis);
        if (!(to->given & bit))
            continue;
        if (to->incremental & bit)
            travel.by[axis] = to->value[axis];
        else if (here->known & ~here->doubtful & bit && expr_is_constant(here->at[axis]) &&
                 expr_is_constant(to->value[axis]))
            travel.by[axis] = expr_subtract(to->value[axis], here->at[axis]);
        else
            travel.untold |= bit;
        travel.moved |= travel.untold & bit || !expr_is(travel.by[axis], 0) ? bit : 0;
    }
    return travel;
}

static void warn_of_unknown(struct corrector *corrector, unsigned unknown) {
    if (corrector->has_warned)
        return;
    corrector->has_warned = true;
    char letter = AXIS_LETTERS[__builtin_ctz(unknown)];
    diagnose_warning(corrector->options.context, corrector->source->span,
                     "the position of %c is not known here, so this cut is not fully corrected for "
                     "squareness; move to an absolute %c before it",
                     letter, letter);
}

static void write_increments(const struct corrector *corrector, struct target *to,
                             const struct travel *travel, unsigned axes) {
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++)
        if (axes & AXIS_BIT(axis))
            target_set(to, axis, square_command(corrector, travel->by, axis));
    to->incremental |= axes;
}

/* Returns the programmed axes that went into them. */
static unsigned write_places(const struct corrector *corrector, struct target *to, const expr *end,
                             unsigned axes) {
    unsigned used = 0;
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++) {
        if (axes & AXIS_BIT(axis)) {
            target_set(to, axis, square_command(corrector, end, axis));
            used |= corrector->follows[axis];
        }
    }
    to->incremental &= ~axes;
    return used;
}

void square_target(struct corrector *corrector, struct target *to, bool cuts) {
    const struct tracker *here = &corrector->here;
    unsigned given = to->given & LINEAR_AXES;
    unsigned absolute = given & ~to->incremental;
    if (absolute == LINEAR_AXES) {
        const expr point[] = {to->value[AXIS_X], to->value[AXIS_Y], to->value[AXIS_Z]};
        write_places(corrector, to, point, LINEAR_AXES);
        return;
    }
    struct tracker end = *here;
    tracker_reach(&end, to);
    struct travel travel = travel_to(here, to);
    /* A hole or a plunge leaves the tool on a line that leans with the spindle. */
    unsigned astray = given ? square_astray(corrector) & end.known : 0;
    unsigned needed = given | square_followers(corrector, travel.moved) | astray;
    if ((!absolute && !astray) || (cuts && needed & ~end.known && !travel.untold)) {
        write_increments(corrector, to, &travel, needed);
        return;
    }
    unsigned used = write_places(corrector, to, end.at, needed & end.known);
    write_increments(corrector, to, &travel, given & ~end.known);
    corrector->reads |= used & end.known & ~absolute;
    if (cuts && (used | needed) & ~end.known)
        warn_of_unknown(corrector, (used | needed) & ~end.known);
}
