/* Shared by the survey of a program's loads, and the pass that sets its feeds. */
#ifndef PARTC_JOB_REMOVAL_PLAN_H
#define PARTC_JOB_REMOVAL_PLAN_H

#include "job/removal.h"
#include "verify/crash/watch.h"

struct tool_rate {
    long tool;
    double rate; /* mm3/min */
};

/* The rate that each tool is held to. */
struct removal_plan {
    struct feed_source source;
    struct post *post;
    struct watch_options watching;
    LIST(struct tool_rate) rates;
    double highest_feed; /* that the program itself uses */
};

/* Takes the input's actions again, and sends them on with new feeds. */
struct sink *removal_open(struct feed_source *source, struct context *context, struct sink *next);

/* A stretch of a move, and the highest feed that it may have. */
struct stretch {
    double length, feed;
};

typedef LIST(struct stretch) stretch_list;

/* Joins neighbours, at the lower of their feeds, wherever a split would save too little time. */
void stretches_join(struct arena *arena, stretch_list *stretches);

#endif
