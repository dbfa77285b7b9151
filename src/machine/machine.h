/* What belongs to one machine and to no part. All zeros is a machine of which nothing is known. */
#ifndef PARTC_MACHINE_MACHINE_H
#define PARTC_MACHINE_MACHINE_H

#include "base/context.h"
#include "geom/table.h"
#include "ir/action.h"
#include "ir/program.h"
#include "machine/habits.h"
#include "machine/tool.h"

struct machine_axis {
    bool has_min, has_max, has_origin;
    double min, max, origin;  /* X is a radius on a lathe */
    double rapid;             /* per minute; 0 if unknown */
    double acceleration;      /* per second squared; 0 if unknown */
    double gain, feedforward; /* gain in 1/s; 0 if unknown */
    bool reversed;            /* a rotary axis that turns against the right-hand rule */
    struct span span;
};

/* By how many degrees each pair of axes encloses less than a right angle. */
struct squareness {
    double xy, xz, yz;
};

enum rotary_kind { ROTARY_NONE, ROTARY_TABLE_AC, ROTARY_TABLE_BC };

struct rotary {
    enum rotary_kind kind;
    bool rtcp;
    double pivot[LINEAR_AXIS_COUNT]; /* where the rotary axes cross, in work coordinates */
};

struct machine {
    const char *name;
    enum machine_kind kind;
    const char *dialect;  /* a name, or a path that has been made relative to the machine file */
    double resolution;    /* 0 to take the dialect's */
    struct target change; /* where tools are changed, in work coordinates */
    struct squareness square;
    struct machine_axis axes[AXIS_COUNT];
    struct rotary rotary;
    setup_item_list setup; /* what the command line says is clamped on it */
    bool inch;             /* its programs are written in inches */
    struct tool_table tools;
    double highest_rpm; /* 0 if unknown */
    struct habits habits;
};

bool machine_read(struct context *context, const struct source *source, struct machine *machine);
/* Applies the text of --square, such as "xy=14.585arcsec,xz=0.001". */
bool machine_read_square(struct context *context, const char *text, struct squareness *square);

static inline bool squareness_is_true(struct squareness square) {
    return square.xy == 0 && square.xz == 0 && square.yz == 0;
}

/* The angles that count: a lathe has no Y. */
static inline struct squareness squareness_for(struct squareness square, enum machine_kind kind) {
    return kind == MACHINE_LATHE ? (struct squareness){.xz = square.xz} : square;
}

/* A table that is not described counts as an AC table whose axes cross at the work zero. */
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
