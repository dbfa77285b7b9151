/* Where a stroke is drawn. With rotary axes, that need not be where its X, Y and Z say. */
#ifndef PARTC_PLOT_PLACING_H
#define PARTC_PLOT_PLACING_H

#include "ir/part.h"
#include "ir/path/stroke.h"
#include "machine/machine.h"
#include "plot/scale.h"

/* What a first look at all strokes shows. Start with `{.sink.take = overview_take}`. */
struct overview {
    struct stroke_sink sink;
    size_t moves;
    struct range all[AXIS_COUNT], cut[AXIS_COUNT];
    unsigned turning; /* AXIS_BIT of each rotary axis that moves during a cut */
    bool has_tip_control;
    struct scale feeds;
    double cut_distance;
    double sloping_distance; /* of the cuts that are neither level nor upright */
};

bool overview_take(struct stroke_sink *sink, const struct stroke *stroke);
/* The length of a stroke, or its angle if it only turns. */
double stroke_way(const struct stroke *stroke);

enum placing_kind {
    PLACING_PROGRAMMED,
    PLACING_ON_PART, /* turned with the table or the spindle */
    PLACING_UNROLLED /* the angle takes the place of a linear axis, as in a cam table */
};

struct placing {
    enum placing_kind kind;
    struct machine machine;
    enum axis rotary; /* the only one that turns during cuts; else AXIS_COUNT */
    double size;      /* roughly, of all that is cut */
};

/* The rotary axes of a part are those of its machine, or an AC table. Of a program's, nothing is
 * taken for granted but that one which turns alone does so about the work's zero. `part` is NULL
 * for a program. */
struct placing placing_choose(const struct overview *overview, const struct machine *machine,
                              enum machine_kind kind, const struct part *part);
/* `share` runs from 0 to 1. */
vector placing_point(const struct placing *placing, const struct stroke *stroke, double share);
/* How many chords keep within `tolerance` of the stroke. */
double placing_chords(const struct placing *placing, const struct stroke *stroke, double tolerance);

/* The linear axis that the only rotary one turns about, and the one that it displaces. */
static inline enum axis placing_spindle(const struct placing *placing) {
    return placing->rotary - AXIS_A;
}

static inline enum axis placing_angle_axis(const struct placing *placing) {
    return (placing_spindle(placing) + 1) % LINEAR_AXIS_COUNT;
}

#endif
