/* What G codes, M codes and keywords can mean. A dialect file gives each meaning its spellings, as
 * in `codes on = lathe, diameter = "G36"`. */
#ifndef PARTC_CONTROL_CODES_H
#define PARTC_CONTROL_CODES_H

#include "base/message.h"
#include "ir/action.h"

/* The enumerator, the name in a dialect file, and its help. */
#define MEANINGS(X)                                                                                \
    X(RAPID, rapid, N_("rapid move"))                                                              \
    X(LINE, line, N_("straight cut"))                                                              \
    X(CW, cw, N_("clockwise arc"))                                                                 \
    X(CCW, ccw, N_("counter-clockwise arc"))                                                       \
    X(ARC_THROUGH, arc_through, N_("arc through a third point"))                                   \
    X(THREAD, thread, N_("move in step with the spindle"))                                         \
    X(THREAD_RISING, thread_rising, N_("thread whose lead grows"))                                 \
    X(THREAD_FALLING, thread_falling, N_("thread whose lead shrinks"))                             \
    X(QUADRATIC_SPLINE, quadratic_spline, N_("spline with one control point"))                     \
    X(CUBIC_SPLINE, cubic_spline, N_("spline with two control points"))                            \
    X(PROBE, probe, N_("move until a probe touches"))                                              \
    X(DWELL, dwell, N_("wait"))                                                                    \
    X(PLANE_XY, plane_xy, N_("XY plane"))                                                          \
    X(PLANE_ZX, plane_zx, N_("ZX plane"))                                                          \
    X(PLANE_YZ, plane_yz, N_("YZ plane"))                                                          \
    X(INCH, inch, N_("lengths and feeds in inches"))                                               \
    X(METRIC, metric, N_("lengths and feeds in millimetres"))                                      \
    X(INCH_LENGTHS, inch_lengths, N_("lengths in inches; feeds stay as they are"))                 \
    X(METRIC_LENGTHS, metric_lengths, N_("lengths in millimetres; feeds stay as they are"))        \
    X(ABSOLUTE, absolute, N_("absolute positions"))                                                \
    X(INCREMENTAL, incremental, N_("incremental positions"))                                       \
    X(CENTRE_ABSOLUTE, centre_absolute, N_("arc centres are absolute"))                            \
    X(CENTRE_RELATIVE, centre_relative, N_("arc centres count from the start"))                    \
    X(DIAMETER, diameter, N_("X is a diameter"))                                                   \
    X(RADIUS, radius, N_("X is a radius"))                                                         \
    X(DIAMETER_IF_ABSOLUTE, diameter_if_absolute, N_("X is a diameter in absolute moves only"))    \
    X(FEED_PER_MINUTE, feed_per_minute, N_("feed per minute"))                                     \
    X(FEED_PER_TURN, feed_per_turn, N_("feed per turn of the spindle"))                            \
    X(FEED_INVERSE_TIME, feed_inverse_time, N_("inverse-time feed"))                               \
    X(SURFACE_SPEED, surface_speed, N_("constant surface speed"))                                  \
    X(CONSTANT_RPM, constant_rpm, N_("constant spindle speed"))                                    \
    X(SPEED_LIMIT, speed_limit, N_("highest spindle speed"))                                       \
    X(SURFACE_SPEED_PER_MINUTE, surface_speed_per_minute,                                          \
      N_("surface speed with feed per minute"))                                                    \
    X(CONSTANT_RPM_PER_MINUTE, constant_rpm_per_minute, N_("constant speed with feed per minute")) \
    X(TOP_SPEED, top_speed, N_("highest spindle speed in every mode"))                             \
    X(SPINDLE_CW, spindle_cw, N_("spindle clockwise"))                                             \
    X(SPINDLE_CCW, spindle_ccw, N_("spindle counter-clockwise"))                                   \
    X(SPINDLE_STOP, spindle_stop, N_("spindle stop"))                                              \
    X(SPINDLE_ORIENT, spindle_orient, N_("spindle stop at a set angle"))                           \
    X(COOLANT_FLOOD, coolant_flood, N_("flood coolant"))                                           \
    X(COOLANT_MIST, coolant_mist, N_("mist coolant"))                                              \
    X(COOLANT_OFF, coolant_off, N_("coolant off"))                                                 \
    X(TOOL_CHANGE, tool_change, N_("tool change"))                                                 \
    X(LENGTH_OFFSET, length_offset, N_("tool length offset on"))                                   \
    X(LENGTH_OFFSET_MINUS, length_offset_minus, N_("tool length offset on, subtracted"))           \
    X(LENGTH_OFFSET_OFF, length_offset_off, N_("tool length offset off"))                          \
    X(CUTTER_OFF, cutter_off, N_("cutter compensation off"))                                       \
    X(CUTTER_LEFT, cutter_left, N_("cutter left of the path"))                                     \
    X(CUTTER_RIGHT, cutter_right, N_("cutter right of the path"))                                  \
    X(TIP_CONTROL, tip_control, N_("positions mean the tool's tip on the part"))                   \
    X(TIP_CONTROL_OFF, tip_control_off, N_("tool tip control off"))                                \
    X(WORK_OFFSET, work_offset, N_("the work offsets, in order"))                                  \
    X(MORE_OFFSETS, more_offsets, N_("further work offsets, counted by P"))                        \
    X(WORK_ORIGIN, work_origin, N_("set the origin of a work offset"))                             \
    X(WORK_OFFSET_OFF, work_offset_off, N_("no work offset"))                                      \
    X(MACHINE_COORDINATES, machine_coordinates, N_("this block is in machine coordinates"))        \
    X(SET_POSITION, set_position, N_("declare where the tool stands"))                             \
    X(CLEAR_POSITION, clear_position, N_("undo declared positions"))                               \
    X(HOME, home, N_("go to the reference point by way of the given point"))                       \
    X(LEAVE_HOME, leave_home, N_("leave the reference point by way of the same point"))            \
    X(HOME_DIRECT, home_direct, N_("send the named axes straight to a fixed point"))               \
    X(SHIFT, shift, N_("shift the origin, in place of the last shift"))                            \
    X(ROTATE, rotate, N_("rotation on"))                                                           \
    X(ROTATE_OFF, rotate_off, N_("rotation off"))                                                  \
    X(SCALE, scale, N_("scaling on"))                                                              \
    X(SCALE_OFF, scale_off, N_("scaling off"))                                                     \
    X(MIRROR, mirror, N_("mirror on"))                                                             \
    X(MIRROR_OFF, mirror_off, N_("mirror off"))                                                    \
    X(FRAME_SHIFT, frame_shift, N_("a shift that ends all earlier frames"))                        \
    X(FRAME_ROTATE, frame_rotate, N_("a rotation that ends all earlier frames"))                   \
    X(FRAME_SCALE, frame_scale, N_("a scaling that ends all earlier frames"))                      \
    X(FRAME_MIRROR, frame_mirror, N_("a mirror that ends all earlier frames"))                     \
    X(ADD_SHIFT, add_shift, N_("a shift on top of the present frame"))                             \
    X(ADD_ROTATE, add_rotate, N_("a rotation on top of the present frame"))                        \
    X(ADD_SCALE, add_scale, N_("a scaling on top of the present frame"))                           \
    X(ADD_MIRROR, add_mirror, N_("a mirror on top of the present frame"))                          \
    X(POLAR, polar, N_("polar coordinates on"))                                                    \
    X(POLAR_OFF, polar_off, N_("polar coordinates off"))                                           \
    X(POLE, pole, N_("set the pole, from the origin"))                                             \
    X(POLE_FROM_TOOL, pole_from_tool, N_("set the pole, from where the tool stands"))              \
    X(POLE_FROM_POLE, pole_from_pole, N_("set the pole, from the last pole"))                      \
    X(DRILL, drill, N_("drilling cycle"))                                                          \
    X(DRILL_DWELL, drill_dwell, N_("drilling cycle with a dwell"))                                 \
    X(PECK, peck, N_("deep-hole cycle that withdraws"))                                            \
    X(BREAK_CHIP, break_chip, N_("deep-hole cycle that breaks the chip"))                          \
    X(TAP, tap, N_("tapping cycle"))                                                               \
    X(TAP_LEFT, tap_left, N_("left-hand tapping cycle"))                                           \
    X(RIGID_TAP, rigid_tap, N_("the next tapping cycle is rigid"))                                 \
    X(TAP_MOVE, tap_move, N_("rigid tapping to a depth and back"))                                 \
    X(BORE_FEED, bore_feed, N_("boring cycle that feeds out"))                                     \
    X(BORE_DWELL, bore_dwell, N_("boring cycle that dwells and feeds out"))                        \
    X(BORE_STOP, bore_stop, N_("boring cycle that stops the spindle"))                             \
    X(BORE_SHIFT, bore_shift, N_("boring cycle that steps off the wall"))                          \
    X(BORE_MANUAL, bore_manual, N_("boring cycle with retraction by hand"))                        \
    X(BORE_BACK, bore_back, N_("back-boring cycle"))                                               \
    X(CYCLE_OFF, cycle_off, N_("hole cycle off"))                                                  \
    X(MODAL_CYCLE, modal_cycle, N_("run a cycle after each later move"))                           \
    X(RETRACT_TO_START, retract_to_start, N_("holes return to the starting height"))               \
    X(RETRACT_TO_R, retract_to_r, N_("holes return to the R plane"))                               \
    X(TURNING_PASS, turning_pass, N_("one turning pass"))                                          \
    X(FACING_PASS, facing_pass, N_("one facing pass"))                                             \
    X(THREAD_PASS, thread_pass, N_("one threading pass"))                                          \
    X(THREAD_CYCLE, thread_cycle, N_("threading in several passes"))                               \
    X(GROOVE, groove, N_("grooving with pecks along X"))                                           \
    X(FACE_GROOVE, face_groove, N_("grooving or drilling with pecks along Z"))                     \
    X(ROUGH_TURNING, rough_turning, N_("roughing along Z"))                                        \
    X(ROUGH_FACING, rough_facing, N_("roughing along X"))                                          \
    X(ROUGH_PATTERN, rough_pattern, N_("roughing that repeats the contour"))                       \
    X(FINISH, finish, N_("finishing cut along a roughed contour"))                                 \
    X(CIRCLE_CW, circle_cw, N_("mill a clockwise circle about the tool"))                          \
    X(CIRCLE_CCW, circle_ccw, N_("mill a counter-clockwise circle about the tool"))                \
    X(EXACT_STOP, exact_stop, N_("stop at the end of every move"))                                 \
    X(EXACT_STOP_ONCE, exact_stop_once, N_("stop at the end of this move"))                        \
    X(CONTINUOUS, continuous, N_("do not stop between moves"))                                     \
    X(KEEP_MODES, keep_modes, N_("save the modes"))                                                \
    X(KEEP_MODES_FOR_RETURN, keep_modes_for_return, N_("save the modes until the return"))         \
    X(DROP_MODES, drop_modes, N_("forget the saved modes"))                                        \
    X(RESTORE_MODES, restore_modes, N_("restore the saved modes"))                                 \
    X(STOP, stop, N_("program stop"))                                                              \
    X(OPTIONAL_STOP, optional_stop, N_("optional stop"))                                           \
    X(END, end, N_("end of the program"))                                                          \
    X(CALL, call, N_("call a subprogram"))                                                         \
    X(CALL_BLOCK, call_block, N_("call a numbered block of this program"))                         \
    X(CALL_MACRO, call_macro, N_("call a macro with arguments"))                                   \
    X(CALL_MODAL, call_modal, N_("call a macro after each later move"))                            \
    X(CALL_MODAL_OFF, call_modal_off, N_("modal call off"))                                        \
    X(RETURN, back, N_("return from a subprogram"))                                                \
    X(MESSAGE, message, N_("show a text to the operator"))                                         \
    X(SETTING, setting, N_("codes that take all words of their block, and move nothing"))          \
    X(HARMLESS, harmless, N_("codes that leave the path as it is"))                                \
    X(IDLE, idle, N_("another control's codes that cancel a mode; they are dropped"))

