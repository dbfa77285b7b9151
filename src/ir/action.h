/* The canonical machine actions. They mean the same on every control: millimetres, degrees and
 * seconds, X as a radius on a lathe, and no modal state but the feed, spindle, tool and frame. */
#ifndef PARTC_IR_ACTION_H
#define PARTC_IR_ACTION_H

#include "geom/vector.h"
#include "ir/expr/expr.h"

enum axis { AXIS_X, AXIS_Y, AXIS_Z, AXIS_A, AXIS_B, AXIS_C, AXIS_COUNT };

#define MILLIMETRES_PER_INCH 25.4

#define AXIS_BIT(axis) (1U << (axis))
#define AXIS_LETTERS "XYZABC"
enum { LINEAR_AXIS_COUNT = 3 };
/* Sets of axes, as the AXIS_BIT of each. */
enum { LINEAR_AXES = 7, ROTARY_AXES = 56, ALL_AXES = 63 };

enum machine_kind { MACHINE_UNKNOWN, MACHINE_MILL, MACHINE_LATHE };

enum plane { PLANE_XY, PLANE_ZX, PLANE_YZ };

/* Counter-clockwise turns from a plane's first axis to its second. */
static inline enum axis plane_first(enum plane plane) {
    return plane == PLANE_XY ? AXIS_X : plane == PLANE_ZX ? AXIS_Z : AXIS_Y;
}

static inline enum axis plane_second(enum plane plane) {
    return plane == PLANE_XY ? AXIS_Y : plane == PLANE_ZX ? AXIS_X : AXIS_Z;
}

static inline enum axis plane_normal(enum plane plane) {
    return plane == PLANE_XY ? AXIS_Z : plane == PLANE_ZX ? AXIS_Y : AXIS_X;
}

/* The AXIS_BIT of its first and second axis. */
static inline unsigned plane_axes(enum plane plane) {
    return LINEAR_AXES & ~AXIS_BIT(plane_normal(plane));
}

/* Values for some of the axes. An axis that is not given stays where it is. */
struct target {
    unsigned given, incremental; /* AXIS_BIT of each */
    expr value[AXIS_COUNT];
};

static inline bool target_has(const struct target *target, enum axis axis) {
    return target->given & AXIS_BIT(axis);
}

static inline void target_set(struct target *target, enum axis axis, expr value) {
    target->given |= AXIS_BIT(axis);
    target->value[axis] = value;
}

static inline void target_set_point(struct target *target, vector point) {
    target_set(target, AXIS_X, expr_number(point.x));
    target_set(target, AXIS_Y, expr_number(point.y));
    target_set(target, AXIS_Z, expr_number(point.z));
}

/* Takes over the axes that `named` gives, and keeps the others. */
static inline void target_overlay(struct target *target, const struct target *named) {
    for (enum axis axis = 0; axis < AXIS_COUNT; axis++)
        if (target_has(named, axis))
            target_set(target, axis, named->value[axis]);
}

enum motion {
    MOTION_RAPID,
    MOTION_LINE,
    MOTION_CW,
    MOTION_CCW,
    MOTION_THREAD,
    MOTION_DWELL /* only of a stroke */
};

static inline bool motion_is_arc(enum motion motion) {
    return motion == MOTION_CW || motion == MOTION_CCW;
}

enum centre_form {
    CENTRE_NONE,     /* only the radius is known */
    CENTRE_RELATIVE, /* from the arc's start */
    CENTRE_ABSOLUTE,
    CENTRE_THROUGH /* `centre` is a point on the arc, which also settles its direction */
};

/* An arc has a centre, a radius or both, and a writer takes what suits the control. With a centre,
 * an arc that ends where it starts is a full turn. */
struct arc {
    enum centre_form centre_form;
    expr centre[LINEAR_AXIS_COUNT];
    bool has_radius;
    expr radius;     /* negative for more than half a turn */
    int extra_turns; /* whole turns beyond the first */
};

