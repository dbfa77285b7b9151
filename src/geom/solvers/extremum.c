/* Golden-section search, within each dip that even probes show. */
#include "geom/solvers/extremum.h"

#include <math.h>

#define GOLDEN_SHARE 0.3819660112501051

struct extremum extremum_refine(scalar_function *function, void *data, double low,
                                struct extremum best, double high, double within) {
    while (high - low > within) {
        double far = high - best.argument > best.argument - low ? high : low;
        struct extremum trial = {best.argument + GOLDEN_SHARE * (far - best.argument), 0};
        trial.value = function(data, trial.argument);
        if (trial.value < best.value) {
            struct extremum worse = best;
            best = trial;
            trial = worse;
        }
        *(trial.argument < best.argument ? &low : &high) = trial.argument;
    }
    return best;
}

struct extremum extremum_search(scalar_function *function, void *data, double low, double high,
                                int cells, double within) {
    double width = (high - low) / cells;
    struct extremum best = {low, INFINITY};
    struct extremum here = {low, function(data, low)};
    double before = INFINITY;
    for (int i = 1; i <= cells + 1; i++) {
        struct extremum next = {low + i * width, INFINITY};
        if (i <= cells)
            next.value = function(data, next.argument);
        if (here.value < before && here.value <= next.value) {
            struct extremum dip = extremum_refine(function, data, fmax(low, here.argument - width),
                                                  here, fmin(high, next.argument), within);
            best = dip.value < best.value ? dip : best;
        }
        before = here.value;
        here = next;
    }
    return best;
}

size_t farthest_fitting(size_t first, size_t count, size_t guess, piece_test *fits, void *data) {
    size_t good = first + 1;
    size_t bad = count;
    for (size_t reach = guess < 2 ? 2 : guess; good < count - 1; reach *= 2) {
        size_t last = first + reach < count ? first + reach : count - 1;
        if (!fits(data, first, last)) {
            bad = last;
            break;
        }
        good = last;
    }
    while (bad - good > 1) {
        size_t middle = (good + bad) / 2;
        *(fits(data, first, middle) ? &good : &bad) = middle;
    }
    return good;
}