#define MEANING_ENUMERATOR(enumerator, name, help) MEANING_##enumerator,
enum meaning { MEANING_NONE, MEANINGS(MEANING_ENUMERATOR) MEANING_COUNT };

static inline bool meaning_is_pass(enum meaning motion) {
    return motion >= MEANING_TURNING_PASS && motion <= MEANING_THREAD_PASS;
}

static inline bool meaning_is_lathe_cycle(enum meaning meaning) {
    return meaning == MEANING_THREAD_CYCLE || meaning == MEANING_GROOVE ||
           meaning == MEANING_FACE_GROOVE;
}

static inline bool meaning_takes_contour(enum meaning meaning) {
    return meaning >= MEANING_ROUGH_TURNING && meaning <= MEANING_FINISH;
}

static inline bool meaning_calls_or_returns(enum meaning meaning) {
    return meaning >= MEANING_CALL && meaning <= MEANING_RETURN;
}

/* A word of a code that has several, such as the H1 of G15 H1. */
struct code_word {
    char letter;
    int tenths;
};

enum { MOST_CODE_WORDS = 4 };

/* One spelling of a meaning. */
struct code {
    const char *spelling; /* as it is written: "G01", "G43.4", "DIAMON", "L81", "G15 H1" */
    char letter;          /* 0 for a keyword */
    int tenths;           /* the number after the letter, times ten */
    enum meaning meaning;
    int position; /* among the spellings that were listed together: 1 for G55 in "G54 G55" */
    bool written; /* false if it is only understood */
    /* The words after the first. A code that has any is a phrase. */
    struct code_word more[MOST_CODE_WORDS - 1];
    size_t more_count;
};

#endif
