/* A function of one variable, as knots with straight lines between them. */
#ifndef PARTC_GEOM_CURVE_GRAPH_H
#define PARTC_GEOM_CURVE_GRAPH_H

#include <stdbool.h>

#include "base/arena.h"

struct graph_knot {
    double at, value;
};

/* `at` rises strictly, and there are two knots or more. Beyond its ends a graph runs straight on.
 */
typedef LIST(struct graph_knot) graph;

/* Knots this close together stand for a jump. */
#define GRAPH_JUMP_WIDTH 1e-6

/* Leaves out a knot that does not lie beyond the last one. */
void graph_add(struct arena *arena, graph *function, double at, double value);
double graph_at(const graph *function, double at);
/* first_weight * first + second_weight * second */
graph graph_combine(struct arena *arena, double first_weight, const graph *first,
                    double second_weight, const graph *second);
void graph_shift(graph *function, double distance);
/* The y with y + reach * y' = input, which starts where the input does. It is exact at its knots,
 * and within `fineness` between them. */
graph graph_smooth(struct arena *arena, const graph *input, double reach, double fineness);

struct graph_range {
    double least, greatest;
};

/* The values from `from` to `to`. */
struct graph_range graph_range(const graph *function, double from, double to);
/* The greatest size of first - second, from `from` to `to`. */
double graph_gap(struct arena *arena, const graph *first, const graph *second, double from,
                 double to);

/* Few knots that stay within `tolerance`, with both coordinates multiples of `grid`. */
graph graph_thin(struct arena *arena, const graph *function, double tolerance, double grid);
/* Knots at the multiples of `step` that cover the function, with values multiples of `grid`. */
graph graph_sample(struct arena *arena, const graph *function, double step, double grid);

#endif
