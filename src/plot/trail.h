/* A broken line of any length, in bounded memory. When it is full it is thinned: first by leaving
 * out corners that stray little, and, if that is not enough, segments that only run where others
 * have. So a stray move always stays. */
#ifndef PARTC_PLOT_TRAIL_H
#define PARTC_PLOT_TRAIL_H

#include <stdint.h>

#include "base/arena.h"
#include "plot/range.h"

/* How a point is reached. Beyond PEN_RAPID the meaning is the caller's. */
enum { PEN_UP, PEN_RAPID, PEN_CUT };

struct trail_point {
    vector at;
    double distance; /* along the cuts */
    float feed;
    uint32_t line; /* points of different lines never stand in for each other */
    unsigned pen;
};

struct trail {
    struct arena *arena;
    LIST(struct trail_point) points;
    size_t budget;    /* of points; there are up to twice as many until trail_finish */
    double size;      /* of what is drawn */
    double tolerance; /* how far it may stray from what was added */
    double cell;      /* segments this close count as one; 0 while none has been left out */
    bool is_thinned;
    bool is_cut_short;
    size_t simple_count; /* of the first points, which are simplified already */
    uint8_t *visited;
    uint64_t visits;
};

struct trail trail_create(struct arena *arena, size_t budget, double size, double tolerance);
/* Lifts the pen and goes there, unless it stands there. */
void trail_go(struct trail *trail, vector at, double distance);
void trail_add(struct trail *trail, struct trail_point point);
void trail_finish(struct trail *trail);

#endif
