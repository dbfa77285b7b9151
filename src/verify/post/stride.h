/* What the comparison of two programs keeps of a stroke, and how a program's actions become that.
 */
#ifndef PARTC_VERIFY_POST_STRIDE_H
#define PARTC_VERIFY_POST_STRIDE_H

#include "geom/squareness.h"
#include "sim/motion.h"

/* A programmed stop is a dwell of one of these lengths. */
enum { PAUSE_ALWAYS = -1, PAUSE_OPTIONAL = -2 };

struct stride {
    struct position from, to;
    vector centre;
    double feed, rpm;    /* as in a stroke */
    double inverse_time; /* 0 under another feed mode */
    const char *file;
    uint32_t line;
    uint32_t more; /* how many strides like it follow, which are kept as points only */
    int32_t turns, tool, work_offset;
    uint8_t kind, plane, spindle, coolant, compensation;
    uint8_t known; /* AXIS_BIT of each axis whose work position is known at both ends */
    bool in_machine_coordinates;
    bool leans;       /* a compensated plunge has left it without its full correction */
    bool is_of_batch; /* it has a point itself */
};

static inline bool stride_is_arc(const struct stride *stride) {
    return stride->kind == MOTION_CW || stride->kind == MOTION_CCW;
}

/* Makes it the stride to the next of its points. */
static inline void stride_advance(struct stride *stride, const struct batch_point *point) {
    stride->from = stride->to;
    position_place(&stride->to, point->at);
    stride->line = point->line;
    stride->more--;
}

typedef LIST(struct stride) stride_list;

struct stride_sink {
    /* Where the next stride goes; NULL to stop the run. Filling it in place saves a copy. */
    struct stride *(*room)(struct stride_sink *sink);
    /* Called after that, with the stroke if there is one. May be NULL. False stops the run. */
    bool (*added)(struct stride_sink *sink, const struct stroke *stroke);
    /* As a stroke sink's take_more, for a stride that stands for the first of the points. */
    bool (*add_more)(struct stride_sink *sink, const struct stride *stride,
                     const struct stroke *lead, const struct batch_point *points);
};

struct stride_options {
    struct motion_options motion;
    bool lints;
    /* If set, a hole leans away from its top as the axes of this machine do. */
    const struct skew *machine;
};

/* Takes actions with constant operands. */
struct sink *strides_open(struct context *context, const struct stride_options *options,
                          struct stride_sink *strides);

#endif
