/* Points and directions of a plane whose coordinates are expressions. */
#ifndef PARTC_IR_EXPR_PAIR_H
#define PARTC_IR_EXPR_PAIR_H

#include "ir/action.h"

/* Along the plane's first and second axis. */
typedef struct {
    expr u, v;
} pair;

static inline pair pair_of(const struct target *target, enum plane plane) {
    return (pair){target->value[plane_first(plane)], target->value[plane_second(plane)]};
}

static inline void pair_put(struct target *target, enum plane plane, pair point) {
    target_set(target, plane_first(plane), point.u);
    target_set(target, plane_second(plane), point.v);
}

static inline pair pair_add(pair a, pair b) {
    return (pair){expr_add(a.u, b.u), expr_add(a.v, b.v)};
}

static inline pair pair_subtract(pair a, pair b) {
    return (pair){expr_subtract(a.u, b.u), expr_subtract(a.v, b.v)};
}

static inline pair pair_scale(pair a, expr factor) {
    return (pair){expr_multiply(factor, a.u), expr_multiply(factor, a.v)};
}

static inline pair pair_divide(pair a, expr divisor) {
    return (pair){expr_divide(a.u, divisor), expr_divide(a.v, divisor)};
}

/* a + factor * direction */
static inline pair pair_along(pair a, pair direction, expr factor) {
    return pair_add(a, pair_scale(direction, factor));
}

/* A quarter turn counter-clockwise. */
static inline pair pair_left(pair a) {
    return (pair){expr_negate(a.v), a.u};
}

static inline expr pair_dot(pair a, pair b) {
    return expr_add(expr_multiply(a.u, b.u), expr_multiply(a.v, b.v));
}

/* Positive if b points to the left of a. */
static inline expr pair_cross(pair a, pair b) {
    return expr_subtract(expr_multiply(a.u, b.v), expr_multiply(a.v, b.u));
}

static inline expr pair_length(pair a) {
    if (expr_is(a.u, 0) || expr_is(a.v, 0))
        return expr_abs(expr_add(a.u, a.v));
    return expr_hypot(a.u, a.v);
}

#endif
