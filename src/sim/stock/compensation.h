/* Where a mill's cutter really goes under G41 and G42: beside the programmed chords, into the
 * corners between them, and round their outsides. */
#ifndef PARTC_SIM_STOCK_COMPENSATION_H
#define PARTC_SIM_STOCK_COMPENSATION_H

#include "ir/path/stroke.h"

/* A straight piece of a stroke. */
struct chord {
    vector from, to;
    double feed; /* 0 for a rapid */
    bool is_rapid;
    struct span span;
};

/* All zeros, but for `arena` and `take`, is the start. */
struct compensator {
    struct arena *arena;
    void (*take)(struct compensator *compensator, const struct chord *chord);
    /* The last chord in the plane, whose end waits for the next one, and the plunges after it. */
    LIST(struct chord) waiting;
    double offset;
    bool is_starting; /* the chord that waits is the one that turned compensation on */
    bool is_aside;
    vector at; /* of the cutter, while it is aside */
};

/* `offset` is the cutter's radius, to the left. Where the move that turns compensation on is
 * shorter than that, the register can hold only the wear, and the path stays as programmed. */
void compensator_take(struct compensator *compensator, const struct chord *chord, double offset);
/* Sends on what waits, as if compensation ended here. */
void compensator_finish(struct compensator *compensator);

#endif
