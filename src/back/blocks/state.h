/* What the writer knows about the control at one point of the program. It is a plain value. */
#ifndef PARTC_BACK_BLOCKS_STATE_H
#define PARTC_BACK_BLOCKS_STATE_H

#include "ir/statement.h"

enum held {
    /* The first are the tool's position, by enum axis, unrounded and in the IR's units. */
    HELD_MOTION = AXIS_COUNT,
    /* These modes hold an enum meaning. */
    HELD_PLANE,
    HELD_DISTANCE,
    HELD_FEED_MODE,
    HELD_SPEED_MODE,
    HELD_RETRACT,
    HELD_TURN,
    HELD_FEED,
    /* The program's feed, until a cut needs it. If it is not known, the control has it. */
    HELD_WANTED_MODE,
    HELD_WANTED_FEED,
    HELD_FEED_INTACT,  /* known unless a thread's lead may have taken the place of F */
    HELD_MODE_INTACT,  /* known unless a speed mode has replaced a disputed feed mode */
    HELD_THREAD_START, /* the angle at which a thread begins */
    HELD_PLAIN_SPEED,  /* known unless a surface speed is on, on some path */
    HELD_TURN_INTACT,  /* known unless a tool change has left the spindle stopped against the input
                        */
    HELD_CAP_INTACT,   /* known unless a surface speed may be on without its newest cap */
    HELD_SPEED,
    HELD_SPEED_CAP,
    HELD_TOOL,
    HELD_NEXT_TOOL,
    HELD_OFFSET,
    HELD_SIDE,     /* of cutter compensation, as an enum meaning */
    HELD_REGISTER, /* of the cutter radius, if the program has named one */
    /* Offsets that wait for a move. */
    HELD_WAITING_LENGTH,
    HELD_WAITING_SIDE,
    HELD_WAITING_REGISTER,
    HELD_CYCLE,          /* the meaning of the active hole cycle, or MEANING_CYCLE_OFF */
    HELD_AT_FIRST_LEVEL, /* known if the tool is at the height where the cycle began */
    HELD_FIRST_LEVEL,    /* that height */
    HELD_BOTTOM,
    HELD_CLEARANCE,
    HELD_PECK,
    HELD_DWELL,
    HELD_FRAMES, /* 1 << kind of each that is on */
    HELD_SHIFT,  /* one for each linear axis, if there is one shift and it is outermost */
    HELD_COUNT = HELD_SHIFT + LINEAR_AXIS_COUNT
};

struct state {
    uint64_t known; /* a bit for each value */
    /* Of those not known: the program has set it, but by a path or variable that may differ. */
    uint64_t disputed;
    expr value[HELD_COUNT];
    /* By how much the tool stands short of its exact position, in the units of the axis word.
     * Incremental moves make up for it, so that their rounding does not add up. */
    double shortfall[AXIS_COUNT];
};

static inline bool state_knows(const struct state *state, unsigned which) {
    return state->known >> which & 1;
}

static inline bool state_disputes(const struct state *state, unsigned which) {
    return (state->disputed & ~state->known) >> which & 1;
}

static inline bool state_holds(const struct state *state, unsigned which, expr value) {
    return state_knows(state, which) && expr_same(state->value[which], value);
}

static inline bool state_is(const struct state *state, unsigned which, int number) {
    return state_holds(state, which, expr_number(number));
}

static inline void state_set(struct state *state, unsigned which, expr value) {
    state->known |= UINT64_C(1) << which;
    state->value[which] = value;
}

static inline void state_set_to(struct state *state, unsigned which, int number) {
    state_set(state, which, expr_number(number));
}

static inline void state_forget(struct state *state, unsigned which) {
    state->known &= ~(UINT64_C(1) << which);
    state->disputed &= ~(UINT64_C(1) << which);
}

/* With what is known or disputed of it. */
void state_copy(struct state *state, unsigned to, unsigned from);
void state_forget_axes(struct state *state, unsigned axes);
/* Whether a value is held in terms of the variable. NULL stands for any variable. */
bool state_depends(const struct state *state, unsigned which, const struct variable *variable);
void state_forget_variable(struct state *state, const struct variable *variable);
/* Keeps only what `other` agrees on. True if anything was lost. */
bool state_merge(struct state *state, const struct state *other);

#endif
