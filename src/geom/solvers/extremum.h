/* The least value of a function of one number. */
#ifndef PARTC_GEOM_SOLVERS_EXTREMUM_H
#define PARTC_GEOM_SOLVERS_EXTREMUM_H

#include <stdbool.h>
#include <stddef.h>

typedef double scalar_function(void *data, double argument);

struct extremum {
    double argument, value;
};

/* Narrows `low` to `high` around `best`, which lies between them and is no worse than either,
 * until they are `within` of each other. The function may be infinite in places. */
struct extremum extremum_refine(scalar_function *function, void *data, double low,
                                struct extremum best, double high, double within);
/* Probes the ends of `cells` equal cells, and refines each dip among them. */
struct extremum extremum_search(scalar_function *function, void *data, double low, double high,
                                int cells, double within);

/* The farthest of `count` points after `first` for which `fits`; at least the next one. */
typedef bool piece_test(void *data, size_t first, size_t last);
size_t farthest_fitting(size_t first, size_t count, size_t guess, piece_test *fits, void *data);

#endif
