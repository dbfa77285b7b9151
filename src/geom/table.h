/* The kinematics of a tilting rotary table. Angles are degrees, and turn the tool relative to the
 * part by the right-hand rule. */
#ifndef PARTC_GEOM_TABLE_H
#define PARTC_GEOM_TABLE_H

#include <stdbool.h>

#include "geom/pose.h"

struct table {
    bool tilts_about_y; /* a BC table; else AC */
    vector pivot;       /* where the rotary axes cross, in work coordinates */
};

struct table_angles {
    double tilt, turn;
};

vector table_axis(const struct table *table, struct table_angles angles);
/* The angles with a tilt of the sign of `branch`, and a turn within half a turn of `near`. A
 * vertical axis keeps that turn. */
struct table_angles table_solve(const struct table *table, vector axis, double branch, double near);
/* Where the linear axes must stand to put the tip on a point of the part. */
vector table_to_machine(const struct table *table, struct table_angles angles, vector tip);
vector table_to_part(const struct table *table, struct table_angles angles, vector machine);

static inline struct table_angles table_angles_between(struct table_angles from,
                                                       struct table_angles to, double share) {
    return (struct table_angles){from.tilt + share * (to.tilt - from.tilt),
                                 from.turn + share * (to.turn - from.turn)};
}

#endif
