/* What the stock needs to know of the tool that is at work. A size of 0 is not known. */
#ifndef PARTC_SIM_STOCK_TOOL_SHAPE_H
#define PARTC_SIM_STOCK_TOOL_SHAPE_H

#include "machine/tool.h"
#include "sim/stock/field.h"
#include "sim/stock/lathe.h"

enum tool_use {
    USE_UNKNOWN,
    USE_MILLING,
    USE_DRILLING, /* cuts only along its axis */
    USE_TAPPING,
    USE_TURNING, /* outside, or in a bore if `edge` is inner */
    USE_GROOVING,
};

struct tool_shape {
    long number;
    enum tool_use use;
    struct cutter cutter;
    double flute_length, stickout, holder_radius;
    bool roughs; /* a mill whose feed may follow its load, and not the surface that it leaves */
    bool compensates_wear; /* its path is offset already, so G41 and G42 add little */
    bool has_side;         /* a lathe's tool is known to work outside, or in a bore */
    struct lathe_tool edge;
    double back_angle;
};

struct tool_shape tool_shape_of(const struct tool_data *tool, enum machine_kind kind);

/* From a drill's tip to where it has its full diameter. */
static inline double tool_point_length(const struct tool_shape *tool) {
    return tool->cutter.cone * tool->cutter.radius;
}

#endif
