/* The step pass replaces each curve by moves. For --flat, and for a curve that is quickly listed,
 * the points are chosen now (chords.c, arcs.c). Otherwise the control computes them in a loop:
 * of equal steps where a bound gives their count (equal.c, equal_loop.c), or else one that tries
 * each step before it takes it (plan.c, loop.c). Either must pass a rehearsal for every instance of
 * the curve (rehearse.c). */
#ifndef PARTC_PASS_STEP_STEPPER_H
#define PARTC_PASS_STEP_STEPPER_H

#include "ir/emit.h"
#include "ir/feed_law.h"
#include "ir/path/curve_trace.h"
#include "pass/pass.h"

/* The curve for one sample of the parameters and one turn of the enclosing loops. */
struct curve_instance {
    const double *values;
    size_t value_count;
    const char *when;
    struct curve_trace trace;
};

typedef LIST(struct curve_instance) instance_list;

struct stepper {
    const struct pass_options *options;
    struct arena *scratch;
    const struct statement *statement;
    struct curve curve;         /* with its roots guarded */
    instance_list instances;    /* the first is the part as written */
    bool has_unseen_instances;  /* edits or loops can give more than these */
    bool is_constant;           /* its shape depends on no variable */
    bool has_singular_end;      /* its formula must not be used at its end */
    enum axis axes[AXIS_COUNT]; /* those that move; of a plane, in the plane's order */
    size_t axis_count;
    bool is_planar;
    enum plane plane;
    double limit;    /* for the error of the written moves */
    double rounding; /* how far the control's resolution can move a point */
};

/* One move of a curve that is stepped now. */
struct curve_piece {
    size_t first, last; /* the points of the trace that it stands for */
    struct position end;
    enum motion motion;
    double centre[LINEAR_AXIS_COUNT];
};

typedef LIST(struct curve_piece) piece_list;

/* chords.c */
piece_list step_chords(const struct stepper *stepper);
/* About the fewest chords that hold the tolerance with their ends on the curve. */
piece_list step_fewest_chords(const struct stepper *stepper);

/* arcs.c */
piece_list step_arcs(const struct stepper *stepper);

enum curve_loop_form {
    LOOP_EQUAL,      /* equal steps of the parameter */
    LOOP_EQUAL_ARCS, /* and an arc through the ends and the middle of each */
    LOOP_ONE_PROBE,  /* tests the middle of each chord: enough where the curve bends one way */
    LOOP_TWO_PROBES, /* tests at a quarter and three quarters, which sees an inflection */
    LOOP_SCAN,       /* tests many points: for corners and bumps that move with the parameters */
    LOOP_ARCS
};

/* Steps that are equal in u crowd at an end if the parameter goes with u squared there. That tames
 * a root, as at the tip of a parabola. */
enum crowding { CROWD_NOWHERE, CROWD_AT_START, CROWD_AT_END, CROWD_AT_BOTH, CROWDING_COUNT };

/* The share by which the first and the last step are shorter, where the points straddle the curve.
 */
#define STEP_END_TRIM 0.2
/* Of a step: what the control's rounding may add to a count that is whole. */
#define STEP_COUNT_SLACK 0.001
/* Added on the control to a length that it divides by. */
#define STEP_LEAST_DIVISOR 0.000001
/* Of the resolution: what rounding its radius may move an arc by. */
#define STEP_RADIUS_ROUNDING 0.3

enum { MOST_STOPS = 24 };

enum stop_reason { STOP_AT_CORNER, STOP_AT_FEATURE, STOP_BEFORE_STRAIGHT };

/* A place on which a step must end. */
struct stop_place {
    double share;
    enum stop_reason kind;
};

