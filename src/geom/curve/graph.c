/* Sums, smoothing and thinning of piecewise linear functions. */
#include "geom/curve/graph.h"

#include <math.h>

#include "base/tolerance.h"

void graph_add(struct arena *arena, graph *function, double at, double value) {
    if (function->count == 0 || at > LIST_LAST(function).at + GRAPH_JUMP_WIDTH / 100)
        LIST_APPEND(arena, function, (struct graph_knot){at, value});
}

static double slope_between(struct graph_knot a, struct graph_knot b) {
    return (b.value - a.value) / (b.at - a.at);
}

double graph_at(const graph *function, double at) {
    size_t low = 0, high = function->count - 1;
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        *(function->items[middle].at <= at ? &low : &high) = middle;
    }
    struct graph_knot before = function->items[low];
    return before.value + slope_between(before, function->items[high]) * (at - before.at);
}

graph graph_combine(struct arena *arena, double first_weight, const graph *first,
                    double second_weight, const graph *second) {
    graph sum = {0};
    for (size_t i = 0, k = 0; i < first->count || k < second->count;) {
        bool first_is_next =
            k == second->count || (i < first->count && first->items[i].at <= second->items[k].at);
        double at = first_is_next ? first->items[i++].at : second->items[k++].at;
        graph_add(arena, &sum, at,
                  first_weight * graph_at(first, at) + second_weight * graph_at(second, at));
    }
    return sum;
}

void graph_shift(graph *function, double distance) {
    for (size_t i = 0; i < function->count; i++)
        function->items[i].at += distance;
}

/* Along a ramp of slope m, y trails the input by m * reach, plus a transient that dies away. */
graph graph_smooth(struct arena *arena, const graph *input, double reach, double fineness) {
    if (reach < GRAPH_JUMP_WIDTH)
        return *input;
    graph output = {0};
    struct graph_knot y = input->items[0];
    graph_add(arena, &output, y.at, y.value);
    for (size_t i = 1; i < input->count; i++) {
        struct graph_knot from = input->items[i - 1], to = input->items[i];
        double slope = slope_between(from, to);
        double transient = y.value - from.value + slope * reach;
        while (y.at < to.at) {
            double size = fabs(transient);
            double step = size > fineness ? reach * sqrt(8 * fineness / size) : INFINITY;
            double next = fmin(y.at + fmax(step, GRAPH_JUMP_WIDTH), to.at);
            transient *= exp((y.at - next) / reach);
            y = (struct graph_knot){next,
                                    from.value + slope * (next - from.at - reach) + transient};
            graph_add(arena, &output, y.at, y.value);
        }
    }
    return output;
}

struct graph_range graph_range(const graph *function, double from, double to) {
    double first = graph_at(function, from), last = graph_at(function, to);
    struct graph_range range = {fmin(first, last), fmax(first, last)};
    for (size_t i = 0; i < function->count; i++) {
        struct graph_knot knot = function->items[i];
        if (knot.at > from && knot.at < to)
            range = (struct graph_range){fmin(range.least, knot.value),
                                         fmax(range.greatest, knot.value)};
    }
    return range;
}

double graph_gap(struct arena *arena, const graph *first, const graph *second, double from,
                 double to) {
    graph difference = graph_combine(arena, 1, first, -1, second);
    struct graph_range range = graph_range(&difference, from, to);
    return fmax(-range.least, range.greatest);
}

static double on_grid(double value, double grid) {
    return round(value / grid) * grid;
}

/* The function at the grid's points either side of each knot. Between those it is straight. */
static graph candidates_of(struct arena *arena, const graph *function, double grid) {
    graph candidates = {0};
    for (size_t i = 0; i < function->count; i++) {
        double spacings = function->items[i].at / grid;
        double sides[] = {floor(spacings + ACCUMULATED_NOISE) * grid,
                          ceil(spacings - ACCUMULATED_NOISE) * grid};
        for (size_t k = 0; k < COUNT_OF(sides); k++)
            graph_add(arena, &candidates, sides[k], graph_at(function, sides[k]));
    }
    return candidates;
}

/* From each knot, the slopes that pass all candidates so far narrow down until none is left. The
 * next knot is the last candidate that lay among them. */
graph graph_thin(struct arena *arena, const graph *function, double tolerance, double grid) {
    graph candidates = candidates_of(arena, function, grid);
    graph thin = {0};
    for (size_t chosen = 0; chosen < candidates.count;) {
        struct graph_knot anchor = candidates.items[chosen++];
        anchor.value = on_grid(anchor.value, grid);
        graph_add(arena, &thin, anchor.at, anchor.value);
        double low = -INFINITY, high = INFINITY;
        for (size_t i = chosen; i < candidates.count && low <= high; i++) {
            struct graph_knot knot = candidates.items[i];
            double run = knot.at - anchor.at;
            double slope = (on_grid(knot.value, grid) - anchor.value) / run;
            chosen = slope >= low && slope <= high ? i : chosen;
            low = fmax(low, (knot.value - tolerance - anchor.value) / run);
            high = fmin(high, (knot.value + tolerance - anchor.value) / run);
        }
    }
    return thin;
}

graph graph_sample(struct arena *arena, const graph *function, double step, double grid) {
    graph knots = {0};
    long long last = llround(ceil(LIST_LAST(function).at / step - ROUNDING_NOISE));
    for (long long i = llround(floor(function->items[0].at / step + ROUNDING_NOISE)); i <= last;
         i++) {
        double at = (double)i * step;
        graph_add(arena, &knots, at, on_grid(graph_at(function, at), grid));
    }
    return knots;
}
