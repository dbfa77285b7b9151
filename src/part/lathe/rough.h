/* `rough`: taking the stock down to the allowance. */
#ifndef PARTC_PART_LATHE_ROUGH_H
#define PARTC_PART_LATHE_ROUGH_H

#include "part/lathe/turn.h"

struct rough_settings {
    struct setting stock, depth, retract, allowance, face;
    struct setting tool, offset_register, rpm, speed, feed, feed_rev;
};

/* Its `owner` is a `const struct use *`, which gets a copy of the use. */
extern const struct builtin rough_builtin;

struct roughing {
    struct turning *turning;
    const struct lathe *lathe;
    struct span span;
    struct common_settings common;
    struct setting speed;
    struct feed feed;
    expr depth, retract, allowance;
    expr over;        /* the radius at which the tool travels over the stock */
    double coarse;    /* how far the passes' chords may stray from the contour */
    expr margin;      /* the allowance, and `coarse` if there are chords */
    bool has_hollows; /* or a closed front */
};

/* Reads the settings and checks them against the contour. `speed` is that of the `turn`. */
bool rough_prepare(struct turning *turning, const struct use *use, const struct setting *speed,
                   struct roughing *roughing);
/* Whether roughing and finishing share tool and spindle speed. */
bool rough_shares_tool(const struct roughing *roughing, const struct setting *speed);
/* Calls the tool, brings it to the point, and sets the roughing feed. */
bool rough_arrive(const struct roughing *roughing, pair point);

/* rough_cycle.c */
enum rough_way {
    WAY_OWN_PASSES,
    WAY_CYCLE,       /* the finishing cut is the cycle's contour */
    WAY_CYCLE_APART, /* the same, after a change of tool or speed */
    WAY_CALLED_CYCLE /* the cycle gets the contour as drawn, and finishes it too */
};

enum rough_way rough_choose_way(const struct roughing *roughing, const struct setting *speed);
pair rough_cycle_start(const struct roughing *roughing);
/* Calls the tool and roughs. With WAY_CYCLE the finishing cut follows, up to STATEMENT_END_ROUGH.
 */
bool rough_open_cycle(const struct roughing *roughing, enum rough_way way);
/* The same follows this, with WAY_CYCLE_APART. */
void rough_open_finishing(const struct roughing *roughing);
bool rough_emit_called(const struct roughing *roughing, struct feed finishing);

/* Calls the tool and makes our own passes. They end with the tool at `over`, or above it. */
bool rough_emit(const struct roughing *roughing);

/* Besides the control's cycle, there are a numeric rougher and a symbolic one. Each starts with the
 * tool at `over`, at an open front or over a closed one. */

/* Straight passes for a settled shape, as numbers. */
struct rough_move {
    enum motion motion;
    vector to; /* Z and height */
};
typedef LIST(struct rough_move) rough_moves;
bool rough_plan_straight(const struct roughing *roughing, rough_moves *moves);
void rough_emit_straight(const struct roughing *roughing, const rough_moves *moves);

/* What the passes leave of a shape with hollows. */
struct rough_border {
    struct shape shape; /* lines and curves, from in front of the stock or over it, to over it */
    pair *corners;      /* one more than there are segments */
    struct segment
        *curves; /* by segment, for those that are curves: what lies between its corners */
};

/* NULL if the allowance has no simple formula, as in a notch that is narrower than it. */
struct rough_border *rough_plan_border(const struct roughing *roughing);
/* Straight passes whose ends the control works out. `border` is NULL for a shape without hollows.
 */
void rough_emit_levels(const struct roughing *roughing, const struct rough_border *border);

#endif
