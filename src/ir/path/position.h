/* A point in all six axes. In a distance, a degree of a rotary axis counts as a millimetre. */
#ifndef PARTC_IR_PATH_POSITION_H
#define PARTC_IR_PATH_POSITION_H

#include "ir/action.h"

/* Lengths that differ by less are the same. It is far below any control's resolution. */
#define SAME_PLACE 1e-7

/* All zeros is the start of a program. */
struct position {
    double axis[AXIS_COUNT];
    /* AXIS_BIT of each axis that the program has settled. The others count from 0. */
    unsigned known;
    double parameter; /* of the curve that it lies on, if any */
};

static inline void position_advance(struct position *position, const struct target *to) {
    for (unsigned axis = 0, rest = to->given; rest; axis++, rest >>= 1) {
        if (!(rest & 1))
            continue;
        double base = to->incremental & AXIS_BIT(axis) ? position->axis[axis] : 0;
        position->axis[axis] = base + to->value[axis].number;
    }
    position->known |= to->given & ~to->incremental;
}

static inline vector position_point(const struct position *position) {
    return vector_of(position->axis);
}

static inline void position_place(struct position *position, vector point) {
    position->axis[AXIS_X] = point.x;
    position->axis[AXIS_Y] = point.y;
    position->axis[AXIS_Z] = point.z;
}

static inline struct position position_minus(const struct position *a, const struct position *b) {
    struct position difference = *a;
    for (size_t axis = 0; axis < AXIS_COUNT; axis++)
        difference.axis[axis] -= b->axis[axis];
    return difference;
}

static inline double position_dot(const struct position *a, const struct position *b) {
    double sum = 0;
    for (size_t axis = 0; axis < AXIS_COUNT; axis++)
        sum += a->axis[axis] * b->axis[axis];
    return sum;
}

static inline double position_size(const struct position *a) {
    return sqrt(position_dot(a, a));
}

static inline double position_distance(const struct position *a, const struct position *b) {
    struct position difference = position_minus(a, b);
    return position_size(&difference);
}

#endif
