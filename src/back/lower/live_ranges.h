/* The stretch of a listing over which each variable must keep its value. */
#ifndef PARTC_BACK_LOWER_LIVE_RANGES_H
#define PARTC_BACK_LOWER_LIVE_RANGES_H

#include "back/listing.h"

/* Instruction i reads at time 2i + 1, and assigns at time 2i + 2. */
struct live_range {
    size_t first, last; /* both 0 if the listing does not have the variable */
    bool in_routine;    /* it is read or assigned in one */
};

/* By variable. Only a temporary's range takes account of loops, jumps and calls. */
struct live_range *find_live_ranges(struct arena *arena, const struct listing *listing);

#endif
