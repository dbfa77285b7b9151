/* Shared by the files that look for slips: of offsets, and of feeds and speeds. */
#ifndef PARTC_VERIFY_CRASH_SLIPS_STATE_H
#define PARTC_VERIFY_CRASH_SLIPS_STATE_H

#include "verify/crash/slips.h"

/* One tool with one length offset, or with none, which is 0. */
struct offset_use {
    long tool, offset;
    struct span span;
};

struct offset_slips {
    LIST(struct offset_use) uses;
    long next_tool, tool, offset;
    bool has_set_offset, has_moved_in_z, is_cancelled; /* since the tool was changed */
    bool is_home;                                      /* and has had no position since */

    enum side side;
    bool changes_side; /* in the next move in the plane */
    bool has_lifted;
    struct span last_cut; /* under compensation, before the tool first left the work */
};

struct feed_slips {
    enum feed_mode mode;
    double rate, pitch;
    bool is_stated; /* the mode is the program's own, and not one that we assume of the control */
    bool is_idle;   /* the last cut had the spindle stopped */
    bool is_checked, is_tapping, is_rigid;
    struct span feed;
    bool keeps_surface_speed, has_cap;
    struct span surface_speed; /* where that was turned on */
    struct span idle_speed;    /* an S that has not started the spindle */
};

struct slips {
    struct context *context;
    const struct dialect *dialect;
    enum machine_kind kind;
    struct offset_slips offsets;
    struct feed_slips feeds;
};

void offsets_see_action(struct slips *slips, const struct statement *statement);
void offsets_see_stroke(struct slips *slips, const struct stroke *stroke);
void feeds_see_action(struct slips *slips, const struct statement *statement);
size_t feeds_see_batch(struct slips *slips, const struct batch *batch);
void feeds_see_stroke(struct slips *slips, const struct stroke *stroke);

#endif
