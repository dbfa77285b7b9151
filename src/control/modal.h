/* What a control remembers from one block to the next. It is a plain value: copy it to save it. */
#ifndef PARTC_CONTROL_MODAL_H
#define PARTC_CONTROL_MODAL_H

#include "ir/action.h"

/* Each holds a small number. MODE_MOTION holds an enum meaning of control/codes.h. */
enum mode {
    MODE_MOTION,
    MODE_PLANE,           /* enum plane */
    MODE_INCREMENTAL,     /* G91 */
    MODE_CENTRE_ABSOLUTE, /* G90.1 */
    MODE_INCH,
    MODE_INCH_FEED,
    MODE_DIAMETER,   /* enum diameter_mode */
    MODE_FEED,       /* enum feed_mode */
    MODE_STALE_FEED, /* 1 + the feed mode in which F was last given, if that is another */
    MODE_SURFACE_SPEED,
    MODE_RETRACT_TO_R, /* G99 on a mill */
    MODE_POLAR,
    MODE_HOLE,          /* the meaning of the hole cycle that is active, or 0 */
    MODE_RIGID_TAP,     /* M29 */
    MODE_LEFT_INITIAL,  /* a hole of this series has ended at another height than it began */
    MODE_SIDE,          /* enum side */
    MODE_TURN,          /* enum spindle_turn */
    MODE_COOLANT,       /* enum coolant */
    MODE_LENGTH_OFFSET, /* the meaning of its code, or 0 */
    MODE_TIP_CONTROL,
    MODE_WORK_OFFSET, /* as in STATEMENT_WORK_OFFSET */
    MODE_MIRRORED,    /* AXIS_BIT of each */
    MODE_DECLARED,    /* AXIS_BIT of each whose position G92 has declared */
    MODE_OPEN_LINE,   /* 1 + the enum corner_kind of a line that has an angle but no end yet */
    MODE_NO_PASSES,   /* a lathe's G90, G92 and G94 have shown that they mean what they do on a mill
                       */
    MODE_COUNT
};

enum diameter_mode { DIAMETER_OFF, DIAMETER_ON, DIAMETER_IF_ABSOLUTE };

/* Words that later blocks may leave out. They are in millimetres, degrees and seconds. */
enum memory {
    MEMORY_FEED,
    MEMORY_SPEED, /* in rpm */
    MEMORY_SURFACE_SPEED,
    MEMORY_CAP,
    MEMORY_TOP_SPEED,
    MEMORY_TOOL,
    MEMORY_NEXT_TOOL,
    MEMORY_LENGTH_OFFSET,
    MEMORY_CUTTER_OFFSET,
    MEMORY_LEAD,
    MEMORY_THREAD_START,
    MEMORY_BOTTOM,
    MEMORY_CLEARANCE,
    MEMORY_INITIAL, /* the height at which a series of holes began */
    MEMORY_TOP,
    MEMORY_PECK,
    MEMORY_PECK_DECREASE,
    MEMORY_LEAST_PECK,
    MEMORY_PECK_GAP,
    MEMORY_DWELL,
    MEMORY_PITCH,
    MEMORY_TOP_DWELL,
    MEMORY_CYCLE_SPEED,
    MEMORY_CYCLE_FEED,
    MEMORY_FIRST_FEED_SHARE,
    MEMORY_OUT_FEED,
    MEMORY_LAST_TURN, /* enum spindle_turn, after a cycle */
    MEMORY_PASS_X,
    MEMORY_PASS_Z,
    MEMORY_TAPER,
    MEMORY_DEPTH,
    MEMORY_RETRACT,
    MEMORY_GROOVE_RETRACT,
    MEMORY_RELIEF_X,
    MEMORY_RELIEF_Z,
    MEMORY_PASSES,
    MEMORY_THREAD_FINISHES,
    MEMORY_THREAD_RUN_OUT_Z,
    MEMORY_THREAD_RUN_OUT_X,
    MEMORY_THREAD_ANGLE,
    MEMORY_THREAD_LEAST_CUT,
    MEMORY_THREAD_ALLOWANCE,
    MEMORY_POLE_FIRST,
    MEMORY_POLE_SECOND,
    MEMORY_POLAR_RADIUS,
    MEMORY_POLAR_ANGLE,
    MEMORY_OPEN_ANGLE,
    MEMORY_OPEN_CORNER,
    MEMORY_SPLINE_X,
    MEMORY_SPLINE_Y,
    MEMORY_ROUNDING,                                      /* RNDM */
    MEMORY_SHIFT,                                         /* one for each axis */
    MEMORY_MIRROR = MEMORY_SHIFT + AXIS_COUNT,            /* one for each linear axis */
    MEMORY_WAY_POINT = MEMORY_MIRROR + LINEAR_AXIS_COUNT, /* of the last reference return */
    MEMORY_COUNT = MEMORY_WAY_POINT + LINEAR_AXIS_COUNT
};

#define MEMORY_BIT(memory) (UINT64_C(1) << (memory))

struct modal {
    int mode[MODE_COUNT];
    expr memory[MEMORY_COUNT];
    uint64_t remembered; /* bit of each memory that has a value */
    /* Where the tool stands, in the program's coordinates. An axis that is not given is unknown. */
    struct target position;
    const char *contour_name; /* _CNAME; NULL if there is none, or it depends on the path taken */
    /* Bits of the modes and memories that depend on the path taken. A block that needs one of
     * them is refused; a block that sets one settles it. */
    uint32_t unsettled_modes;
    uint64_t unsettled_memories;
};

/* Bits of the memories that have a value on at least one path. */
static inline uint64_t modal_may_remember(const struct modal *modal) {
    return modal->remembered | modal->unsettled_memories;
}

/* Where two paths meet: whatever differs becomes unsettled in `modal`. True if `modal` changed. */
bool modal_merge(struct modal *modal, const struct modal *other);
/* After an assignment: whatever was remembered in terms of the variable is no longer at hand.
 * NULL stands for all variables. */
void modal_forget(struct modal *modal, const struct variable *variable);

#endif
