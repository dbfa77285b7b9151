/* The machine: turns canonical actions with constant operands into strokes. */
#ifndef PARTC_SIM_MOTION_H
#define PARTC_SIM_MOTION_H

#include "base/context.h"
#include "ir/path/stroke.h"

struct dialect;

struct motion_options {
    enum machine_kind kind;
    /* Settles what differs between controls, such as how a cycle backs off. May be NULL. */
    const struct dialect *dialect;
    /* Above 0, end points are rounded to it as a control does; a lathe's X as a diameter. */
    double resolution;
    bool starts_at_zero; /* see EXPAND_FROM_ZERO */
    bool lints;          /* warns of a cut with the spindle stopped or with no feed */
    bool inherits_modes; /* from a caller, which may have started the spindle and given a feed */
};

/* Ignores comments and other statements that are no actions. A STOP_ALARM is an error. */
struct sink *motion_open(struct context *context, const struct motion_options *options,
                         struct stroke_sink *strokes);

#endif
