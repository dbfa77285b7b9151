/* What a run amounts to: extent, lengths, tools and time, gathered in constant memory. */
#ifndef PARTC_SIM_SUMMARY_H
#define PARTC_SIM_SUMMARY_H

#include "ir/path/stroke.h"
#include "machine/machine.h"

/* How far each axis goes, the bulges of arcs included. */
struct extent {
    unsigned known; /* AXIS_BIT of each axis that has a range */
    double low[AXIS_COUNT], high[AXIS_COUNT];
    struct span low_at[AXIS_COUNT], high_at[AXIS_COUNT];
};

enum { SUMMARY_MOST_TOOLS = 128 };

struct summary {
    struct extent work;    /* of all moves in work coordinates, from where they are known */
    struct extent cutting; /* of the cuts among them */
    struct extent machine; /* of the moves in machine coordinates */
    size_t moves, cuts;    /* dwells are not moves */
    double rapid_length, cut_length;
    double seconds; /* all of the four below */
    double rapid_seconds, cut_seconds, dwell_seconds, macro_seconds;
    long tools[SUMMARY_MOST_TOOLS]; /* in the order of first use */
    size_t tool_count;
};

/* `machine` may be NULL. Strokes are passed on to `next`, unless that is NULL. */
struct stroke_sink *summary_open(struct arena *arena, const struct machine *machine,
                                 struct stroke_sink *next);
/* Where the executor counts its macro blocks. At the machine's `macro_rate` they add to the time in
 * full, as on a control that does not compute while it moves. */
size_t *summary_macro_blocks(struct stroke_sink *sink);
/* Brings the machine to rest and gives the totals so far. More strokes may follow. */
const struct summary *summary_read(struct stroke_sink *sink);

/* Reports each travel limit that is passed, with the given severity. False if there is one. */
bool summary_check_travel(struct context *context, const struct summary *summary,
                          const struct machine *machine, enum severity severity);

#endif
