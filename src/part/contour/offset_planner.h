/* The state of an offset's plan, between the file that makes it and the one that checks it. */
#ifndef PARTC_PART_CONTOUR_OFFSET_PLANNER_H
#define PARTC_PART_CONTOUR_OFFSET_PLANNER_H

#include "part/contour/offset.h"

/* Beside a filled arc, offset ends may lie apart by the slop over this. */
#define LEAST_SLIDE_SHARE 0.02

struct run {
    size_t first, last;               /* segments, in order round the contour */
    struct trace trace;               /* its places name pieces; empty until it is needed */
    const struct joint *entry, *exit; /* NULL at the ends of a contour */
};

struct planner {
    const struct raw_offset *raw;
    const double *values;
    struct arena *arena;
    double radius, fineness;
    struct joint *joints;
    struct course *pieces, *segments;
    LIST(struct run) runs;
    struct misfit *misfit;
};

/* offset_plan.c */
bool planner_refuse(const struct planner *planner, size_t segment, vector place);
/* An arc of the circle's own radius, which the circle cuts without moving. */
bool planner_is_filled(const struct planner *planner, size_t segment);
const struct trace *run_trace(const struct planner *planner, struct run *run);
/* How far along its run a place lies, in pieces. */
double run_progress(const struct planner *planner, const struct run *run, size_t piece,
                    double share);
double run_entry(const struct planner *planner, const struct run *run);
double run_exit(const struct planner *planner, const struct run *run);

/* offset_check.c */
bool planner_check(const struct planner *planner);

#endif
