#include "sim/stock/tool_shape.h"

#include "ir/lathe.h"

/* The whole angles of points, where the tool does not give its own. */
static const double DRILL_POINT = 118;
static const double CHAMFER_POINT = 90;

static const enum tool_use uses[TOOL_KIND_COUNT] = {
    [TOOL_END_MILL] = USE_MILLING,     [TOOL_BALL_MILL] = USE_MILLING,
    [TOOL_BULL_MILL] = USE_MILLING,    [TOOL_FACE_MILL] = USE_MILLING,
    [TOOL_CHAMFER_MILL] = USE_MILLING, [TOOL_THREAD_MILL] = USE_MILLING,
    [TOOL_SPOT_DRILL] = USE_MILLING,   [TOOL_DRILL] = USE_DRILLING,
    [TOOL_REAMER] = USE_DRILLING,      [TOOL_TAP] = USE_TAPPING,
    [TOOL_TURNING] = USE_TURNING,      [TOOL_BORING] = USE_TURNING,
    [TOOL_THREADING] = USE_TURNING,    [TOOL_GROOVING] = USE_GROOVING};

static struct cutter cutter_of(const struct tool_data *tool) {
    struct cutter cutter = {.radius = tool->value[TOOL_DIAMETER] / 2};
    bool is_pointed = tool->kind == TOOL_DRILL || tool->kind == TOOL_SPOT_DRILL ||
                      tool->kind == TOOL_CHAMFER_MILL;
    double angle = tool_has(tool, TOOL_ANGLE) ? tool->value[TOOL_ANGLE]
                   : tool->kind == TOOL_DRILL ? DRILL_POINT
                                              : CHAMFER_POINT;
    if (is_pointed && angle >= 1 && angle < 180)
        cutter.cone = 1 / tan(to_radians(angle / 2));
    else
        cutter.corner = tool->kind == TOOL_BALL_MILL
                            ? cutter.radius
                            : fmin(tool->value[TOOL_CORNER], cutter.radius);
    return cutter;
}

static struct lathe_tool edge_of(const struct tool_data *tool) {
    struct lathe_tool edge = {.inner = tool->kind == TOOL_BORING};
    if (tool->kind == TOOL_GROOVING) {
        edge.blade = tool->value[TOOL_BLADE];
    } else if (tool->kind == TOOL_TURNING || tool->kind == TOOL_BORING) {
        vector toward = {0};
        lathe_tip(tool_has(tool, TOOL_TIP) ? tool->value[TOOL_TIP] : lathe_usual_tip(edge.inner),
                  &toward);
        edge.radius = tool->value[TOOL_NOSE];
        edge.centre = vector_scale((vector){toward.x, fabs(toward.y), 0}, edge.radius);
    }
    return edge;
}

struct tool_shape tool_shape_of(const struct tool_data *tool, enum machine_kind kind) {
    struct tool_shape shape = {.number = tool->number,
                               .use = uses[tool->kind],
                               .cutter = cutter_of(tool),
                               .flute_length = tool->value[TOOL_FLUTE_LENGTH],
                               .stickout = tool->value[TOOL_STICKOUT],
                               .holder_radius = tool->value[TOOL_HOLDER] / 2,
                               .edge = edge_of(tool),
                               .back_angle = tool->value[TOOL_BACK_ANGLE]};
    shape.roughs = tool->kind == TOOL_END_MILL || tool->kind == TOOL_BULL_MILL ||
                   tool->kind == TOOL_FACE_MILL || tool->kind == TOOL_UNKNOWN;
    /* A thread mill's neck is thinner than its teeth. */
    if (tool->kind == TOOL_THREAD_MILL)
        shape.flute_length = 0;
    if (kind == MACHINE_LATHE && shape.use == USE_MILLING)
        shape.use = USE_DRILLING;
    shape.edge.inner |= shape.use == USE_DRILLING || shape.use == USE_TAPPING;
    shape.has_side = shape.edge.inner || (tool->kind == TOOL_TURNING);
    return shape;
}
