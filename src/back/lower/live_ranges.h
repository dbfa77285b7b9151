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
const struct live_range *find_live_ranges(struct arena *arena, const struct listing *listing);

/* Exactly where each temporary holds a value that may still be read. */
const struct liveness *find_liveness(struct arena *arena, const struct listing *listing);
bool is_live_after(const struct liveness *liveness, size_t instruction,
                   const struct variable *variable);
/* Whether one is assigned while the other is alive, so that they cannot be one variable. */
bool variables_interfere(const struct liveness *liveness, const struct variable *one,
                         const struct variable *other);

#endif
