/* What the writer has told the control, as further items of the program's modal state. The tool's
 * position is unrounded, and in the IR's units. The program's feed waits until a cut needs it; if
 * it is not known, the control has it. */
#ifndef PARTC_BACK_BLOCKS_HELD_H
#define PARTC_BACK_BLOCKS_HELD_H

#include "ir/state.h"

enum held {
    HELD_MOTION = MODAL_COUNT,
    /* These modes hold an enum meaning. */
    HELD_PLANE,
    HELD_DISTANCE,
    HELD_FEED_MODE,
    HELD_SPEED_MODE,
    HELD_RETRACT,
    HELD_FEED,
    HELD_FEED_INTACT,  /* known unless a thread's lead may have taken the place of F */
    HELD_MODE_INTACT,  /* known unless a speed mode has replaced a disputed feed mode */
    HELD_THREAD_START, /* the angle at which a thread begins */
    HELD_PLAIN_SPEED,  /* known unless a surface speed is on, on some path */
    HELD_TURN_INTACT,  /* known unless a tool change has stopped the spindle against the input */
    HELD_CAP_INTACT,   /* known unless a surface speed may be on without its newest cap */
    HELD_LACKS_RPM,    /* set once a surface speed has ended at an rpm that could not be stated */
    HELD_SPEED,
    HELD_OFFSET,
    HELD_REGISTER, /* of the cutter radius, if the program has named one */
    /* Offsets that wait for a move. */
    HELD_WAITING_LENGTH,
    HELD_LENGTH_CODE, /* set while that is not the usual one */
    HELD_WAITING_SIDE,
    HELD_WAITING_REGISTER,
    HELD_CYCLE,          /* the meaning of the active hole cycle, or MEANING_CYCLE_OFF */
    HELD_AT_FIRST_LEVEL, /* known if the tool is at the height where the cycle began */
    HELD_FIRST_LEVEL,    /* that height */
    HELD_BOTTOM,
    HELD_CLEARANCE,
    HELD_PECK,
    HELD_GAP,
    HELD_DWELL,
    HELD_FRAMES, /* 1 << kind of each that is on */
    HELD_SHIFT,  /* one for each linear axis, if there is one shift and it is outermost */
    /* For each axis, and never known: by how much the tool stands short of its exact position, in
     * the word's units. Incremental moves make up for it, so that their rounding does not add up.
     */
    HELD_SHORTFALL = HELD_SHIFT + LINEAR_AXIS_COUNT,
    HELD_COUNT = HELD_SHORTFALL + AXIS_COUNT
};

_Static_assert((int)HELD_COUNT <= (int)STATE_CAPACITY, "each has a bit");

static inline void state_forget_axes(struct state *state, unsigned axes) {
    state->known &= ~(uint64_t)axes;
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++)
        if (axes & AXIS_BIT(axis))
            state->value[HELD_SHORTFALL + axis].number = 0;
}

static inline bool held_merge(struct state *state, const struct state *other) {
    bool lost = state_merge(state, other);
    state_forget_axes(state, ~state->known & ALL_AXES);
    return lost;
}

#endif
