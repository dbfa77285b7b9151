/* What ties the spindle to the path: surface speeds and leads, on operands that may be symbolic. */
#ifndef PARTC_IR_SPEED_H
#define PARTC_IR_SPEED_H

#include "base/angle.h"
#include "ir/expr/expr.h"

#define METRES_PER_FOOT 0.3048
/* Keeps the speed on the axis finite. */
#define LEAST_TURNED_RADIUS 0.001

/* The rpm that gives `speed` m/min at that radius. A `cap` of 0 is none. */
static inline expr surface_rpm(expr speed, expr radius, expr cap) {
    radius = expr_binary(OPERATOR_MAX, expr_abs(radius), expr_number(LEAST_TURNED_RADIUS));
    expr rpm = expr_divide(expr_scale(speed, 1000 / (2 * PI)), radius);
    return expr_is(cap, 0) ? rpm : expr_binary(OPERATOR_MIN, rpm, cap);
}

/* By what factor a taper is longer than its travel along the longer axis. */
static inline expr taper_stretch(expr along, expr across) {
    if (expr_is(along, 0) || expr_is(across, 0))
        return expr_number(1);
    expr square = expr_add(expr_multiply(along, along), expr_multiply(across, across));
    return expr_divide(expr_unary(OPERATOR_SQRT, square),
                       expr_binary(OPERATOR_MAX, expr_abs(along), expr_abs(across)));
}

#endif
