/* A machine's rotary table in the terms of geom/table.h. One that is not described counts as an AC
 * table whose axes cross at the work zero. */
#ifndef PARTC_MACHINE_ROTARY_H
#define PARTC_MACHINE_ROTARY_H

#include "machine/machine.h"
#include "geom/table.h"

static inline struct table machine_table(const struct machine *machine) {
    const double *pivot = machine->rotary.pivot;
    return (struct table){machine->rotary.kind == ROTARY_TABLE_BC,
                          {pivot[AXIS_X], pivot[AXIS_Y], pivot[AXIS_Z]}};
}

static inline enum axis machine_tilt_axis(const struct machine *machine) {
    return machine->rotary.kind == ROTARY_TABLE_BC ? AXIS_B : AXIS_A;
}

/* Between a right-handed angle and the word that commands it, either way. */
static inline double machine_angle(const struct machine *machine, enum axis axis, double angle) {
    return machine->axes[axis].reversed ? -angle : angle;
}

#endif
