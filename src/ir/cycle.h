/* A lathe's cycles, as the values that a control's own cycle takes. Controls lay their passes
 * differently, so each way of doing it is a form of its own. control/cycles/cycle_moves.h has the
 * moves, and control/template.h the blocks. */
#ifndef PARTC_IR_CYCLE_H
#define PARTC_IR_CYCLE_H

#include "ir/expr/expr.h"

enum cycle_form {
    CYCLE_TURNING_PASS,
    CYCLE_FACING_PASS,
    CYCLE_THREAD_PASS,
    CYCLE_BOX_THREAD,     /* each pass returns to the start, and the first cut settles the others */
    CYCLE_LINE_THREAD,    /* measures from the line along which the tool stands */
    CYCLE_COUNTED_THREAD, /* has its two ends, and a count of passes */
    CYCLE_GROOVE,         /* pecks along X, and steps along Z */
    CYCLE_FACE_GROOVE,
    CYCLE_SHAPED_GROOVE, /* has the groove's shape, and takes the blade's width from the offsets */
    /* These have a contour. They are only forms of blocks; the IR has them as a struct rough. */
    CYCLE_ROUGH_TURNING,
    CYCLE_ROUGH_FACING,
    CYCLE_ROUGH_PATTERN,
    CYCLE_FINISH,
    CYCLE_ROUGH_HOLLOWS,
    CYCLE_ROUGH_CONTOUR,
    CYCLE_FORM_COUNT
};

enum slot_unit { UNIT_NUMBER, UNIT_LENGTH, UNIT_X, UNIT_Z, UNIT_LEAD, UNIT_FEED, UNIT_LABEL };

/* The enumerator, the name in a template, and the unit. docs/cycles.md says what each means. */
/* clang-format off */
#define SLOTS(ROW) \
    ROW(START_X, start_d, X) ROW(START_Z, start_z, Z) ROW(END_X, end_d, X) ROW(END_Z, end_z, Z) \
    ROW(TAPER, taper, LENGTH) ROW(LEAD, lead, LEAD) ROW(SIZE, size, NUMBER) \
    ROW(HEIGHT, height, LENGTH) ROW(CREST, crest, LENGTH) ROW(FIRST_CUT, first_cut, LENGTH) \
    ROW(LEAST_CUT, least_cut, LENGTH) ROW(DEGRESSION, degression, NUMBER) \
    ROW(PASSES, passes, NUMBER) ROW(FINISHES, finishes, NUMBER) ROW(ANGLE, angle, NUMBER) \
    ROW(SECOND_ANGLE, second_angle, NUMBER) ROW(SLOPE, slope, NUMBER) \
    ROW(START_ANGLE, start_angle, NUMBER) ROW(STARTS, starts, NUMBER) ROW(RUN_IN, run_in, LENGTH) \
    ROW(RUN_OUT_X, run_out_x, LENGTH) ROW(RUN_OUT_Z, run_out_z, LENGTH) \
    ROW(PULL_OUT, pull_out, NUMBER) ROW(STEP_X, step_x, LENGTH) ROW(STEP_Z, step_z, LENGTH) \
    ROW(BACK_OFF, back_off, LENGTH) ROW(DWELL, dwell, NUMBER) ROW(WIDTH, width, LENGTH) \
    ROW(BLADE, blade, LENGTH) ROW(RIM, rim, LENGTH) ROW(SECOND_RIM, second_rim, LENGTH) \
    ROW(CORNER, corner, LENGTH) ROW(SECOND_CORNER, second_corner, LENGTH) \
    ROW(DEPTH, depth, LENGTH) ROW(RETRACT, retract, LENGTH) ROW(ALLOWANCE, allowance, LENGTH) \
    ROW(ALLOWANCE_X, allowance_x, LENGTH) ROW(ALLOWANCE_Z, allowance_z, LENGTH) \
    ROW(RELIEF_X, relief_x, LENGTH) ROW(RELIEF_Z, relief_z, LENGTH) ROW(VARIANT, variant, NUMBER) \
    ROW(FEED, feed, FEED) ROW(PLUNGE_FEED, plunge_feed, FEED) ROW(FINISH_FEED, finish_feed, FEED) \
    ROW(FIRST, first, LABEL) ROW(LAST, last, LABEL) ROW(CONTOUR, contour, LABEL)
/* clang-format on */

#define SLOT_ENUMERATOR(enumerator, name, unit) SLOT_##enumerator,
enum slot { SLOTS(SLOT_ENUMERATOR) SLOT_COUNT };

struct slot_row {
    const char *name;
    enum slot_unit unit;
};

extern const struct slot_row slot_table[SLOT_COUNT];

/* A value that is not wanted is 0. Lengths across the axis are per side. */
struct cycle {
    enum cycle_form form;
    expr value[SLOT_COUNT];
};

/* SLOT_VARIANT of a counted thread: 1, and any of these added. */
enum { THREAD_INNER = 1, THREAD_EQUAL_AREA = 2 };
/* That of a shaped groove: 1, and any of these added. */
enum { GROOVE_ON_FACE = 1, GROOVE_INNER = 2, GROOVE_FROM_FRONT = 4, GROOVE_CHAMFER_LEGS = 10 };

static inline bool cycle_is_pass(enum cycle_form form) {
    return form <= CYCLE_THREAD_PASS;
}

static inline bool cycle_cuts_thread(enum cycle_form form) {
    return form >= CYCLE_THREAD_PASS && form <= CYCLE_COUNTED_THREAD;
}

/* Whether SLOT_START_X and SLOT_START_Z are a point of the work, to which the cycle finds its own
 * way. For the other forms they are where the tool stands. */
static inline bool cycle_finds_its_start(enum cycle_form form) {
    return form == CYCLE_COUNTED_THREAD || form == CYCLE_SHAPED_GROOVE;
}

#endif
