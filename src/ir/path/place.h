/* Where the tool stands, and the geometry of one move from there, for constant operands. */
#ifndef PARTC_IR_PATH_PLACE_H
#define PARTC_IR_PATH_PLACE_H

#include "base/context.h"
#include "ir/path/arc_shape.h"
#include "ir/statement.h"

/* Lengths that differ by less are the same. It is far below any control's resolution. */
#define SAME_PLACE 1e-7

/* How closely chords follow an arc that cannot stay one. */
#define CHORD_TOLERANCE 0.0005

/* Keeps a count of chords within a size_t, so that a limit can then refuse it. */
#define CHORD_COUNT_BOUND 1e9

/* All zeros is the start of a program: an axis that is not known counts from 0. */
struct place {
    double axis[AXIS_COUNT];
    unsigned known; /* AXIS_BIT of each */
};

static inline void place_advance(struct place *place, const struct target *to) {
    for (unsigned axis = 0, rest = to->given; rest; axis++, rest >>= 1) {
        if (!(rest & 1))
            continue;
        double base = to->incremental & AXIS_BIT(axis) ? place->axis[axis] : 0;
        place->axis[axis] = base + to->value[axis].number;
    }
    place->known |= to->given & ~to->incremental;
}

/* A move with everything worked out. */
struct leg {
    enum motion motion;
    enum plane plane;
    struct place from, to;
    double centre[LINEAR_AXIS_COUNT]; /* level with the arc's end */
    int turns;
};

static inline struct arc_shape leg_shape(const struct leg *leg) {
    return (struct arc_shape){leg->plane, leg->from.axis, leg->to.axis, leg->centre};
}

/* Finds the centre and direction of an arc, whatever its form, once `from` and `to` are set. One
 * with a radius and no chord becomes a line. False after a diagnostic. */
bool leg_resolve_arc(struct context *context, struct span span, const struct move *move,
                     struct leg *leg);
bool leg_resolve(struct context *context, const struct statement *move, const struct place *from,
                 struct leg *leg);
/* In radians, counter-clockwise positive. */
double leg_sweep(const struct leg *leg);
/* `share` runs from 0 to 1. */
struct place leg_at(const struct leg *leg, double share);
/* How many chords keep within `tolerance` of it. */
size_t leg_chord_count(const struct leg *leg, double tolerance);
/* The move that gives the axes in `given`: absolute where they are known, else incremental. */
struct move leg_move(const struct leg *leg, unsigned given);

#endif