/* Places on the curve are shares of its parameter's range. */
struct loop_plan {
    enum curve_loop_form form;
    double sag;         /* the most that a step may miss the curve by */
    double shift;       /* moves each point this far to the left, */
    double shift_share; /* or outward by this share of its chord's sag */
    double first_step;
    double scan_spacing;
    double widest_gap; /* between two probes, so that no bump hides there; 0 for any */
    expr count;        /* of equal steps */
    double stretch;    /* by which it has been raised */
    enum crowding crowding;
    bool straddles; /* the points lie off the curve, so that chords use both halves of the tolerance
                     */
    int bend;       /* 1 or -1 if all arcs turn left or right */
    struct stop_place stops[MOST_STOPS]; /* rising */
    size_t stop_count;
};

/* loop.c. For a rehearsal the loop only moves, with no feed and no visit. */
void step_emit_loop(const struct stepper *stepper, const struct loop_plan *plan, bool is_rehearsal,
                    struct emitter *out);

/* equal.c. False if equal steps do not hold the tolerance, or take too many moves. */
bool step_plan_equal(const struct stepper *stepper, size_t fewest, struct loop_plan *plan);
/* For the user's own step. False after a diagnostic. */
bool step_plan_given(const struct stepper *stepper, struct loop_plan *plan);
/* Stops the program where an edit that no instance stands for makes that step too long. */
void step_guard_given(const struct stepper *stepper, const struct loop_plan *plan,
                      struct emitter *out);

/* equal_loop.c */
void step_emit_equal_loop(const struct stepper *stepper, const struct loop_plan *plan,
                          bool is_rehearsal, struct emitter *out);
expr step_crowd(enum crowding crowding, expr share);
/* By the share of the curve's range. */
expr step_derivative(const struct stepper *stepper, expr value);
/* The constant in front, which a formula reads better without. */
double step_factor_of(expr value);
/* Whether the feed depends on the curvature. */
bool step_measures_arcs(const struct stepper *stepper);

/* Rounds toward zero to three digits, for a number that a person reads. */
double step_tidy(double value);

/* arrive.c: one move's end, for loops and lists alike. */
void step_set_feed(const struct stepper *stepper, const struct path_piece *piece,
                   struct emitter *out);
/* `move` has only the axes that move. */
void step_arrive(const struct stepper *stepper, struct move move, struct emitter *out);
void step_emit_pieces(const struct stepper *stepper, const piece_list *pieces, struct emitter *out);
/* The flat curvature of the first instance. */
double step_flat_curvature(const struct stepper *stepper);

struct rehearsal {
    double error;
    double error_share; /* where */
    size_t moves;
    double step_ratio; /* the longest step of the parameter over the shortest */
};

/* rehearse.c */
struct rehearsal step_rehearse(const struct stepper *stepper, const struct loop_plan *plan,
                               size_t first_instance, size_t instance_count);

/* plan.c. False if no loop holds the tolerance. `is_thrifty` tells whether the loop takes few
 * moves more than the fewest. */
bool step_plan_loop(const struct stepper *stepper, struct loop_plan *plan, bool *is_thrifty);

/* The most that count as few, given the fewest chords. */
double step_few_moves(const struct stepper *stepper, size_t fewest);

/* survey.c */
/* Whether its form, and the parameters' ranges, show that. */
bool step_is_never_negative(const struct stepper *stepper, expr value);
/* False if there is no room for it, or no need. */
bool step_add_stop(struct loop_plan *plan, double share, enum stop_reason kind);
/* A value of the first instance's parameter, as a share of its range. */
double step_share_of(const struct stepper *stepper, double parameter);
void step_find_corners(const struct stepper *stepper, struct loop_plan *plan);
/* Adds stops at the ends of chords that are far longer than the next, such as a cam's dwell. */
void step_find_straights(const struct stepper *stepper, const piece_list *chords,
                         struct loop_plan *plan);
/* 1 or -1 if a plane curve turns only left or only right in all instances, else 0. */
int step_bend(const struct stepper *stepper);
bool step_is_straight(const struct stepper *stepper);
/* Makes the curve's formula safe for a control, whose rounding differs from ours. */
void step_guard_roots(struct stepper *stepper);

#endif
