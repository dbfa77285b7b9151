/* The design of a `flute` operation, and how its solver's frame lies on the machine.
 *
 * The blank lies along X with its tip at X0, and turns on A. The solver's z is X, its x is Z and
 * its y is -Y. The programmed point is the centre of the wheel's flat face. */
#ifndef PARTC_IR_FLUTE_H
#define PARTC_IR_FLUTE_H

#include "geom/solvers/flute.h"

struct flute_design {
    struct flute_setup setup;
    struct flute_section section; /* right-handed, seen from the tip */
    double hand;                  /* 1 for right, -1 for left */
    double length;
    int count;
};

/* Where the wheel stands to grind the solver's section at X = `station`. A is then, in
 * right-handed degrees, flute_turn(station) past the flute's own index. */
static inline vector flute_wheel_place(const struct flute_design *design, double station) {
    double setting = to_radians(design->setup.setting);
    return (vector){station - design->setup.offset * cos(setting),
                    -design->hand * design->setup.offset * sin(setting),
                    design->setup.centre_distance};
}

static inline double flute_turn(const struct flute_design *design, double station) {
    return design->hand * to_degrees(station / design->setup.screw);
}

#endif
