/* The places of the arguments of CYCLE81 to CYCLE89, for the reader and the writer. */
#ifndef PARTC_CONTROL_CYCLES_HOLE_CALL_H
#define PARTC_CONTROL_CYCLES_HOLE_CALL_H

/* Those that all of them share; then CYCLE83's own, CYCLE84's, CYCLE85's and CYCLE86's. */
enum { RETURN_PLANE, TOP, SAFETY, BOTTOM, DEPTH, DWELL };
enum {
    FIRST_BOTTOM = DWELL,
    FIRST_DEPTH,
    DECREASE,
    PECK_DWELL,
    TOP_DWELL,
    FIRST_FEED,
    WITHDRAWS,
    AXIS,
    LEAST_PECK,
    BACK_OFF
};
enum { LAST_TURN = DWELL + 1, THREAD_SIZE, PITCH, TAP_ANGLE, TAP_SPEED, SPEED_OUT };
enum { FEED_IN = DWELL + 1, FEED_OUT };
enum { BORE_TURN = DWELL + 1, STEP_FIRST, STEP_SECOND, STEP_UP, STOP_ANGLE };

/* These cycles name a direction of the spindle by the number of its M code. */
enum { TURNS_CW = 3, TURNS_CCW = 4 };

/* The R parameters that stand for those of L81 to L89. */
static const long low_parameters[] = {
    [FIRST_DEPTH] = 1, [TOP] = 2,           [BOTTOM] = 3,    [PECK_DWELL] = 4,
    [DECREASE] = 5,    [RETURN_PLANE] = 10, [WITHDRAWS] = 11};

#endif
