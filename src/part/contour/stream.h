/* Cuts a contour while its block runs, so that `for` and `if` stay in the program. It serves
 * contours that need no offset. */
#ifndef PARTC_PART_CONTOUR_STREAM_H
#define PARTC_PART_CONTOUR_STREAM_H

#include "part/contour/reader.h"

/* What a block holds, with the `def`s that it calls. */
struct body_survey {
    bool has_flow, has_loop, has_close;
    bool needs_position;   /* some word must know where the tool stands */
    bool needs_unrolling;  /* a corner, a spline or the start has no one neighbour */
    bool restarts_in_flow; /* `close` has no one point to return to */
    bool has_begun;
    size_t sentences;
};

/* The points that variables carry across `for` and `if`. */
enum carried_point { CARRIED_POSITION, CARRIED_FIRST, CARRIED_COUNT };

struct contour_stream {
    struct contour_reader reader; /* first, so that the words' `data` is the stream too */
    struct curve model;
    /* Brings the tool to the contour's first point. */
    void (*approach)(struct contour_stream *stream, const struct target *start);
    struct target held; /* axes that every move names besides the contour's own */

    struct body_survey survey;
    bool keeps_flow, has_moved;
    struct target tool; /* where the moves sent so far end */
    struct variable *carried[CARRIED_COUNT][2];
    bool is_carried[CARRIED_COUNT];
    size_t statements_seen, depth, loop_depth;
    bool is_confined; /* to the valuations of a loop's first turn, of `valuation_count` in all */
    size_t valuation_count;
};

struct body_survey contour_survey(const struct use *use);
/* Runs the block of `use`. The builder, plane, model and approach are set. */
bool stream_run(struct contour_stream *stream, const struct use *use);
/* For words of the operation's own. Before: cuts what has been read. After: notes the position. */
bool stream_interrupt(struct contour_stream *stream);
void stream_resume(struct contour_stream *stream, const struct use *use);
/* Makes the present position the one that `close` returns to, in the plane. */
void stream_restart(struct contour_stream *stream);
/* Names the axes of `held` in all segments. */
void contour_hold_axes(struct contour *contour, const struct target *held);

#endif
