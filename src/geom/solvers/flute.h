/* The helical flute that a standard wheel grinds, and where to put the wheel for a given one.
 *
 * The blank lies along z and the flute is right-handed; a left-handed one is its mirror image in y.
 * The wheel's axis is (0, sin setting, -cos setting). The centre of its flat face lies `offset`
 * along that axis from the point (centre_distance, 0, 0). Angles are degrees. */
#ifndef PARTC_GEOM_SOLVERS_FLUTE_H
#define PARTC_GEOM_SOLVERS_FLUTE_H

#include <stdbool.h>

#include "geom/solvers/wheel.h"

struct flute_setup {
    struct wheel wheel;
    double blank_radius;
    double screw; /* how far the helix advances in one radian */
    double setting;
    double centre_distance, offset;
};

enum { FLUTE_SIDE_STEPS = 48, FLUTE_OUTLINE_POINTS = 2 * FLUTE_SIDE_STEPS + 1 };

/* The cross-section at z = 0. */
struct flute_section {
    double core_radius, rake, width_angle;
    double widest_angle;  /* at any radius; more than width_angle where the wheel undercuts */
    bool has_convex_part; /* type II */
    /* From the cutting edge down to the core and up to the heel. Each point's z is where the
     * wheel touches it. */
    vector outline[FLUTE_OUTLINE_POINTS];
};

enum { FLUTE_MOST_RANGES = 4 };

struct rake_range {
    double least, most;
};

struct flute_solution {
    bool found;
    int evaluations; /* of the rake */
    /* If none was found: the rakes that can be reached, from the lowest up. */
    struct rake_range ranges[FLUTE_MOST_RANGES];
    int range_count;
};

/* Whether the flat face stands steeper than the flute, so that it can cut the hook away. */
bool flute_face_is_steep(const struct flute_setup *setup);
/* The centre distance that leaves this core, at the setup's offset. */
double flute_centre_distance(const struct flute_setup *setup, double core_radius);
/* Sets the centre distance and offset. Of two places that give the rake, it takes the one with
 * the larger offset. */
struct flute_solution flute_solve(struct flute_setup *setup, double core_radius, double rake);

double flute_rake(const struct flute_setup *setup);
/* False if the wheel misses the blank, or cuts through its axis. */
bool flute_grind(const struct flute_setup *setup, struct flute_section *section);
/* The least and greatest z of the wheel within the blank's radius. */
void flute_wheel_extent(const struct flute_setup *setup, double *least, double *greatest);

/* Seen along z: by how much the wheel clears the blank's axis in the direction at `bearing`
 * radians from x. The greatest value over all bearings is the core radius. */
double flute_gap(const struct flute_setup *setup, double bearing);

#endif
