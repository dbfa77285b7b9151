/* A spindle that is slaved to a slide, C = F(Z), and the servo that makes it lag.
 *
 * The servo is of first order: dC/dt = Kv (G - C) + k dG/dt for a command G. At a steady slide
 * speed V time is distance, and with reach = V / Kv that reads
 *
 *     C + reach C' = G + k reach G'
 *
 * So C = F if G = F + e, where e + k reach e' = (1 - k) reach F'. */
#ifndef PARTC_GEOM_SOLVERS_CAM_H
#define PARTC_GEOM_SOLVERS_CAM_H

#include "geom/curve/graph.h"

/* At one slide speed. All zeros follows perfectly. */
struct servo {
    double reach; /* mm that the slide travels in the servo's time constant */
    double feedforward;
    double slide_lag; /* mm, where C follows the slide's command and not its measured position */
};

/* `speed` is in mm/min, and `gain` in 1/s. */
static inline double servo_reach(double speed, double gain) {
    return speed / (60 * gain);
}

/* By how many millimetres of Z the spindle trails the slide on a constant lead. */
static inline double servo_trail(struct servo servo) {
    return (1 - servo.feedforward) * servo.reach - servo.slide_lag;
}

struct cam {
    graph angle, slope; /* degrees, and degrees per mm; with the run-in and the run-out */
    double from, to;    /* Z of the work */
    double radius;
    double tolerance; /* in degrees */
    struct servo servo;
    bool compensates;
};

/* Of the graphs that stand for exact functions, in degrees. */
static inline double cam_fineness(const struct cam *cam) {
    return cam->tolerance / 400;
}

/* The distance in which a spindle that starts from rest falls into step. */
double cam_settling_distance(const struct cam *cam);
/* Continues the first and the last lead. */
void cam_extend(struct arena *arena, struct cam *cam, double run_in, double run_out);
/* What to tell the servo: F + e if the cam compensates, else F. */
graph cam_command(struct arena *arena, const struct cam *cam);
/* What the servo makes of a command, against the slide's true position, from rest. */
graph cam_response(struct arena *arena, const struct cam *cam, const graph *command);

/* What the lag does to the work if it is not compensated, in degrees. */
struct lag_effect {
    double largest_lag;
    double bend;        /* greatest less least lag: the part that does not just turn the groove */
    double angle_error; /* of the helix */
};

struct lag_effect cam_lag_effect(struct arena *arena, const struct cam *cam);

#endif
