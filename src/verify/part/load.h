/* How evenly a tool is loaded: the report's load_cv. */
#ifndef PARTC_VERIFY_PART_LOAD_H
#define PARTC_VERIFY_PART_LOAD_H

#include <math.h>

struct loads {
    double count, sum, sum_of_squares;
};

static inline void loads_add(struct loads *loads, double load) {
    loads->count++;
    loads->sum += load;
    loads->sum_of_squares += load * load;
}

/* The standard deviation over the mean; 0 if there are no loads. */
static inline double loads_spread(struct loads loads) {
    if (!(loads.sum > 0))
        return 0;
    return sqrt(fmax(0, loads.count * loads.sum_of_squares / (loads.sum * loads.sum) - 1));
}

#endif
