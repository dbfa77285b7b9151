/* The moves that a program really makes: absolute, in work coordinates, with cycles expanded. */
#ifndef PARTC_IR_PATH_STROKE_H
#define PARTC_IR_PATH_STROKE_H

#include "geom/vector.h"
#include "ir/path/arc_shape.h"
#include "ir/path/batch.h"

enum stroke_kind { STROKE_RAPID, STROKE_LINE, STROKE_CW, STROKE_CCW, STROKE_THREAD, STROKE_DWELL };

struct position {
    double axis[AXIS_COUNT];
};

/* The state in which a stroke runs. */
struct cutting_state {
    enum spindle_turn spindle; /* STOP, CW or CCW */
    double rpm;                /* at the stroke's end, under constant surface speed */
    enum coolant coolant;
    long tool, tool_offset, work_offset;
    enum side compensation;
    bool tip_control;
};

/* One move, or one dwell. */
struct stroke {
    enum stroke_kind kind;
    struct span span; /* of the block that made it */
    uint32_t origin;
    struct position from, to;
    /* AXIS_BIT of each axis whose work position the program has settled. The others count from 0.
     */
    unsigned from_known, to_known;
    double feed; /* mm/min; seconds of a dwell; 0 for a rapid */
    /* Under constant surface speed `feed` holds at the end, and this over the whole; else 0. */
    double mean_feed;
    enum plane plane;
    double centre[LINEAR_AXIS_COUNT];
    int turns;                   /* 1 for an arc of up to a whole turn */
    bool in_machine_coordinates; /* G53, or a reference return */
    unsigned machine_axes;       /* those that a G53 move gives */
    bool from_rough_cycle;       /* one of the cycle's passes, not its finishing contour */
    bool has_tool_axis;
    vector tool_axis; /* at the stroke's end; under tip control the last one given holds on */
    struct cutting_state state;
};

typedef LIST(struct stroke) stroke_list;

/* `take` returns false to stop the run. */
struct stroke_sink {
    bool (*take)(struct stroke_sink *sink, const struct stroke *stroke);
    /* More strokes like the straight one that was taken last, which is `lead`, each to the next of
     * the points. NULL if the sink takes them only one by one. */
    bool (*take_more)(struct stroke_sink *sink, const struct stroke *lead,
                      const struct batch_point *points, size_t count);
};

static inline vector position_point(const struct position *position) {
    return vector_of(position->axis);
}

static inline void position_place(struct position *position, vector point) {
    position->axis[AXIS_X] = point.x;
    position->axis[AXIS_Y] = point.y;
    position->axis[AXIS_Z] = point.z;
}

static inline bool stroke_is_arc(const struct stroke *stroke) {
    return stroke->kind == STROKE_CW || stroke->kind == STROKE_CCW;
}

static inline bool stroke_cuts(const struct stroke *stroke) {
    return stroke->kind != STROKE_RAPID && stroke->kind != STROKE_DWELL;
}

static inline struct arc_shape stroke_shape(const struct stroke *stroke) {
    return (struct arc_shape){stroke->plane, stroke->from.axis, stroke->to.axis, stroke->centre};
}

/* In degrees, counter-clockwise positive; 0 if it is no arc. */
double stroke_sweep(const struct stroke *stroke);
/* Of the linear axes. */
double stroke_length(const struct stroke *stroke);
/* Of the rotary axes together, in degrees. */
double stroke_rotation(const struct stroke *stroke);
/* `share` runs from 0 to 1. An arc whose radii differ is a spiral between them. */
struct position stroke_at(const struct stroke *stroke, double share);
/* How many chords stay within `tolerance` of it. */
size_t stroke_chord_count(const struct stroke *stroke, double tolerance);
/* The least distance from the point to the stroke. */
double stroke_distance(const struct stroke *stroke, vector point);

#endif
