/* The modal state at one point of a program: what the statements so far have left in force. It is
 * a plain value: copy it where paths part, and merge the copies where they meet. */
#ifndef PARTC_IR_STATE_H
#define PARTC_IR_STATE_H

#include "ir/statement.h"

/* The items before these, and those from MODAL_COUNT on, are for the owner's use: the writer keeps
 * there where the tool stands, by enum axis, and what it has told the control. */
enum modal_item {
    MODAL_FEED_MODE = AXIS_COUNT, /* enum feed_mode */
    MODAL_FEED,                   /* unset by a change of mode */
    MODAL_TURN,                   /* enum spindle_turn */
    MODAL_SPEED_MODE,             /* enum speed_mode */
    MODAL_SPEED,
    MODAL_CAP,
    MODAL_COOLANT, /* enum coolant */
    MODAL_TOOL,
    MODAL_NEXT_TOOL,
    MODAL_TOOL_OFFSET,
    MODAL_WORK_OFFSET,
    MODAL_SIDE, /* enum side */
    MODAL_TIP_CONTROL,
    MODAL_COUNT
};

enum { STATE_CAPACITY = 64 };
enum {
    STARTED_CW = 1 << SPINDLE_CW,
    STARTED_CCW = 1 << SPINDLE_CCW,
    STARTED_SPINDLE = STARTED_CW | STARTED_CCW,
    STARTED_COOLANT = 1
};

/* Each item is unset, known or disputed: set, but by a path or variable that may differ. Its value
 * stays the last one given. All zeros is the start of a program. */
struct state {
    uint64_t known, disputed; /* a bit for each item */
    unsigned started;         /* what has been switched on, on any path to here */
    expr value[STATE_CAPACITY];
};

static inline bool state_knows(const struct state *state, unsigned item) {
    return state->known >> item & 1;
}

static inline bool state_disputes(const struct state *state, unsigned item) {
    return (state->disputed & ~state->known) >> item & 1;
}

static inline bool state_has(const struct state *state, unsigned item) {
    return (state->known | state->disputed) >> item & 1;
}

static inline bool state_holds(const struct state *state, unsigned item, expr value) {
    return state_knows(state, item) && expr_same(state->value[item], value);
}

static inline bool state_is(const struct state *state, unsigned item, int number) {
    return state_holds(state, item, expr_number(number));
}

/* The last value of an item that holds an enum or a flag; 0 if it never had one. */
static inline int state_choice(const struct state *state, unsigned item) {
    return (int)state->value[item].number;
}

static inline bool state_turns(const struct state *state) {
    return state_is(state, MODAL_TURN, SPINDLE_CW) || state_is(state, MODAL_TURN, SPINDLE_CCW);
}

static inline void state_set(struct state *state, unsigned item, expr value) {
    state->known |= UINT64_C(1) << item;
    state->value[item] = value;
}

static inline void state_set_to(struct state *state, unsigned item, int number) {
    state_set(state, item, expr_number(number));
}

static inline void state_forget(struct state *state, unsigned item) {
    state->known &= ~(UINT64_C(1) << item);
    state->disputed &= ~(UINT64_C(1) << item);
}

static inline void state_dispute(struct state *state, unsigned item) {
    state->known &= ~(UINT64_C(1) << item);
    state->disputed |= UINT64_C(1) << item;
}

/* The last mode, and the last rate, also if that was given in another mode. */
static inline struct feed state_feed(const struct state *state) {
    expr rate = state->value[MODAL_FEED];
    return (struct feed){(enum feed_mode)state_choice(state, MODAL_FEED_MODE),
                         state_knows(state, MODAL_FEED) || !expr_is(rate, 0), rate};
}

/* Whether a tool change stops the spindle depends on the machine, so the caller sees to that. */
void state_follow(struct state *state, const struct statement *statement);
void state_follow_feed(struct state *state, const struct feed *feed);
void state_follow_spindle(struct state *state, const struct spindle *spindle);
void state_follow_tool(struct state *state, const struct tool *tool);
/* For words that nobody has decoded, as a part's `raw` gives them. */
void state_follow_text(struct state *state, const char *text);

/* Whether a value is held in terms of the variable. NULL stands for any variable. */
bool state_depends(const struct state *state, unsigned item, const struct variable *variable);
void state_forget_variable(struct state *state, const struct variable *variable);
/* Disputes what `other` does not agree on. True if anything was lost. */
bool state_merge(struct state *state, const struct state *other);

#endif