struct thread_lead {
    expr lead, start_angle;
    expr lead_change; /* per turn */
};

enum corner_kind { CORNER_SHARP, CORNER_ROUND, CORNER_CHAMFER_LEG, CORNER_CHAMFER_LENGTH };

struct move {
    enum motion motion;
    enum plane plane;
    struct target to;
    bool machine_coordinates;
    bool has_tool_axis;
    bool parks;    /* it only takes the tool further away, so a retract can stand in for it */
    bool is_fixed; /* no block gives it by itself, so in a text it cannot be merged or get a feed */
    enum corner_kind corner; /* the control breaks the corner at this move's end */
    expr corner_size;
    union {
        struct arc arc;
        struct thread_lead thread;
        struct {
            double tool_axis[LINEAR_AXIS_COUNT]; /* from the tip to the spindle */
            /* How far a machine's axes may take the tool off this move, from its tip up to
             * `reach`. 0 leaves either to the kinematics pass. */
            double tolerance, reach;
            bool over_work; /* it ends upright, so high that the table may turn beneath it */
        };
    };
};

enum feed_mode { FEED_PER_MINUTE, FEED_PER_TURN, FEED_INVERSE_TIME };

/* In 1/min: the most that an F word is sure to hold. */
#define FASTEST_INVERSE_TIME 9999

static inline expr inverse_time_capped(expr rate) {
    return expr_binary(OPERATOR_MIN, rate, expr_number(FASTEST_INVERSE_TIME));
}

/* Holds for all later cuts; an inverse time holds for the next one only. */
struct feed {
    enum feed_mode mode;
    bool has_rate; /* without one, only the mode changes */
    expr rate;
};

enum spindle_turn { SPINDLE_UNCHANGED, SPINDLE_STOP, SPINDLE_CW, SPINDLE_CCW, SPINDLE_ORIENT };
enum speed_mode { SPEED_UNCHANGED, SPEED_RPM, SPEED_SURFACE /* m/min */ };

struct spindle {
    enum spindle_turn turn;
    enum speed_mode mode;
    bool has_speed, has_cap;
    expr speed, cap; /* the cap is in rpm, for surface speed */
};

enum coolant { COOLANT_OFF, COOLANT_FLOOD, COOLANT_MIST };

/* A change stops a mill's spindle and makes the position unknown. */
struct tool {
    bool selects, changes; /* name the next tool; put the one last named to work */
    bool sets_offset;      /* turn on the length offset in `offset`; 0 turns it off */
    bool subtracts;        /* that offset, as G44 does */
    bool offset_is_edge;   /* it counts within the tool, as Siemens' D does */
    expr number, offset;
    enum plane plane; /* whose normal a mill tool's length lies along */
    const char *name; /* on a control that calls tools by name */
};

enum side { SIDE_ON, SIDE_LEFT, SIDE_RIGHT };

/* The control's own cutter compensation: G40, G41, G42. */
struct compensation {
    enum side side;
    enum plane plane;
    bool has_offset;
    expr offset;
    bool is_diameter; /* `offset` is the cutter's diameter itself, not the number of a register */
};

enum hole_kind {
    HOLE_DRILL,
    HOLE_PECK,       /* withdraws to the clearance plane after each peck */
    HOLE_BREAK_CHIP, /* backs off a little after each peck */
    HOLE_TAP,
    HOLE_BORE_FEED,  /* feeds out */
    HOLE_BORE_STOP,  /* stops the spindle, then a rapid out */
    HOLE_BORE_SHIFT, /* orients the spindle and steps off the wall first */
    HOLE_BORE_MANUAL,
    HOLE_BORE_BACK
};

/* One hole, along the normal of `plane`: a rapid to `at` at the present height, a rapid to
 * `clearance`, the cut to `bottom` at the present feed, and back out to `retract`. */
