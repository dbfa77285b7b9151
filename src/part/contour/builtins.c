/* The tables of the contour words. Lathes, mills and paths differ only in their axes. */
#include "part/contour/reader.h"

#define VALUE(member, rules, help)                                                                 \
    SETTING(struct contour_settings, member, SETTING_VALUE, rules, help)

#define MILL_AXES VALUE(x, 0, N_("the X coordinate")), VALUE(y, 0, N_("the Y coordinate"))
#define LATHE_AXES                                                                                 \
    VALUE(z, 0, N_("the Z coordinate")), VALUE(r, 0, N_("the radius, on a lathe")),                \
        VALUE(d, 0, N_("the diameter, on a lathe"))
#define PATH_AXES                                                                                  \
    MILL_AXES, LATHE_AXES, VALUE(a, SETTING_ANGLE, N_("the angle of the A axis")),                 \
        VALUE(b, SETTING_ANGLE, N_("the angle of the B axis")),                                    \
        VALUE(c, SETTING_ANGLE, N_("the angle of the C axis"))

#define MILL_CENTRE VALUE(cx, 0, N_("the centre's X")), VALUE(cy, 0, N_("the centre's Y"))
#define LATHE_CENTRE                                                                               \
    VALUE(cz, 0, N_("the centre's Z")), VALUE(cr, 0, N_("the centre's distance from the axis"))
#define PATH_CENTRE MILL_CENTRE, LATHE_CENTRE

#define SEGMENT_ROWS                                                                               \
    VALUE(feed, SETTING_POSITIVE, N_("the feed of this segment, in mm/min")),                      \
        VALUE(feed_rev, SETTING_POSITIVE, N_("the feed of this segment, in mm/rev")),              \
        VALUE(chamfer, SETTING_NOT_NEGATIVE, N_("the legs of a chamfer at the segment's end")),    \
        VALUE(fillet, SETTING_NOT_NEGATIVE, N_("the radius of a fillet at the segment's end"))
#define STEP_ROW                                                                                   \
    VALUE(step, SETTING_POSITIVE | SETTING_BARE,                                                   \
          N_("equal steps of the curve's parameter, of at most this size"))
#define ARC_ROWS                                                                                   \
    VALUE(radius, 0, N_("the arc's radius; negative for more than half a turn")),                  \
        CHOICE(struct contour_settings, turn, "cw|ccw", SETTING_REQUIRED,                          \
               N_("the direction, with X right and Y up, or Z right and the radius up"))

#define WORD(word_name, word_help, word_rows, function, ...)                                       \
    {                                                                                              \
        .name = (word_name), .help = (word_help), .rows = (word_rows), .run = (function),          \
        __VA_ARGS__                                                                                \
    }

static const struct setting_row close_rows[] = {SEGMENT_ROWS, {0}};
static const struct setting_row spline_rows[] = {
    CHOICE(struct contour_settings, closed, "no|yes", 0,
           N_("whether it returns smoothly to its first point")),
    SEGMENT_ROWS,
    {0},
};
static const struct setting_row points_rows[] = {
    SETTING(struct contour_settings, file, SETTING_TEXT, SETTING_REQUIRED,
            N_("a table of points, relative to this file")),
    {0},
};

const struct builtin close_builtin =
    WORD("close", N_("a line back to the start"), close_rows, contour_run_close, );
static const struct builtin points_builtin =
    WORD("points", N_("points from a file"), points_rows, spline_run_points, );

#define CONTOUR_BUILTINS(family, AXES, CENTRE)                                                     \
    const struct setting_row family##_point_rows[] = {AXES, {0}};                                  \
    static const struct setting_row family##_line_rows[] = {AXES, SEGMENT_ROWS, {0}};              \
    static const struct setting_row family##_curve_rows[] = {AXES, STEP_ROW, SEGMENT_ROWS, {0}};   \
    static const struct setting_row family##_arc_rows[] = {                                        \
        AXES, ARC_ROWS, CENTRE, SEGMENT_ROWS, {0}};                                                \
    static const struct builtin family##_point_builtin =                                           \
        WORD("point", N_("a point of a spline"), family##_point_rows, spline_run_point, );         \
    static const struct builtin *const family##_spline_body[] = {&family##_point_builtin,          \
                                                                 &points_builtin, NULL};           \
    const struct builtin family##_start_builtin =                                                  \
        WORD("start", N_("the contour's first point"), family##_point_rows, contour_run_start, );  \
    const struct builtin family##_line_builtin =                                                   \
        WORD("line", N_("a straight line to a point"), family##_line_rows, contour_run_line, );    \
    const struct builtin family##_arc_builtin =                                                    \
        WORD("arc", N_("a circular arc to a point"), family##_arc_rows, contour_run_arc, );        \
    const struct builtin family##_curve_builtin =                                                  \
        WORD("curve", N_("a parametric curve, such as: curve t in 0..90, ..."),                    \
             family##_curve_rows, contour_run_curve, .binds_name = true);                          \
    const struct builtin family##_spline_builtin =                                                 \
        WORD("spline", N_("a smooth curve through points"), spline_rows, contour_run_spline,       \
             .body = family##_spline_body)

CONTOUR_BUILTINS(lathe, LATHE_AXES, LATHE_CENTRE);
CONTOUR_BUILTINS(mill, MILL_AXES, MILL_CENTRE);
CONTOUR_BUILTINS(path, PATH_AXES, PATH_CENTRE);
