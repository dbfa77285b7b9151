/* Where a cylindrical cutter stands to mill a ruled wall with its side. */
#ifndef PARTC_GEOM_SOLVERS_FLANK_H
#define PARTC_GEOM_SOLVERS_FLANK_H

#include "geom/curve/ruled.h"
#include "geom/pose.h"

struct flank_job {
    struct ruled_surface wall;
    double radius;
    bool is_best;   /* else the ruling is moved along the top rail's normal */
    bool has_floor; /* no part of the cutter's end may go below the bottom rail */
};

struct flank_position {
    double u;
    struct pose pose;
    /* Heights on the axis, from the tip, that lie level with the rails. The bottom one is negative
     * where the floor holds the cutter up. */
    double bottom, top;
    double first_contact, last_contact; /* the range of u that the cutter touches */
};

struct flank_position flank_position(const struct flank_job *job, double u);
/* The upward normal of the floor: the plane along the bottom rail that is level across it. */
vector flank_floor_normal(const struct ruling *ruling);
/* How far the lowest point of the cutter's end lies above the floor at that ruling. */
double flank_floor_clearance(const struct ruling *ruling, const struct pose *pose, double radius);

enum flank_fault {
    FLANK_SOUND,
    FLANK_UPSIDE_DOWN, /* the top rail is nowhere above the bottom one */
    FLANK_RAILS_CROSS,
    FLANK_FOLD, /* the rails run against each other */
    FLANK_CORNER,
    FLANK_HOLLOW, /* tighter than the cutter */
    FLANK_TOO_MANY_POSITIONS
};

struct flank_path {
    enum flank_fault fault;
    vector place;         /* of the fault */
    double hollow_radius; /* of FLANK_HOLLOW */
    LIST(struct flank_position) positions;
};

/* Positions so close that straight moves between them add no more than `tolerance`. They overrun
 * the wall's ends as far as it takes to cut them from bottom to top. */
struct flank_path flank_plan(struct arena *arena, const struct flank_job *job, double tolerance,
                             size_t most_positions);

#endif
