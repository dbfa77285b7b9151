/* One turn of a curve's loop on the control: the chord that it tries, and how far the curve lies
 * from it. Only points of the curve are used, and no derivative, so a vertical tangent, zero speed
 * or an inflection cannot divide by zero. */
#ifndef PARTC_PASS_STEP_TRIAL_STEP_H
#define PARTC_PASS_STEP_TRIAL_STEP_H

#include "pass/step/stepper.h"

/* Values for the stepper's axes, in its order. */
struct way {
    expr along[AXIS_COUNT];
};

struct trial_step {
    const struct stepper *stepper;
    const struct loop_plan *plan;
    struct emitter *out;
    bool is_rehearsal;
    expr from, to;                      /* the parameter's range */
    struct variable *parameter, *step;  /* the chord runs from `parameter` to `parameter + step` */
    struct variable *point[AXIS_COUNT]; /* the curve at `parameter` */
    struct variable *heading[2];        /* in which the last arc ended; 0 if any will do */

    /* Set by measuring. */
    struct way chord;
    expr length;
    expr error;
    expr sag;         /* in a plane: to the left of the chord */
    struct way bulge; /* in space: from the chord to the curve */
    expr curvature;
    expr reach; /* from the chord's middle to its arc's centre on the left, in half chords */
};

void trial_step_measure(struct trial_step *trial, enum curve_loop_form form);
/* Makes the way from the last point to the one at `parameter` the chord. */
struct way trial_step_reach(struct trial_step *trial, expr parameter);
/* Measures the arc over the chord through the point that `middle` leads to. */
void trial_step_fit_circle(struct trial_step *trial, struct way middle);
/* The curve's point, as an expression of `parameter`. */
struct way trial_step_point(const struct stepper *stepper, expr parameter);
/* A variable's name that says which axis it is for, such as "chord along Z". */
const char *trial_step_name(const struct trial_step *trial, const char *what, size_t axis);

/* cut.c */
/* Makes the curve's start the last point, and then the chord's end. */
void trial_step_begin(struct trial_step *trial);
struct way trial_step_advance(const struct trial_step *trial);
void trial_step_cut_line(const struct trial_step *trial, struct way point);
/* To the side that the sign of `sag` gives, and straight if that is 0. */
void trial_step_cut_arc(const struct trial_step *trial, struct way point);

#endif
