/* A move in numbers, with everything worked out. */
#ifndef PARTC_IR_PATH_STROKE_H
#define PARTC_IR_PATH_STROKE_H

#include "base/context.h"
#include "geom/curve/helix.h"
#include "ir/path/batch.h"
#include "ir/path/position.h"

/* How closely chords follow an arc that cannot stay one. */
#define CHORD_TOLERANCE 0.0005

/* Keeps a count of chords within a size_t, so that a limit can then refuse it. */
#define CHORD_COUNT_BOUND 1e9

/* The state in which a stroke runs. */
struct cutting_state {
    enum spindle_turn spindle; /* STOP, CW or CCW */
    double rpm;                /* at the stroke's end, under constant surface speed */
    double surface_speed;      /* m/min; 0 unless that is constant */
    double most_rpm;           /* then */
    enum feed_mode feed_mode;
    bool times_by_radius; /* the inverse time of an arc is that of one radian */
    enum coolant coolant;
    long tool, tool_offset, work_offset;
    enum side compensation;
    bool tip_control;
};

/* One move, or one dwell. */
struct stroke {
    enum motion motion;
    enum plane plane;
    struct position from, to;
    double centre[LINEAR_AXIS_COUNT]; /* level with the arc's end */
    int turns;                        /* 1 for an arc of up to a whole turn */

    /* The rest is filled in by sim/motion.h, whose strokes are those that a program really makes:
     * absolute, in work coordinates, with cycles expanded. */
    uint32_t origin;
    struct span span; /* of the block that made it */
    double feed;      /* mm/min; seconds of a dwell; 0 for a rapid */
    /* Under constant surface speed `feed` holds at the end, and this over the whole; else 0. */
    double mean_feed;
    double inverse_time;         /* as programmed; 0 under another feed mode */
    bool in_machine_coordinates; /* G53, or a reference return */
    unsigned machine_axes;       /* those that a G53 move gives */
    bool from_rough_cycle;       /* one of the cycle's passes, not its finishing contour */
    bool has_tool_axis;
    vector tool_axis; /* at the stroke's end; under tip control the last one given holds on */
    struct cutting_state state;

    /* For the self-check of `post`. */
    bool leans;       /* a compensated plunge has left it without its full correction */
    uint32_t records; /* how many of a batch it stands for, itself the first; else 0 */
};

typedef LIST(struct stroke) stroke_list;

/* `take` returns false to stop the run. */
struct stroke_sink {
    bool (*take)(struct stroke_sink *sink, const struct stroke *stroke);
    /* The strokes of a batch's records. `lead` has their state and source, and ends where they
     * start, so records[-1] is not needed. NULL if the sink takes them only one by one. */
    bool (*take_records)(struct stroke_sink *sink, const struct stroke *lead,
                         const struct block_record *records, size_t count);
};

/* Gives it the path and the place in the text of a record that moves, which follows it. */
static inline void stroke_follow(struct stroke *stroke, const struct block_record *record) {
    memcpy(stroke->from.axis, stroke->to.axis, sizeof stroke->to.axis);
    memcpy(stroke->to.axis, record->to, sizeof record->to);
    stroke->motion = (enum motion)record->motion;
    stroke->span = record_span(record, stroke->span.source);
    stroke->origin = record->origin;
    stroke->turns = record_is_arc(record);
    if (!record_is_arc(record))
        return;
    enum axis first = plane_first(stroke->plane);
    enum axis second = plane_second(stroke->plane);
    stroke->centre[first] = stroke->from.axis[first] + record->centre[0];
    stroke->centre[second] = stroke->from.axis[second] + record->centre[1];
    stroke->centre[plane_normal(stroke->plane)] = record->to[plane_normal(stroke->plane)];
}

static inline bool stroke_is_arc(const struct stroke *stroke) {
    return motion_is_arc(stroke->motion);
}

static inline bool stroke_cuts(const struct stroke *stroke) {
    return stroke->motion != MOTION_RAPID && stroke->motion != MOTION_DWELL;
}

/* The distance of a point from an arc's centre, within its plane. */
static inline double stroke_radius(const struct stroke *arc, const struct position *point) {
    double across = point->axis[plane_first(arc->plane)] - arc->centre[plane_first(arc->plane)];
    double up = point->axis[plane_second(arc->plane)] - arc->centre[plane_second(arc->plane)];
    return sqrt(across * across + up * up);
}

/* In radians, counter-clockwise positive; 0 if it is no arc. Ends that meet make a whole turn. */
double stroke_sweep(const struct stroke *stroke);
/* Of the linear axes. */
double stroke_length(const struct stroke *stroke);
/* Of the rotary axes together, in degrees. */
double stroke_rotation(const struct stroke *stroke);
/* An arc as seen along its plane's normal; all zeros for any other stroke. Between unequal radii
 * it is a spiral. */
struct helix stroke_helix(const struct stroke *stroke);
/* `share` runs from 0 to 1. `velocity`, if not NULL, gets the derivative by the share. */
struct position stroke_sample(const struct stroke *stroke, const struct helix *helix, double share,
                              struct position *velocity);
/* The same for a single point. It is exact at the ends. */
struct position stroke_at(const struct stroke *stroke, double share);
/* How many chords stay within `tolerance` of it. */
size_t stroke_chord_count(const struct stroke *stroke, double tolerance);
/* The least distance from the point to the stroke. */
double stroke_distance(const struct stroke *stroke, vector point);

/* resolve.c: from a move with constant operands, and back. */
/* Finds the centre and direction of an arc, whatever its form, once `from` and `to` are set. One
 * with a radius and no chord becomes a line. False after a diagnostic. */
bool stroke_resolve_arc(struct context *context, struct span span, const struct move *move,
                        struct stroke *stroke);
bool stroke_resolve(struct context *context, const struct statement *move,
                    const struct position *from, struct stroke *stroke);
/* The move that gives the axes in `given`: absolute where they are known, else incremental. */
struct move stroke_move(const struct stroke *stroke, unsigned given);

#endif