struct hole {
    enum hole_kind kind;
    enum plane plane;
    struct target at;
    expr top, clearance, bottom, retract;
    bool retracts_to_start; /* to the height at which the hole began, if that is higher */
    expr peck, first_peck, peck_decrease; /* from `top`; first_peck 0 means `peck` */
    expr dwell, shift, pitch;
    expr gap; /* by which a peck stops short, where the control takes that; 0 for its own */
    bool left_hand, rigid;
};

static inline bool hole_kind_pecks(enum hole_kind kind) {
    return kind == HOLE_PECK || kind == HOLE_BREAK_CHIP;
}

enum frame_kind { FRAME_SHIFT, FRAME_ROTATE, FRAME_SCALE, FRAME_MIRROR };

/* A transformation that the program itself sets up. */
struct frame {
    enum frame_kind kind;
    unsigned cancels;     /* 1 << kind of the earlier ones that end here */
    bool applies;         /* false if it only cancels */
    struct target values; /* the shift, the factors, or the mirrored axes */
    struct target centre;
    enum plane plane;
    expr angle;
};

/* Moves the zero of a work offset, as G10 does. */
struct work_origin {
    struct target values; /* from the machine's zero */
    expr offset;          /* as in STATEMENT_WORK_OFFSET; 0 for the one in use */
    bool at_tool;         /* `values` is instead where the tool then stands in that system */
    bool has_angle;
    expr angle; /* of the system, about Z */
};

/* ROUGH_FINISH makes no passes. Its contour is that of an earlier cycle, and is cut as written. */
enum rough_kind { ROUGH_TURNING, ROUGH_FACING, ROUGH_PATTERN, ROUGH_FINISH };

/* What the control that a cycle was written for asks of its contour. */
enum rough_rule {
    RULE_ONE_WAY = 1, /* it begins with a straight move, and never turns back */
    RULE_NO_HOLLOWS = 2,
    RULE_TYPES = 4 /* it has hollows only if its first block names both axes */
};

/* A control's roughing cycle, starting where the tool stands. The statements up to the matching
 * STATEMENT_END_ROUGH are its contour. */
struct rough {
    enum rough_kind kind;
    expr depth, retract;
    expr allowance_x, allowance_z; /* signed, per side */
    expr distance;                 /* an allowance square to the contour, on top of those */
    expr first_distance; /* before the passes of ROUGH_PATTERN, which step evenly to `distance` */
    expr relief_x, relief_z, passes; /* of ROUGH_PATTERN */
    bool finishes; /* the contour is then cut as written; else the tool returns to its start */
    /* The tool does not return. It stays at the contour's end after ROUGH_PATTERN, and else feeds
     * out from there until it is level with its start. */
    bool stays;
    bool skips_hollows, only_hollows; /* with `stays` */
    /* The stock is the box round the contour, which starts at the end of its first move. Only the
     * sizes of the allowances count. The tool comes from where it stands, and returns there. */
    bool stock_from_contour, inside;
    bool only_finishes; /* with stock_from_contour: one pass along the contour */
    expr finish_feed; /* with stock_from_contour, unless it is 0: such a pass follows the others */
    expr plunge_feed, dwell, chip_length; /* with stock_from_contour; only the control uses them */
    expr nose; /* with stock_from_contour: the radius that the cycle compensates, if it is known */
    bool has_hollows;
    uint32_t contour;    /* names it, for a ROUGH_FINISH; may be 0 */
    bool finishes_later; /* one follows. A part then leaves the contour to that one. */
    bool returns;        /* a rapid to its start follows this ROUGH_FINISH */
    unsigned rules;      /* of enum rough_rule, that it is to be held to */
};

enum stop_kind { STOP_ALWAYS, STOP_OPTIONAL, STOP_END, STOP_ALARM };

/* An alarm ends the program as a failure. */
struct stop {
    enum stop_kind kind;
    const char *message;
};

#endif
