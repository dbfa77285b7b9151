/* How far one circle can follow a run of chords. A circle through the origin is
 *     bend (x^2 + y^2) + slope x - y = 0,
 * and the left side, at any point near it, is about that point's distance from it. So each point
 * confines (bend, slope) to a strip, and the circles that pass all points are a convex polygon,
 * which is clipped point by point until nothing is left. That is the minimax fit, in one sweep. */
#include "geom/curve/fit.h"

#include "base/tolerance.h"

enum { MOST_CORNERS = 14 };

/* A helix shares the tolerance between its radius and its height. */
static const double radial_share = 0.88, height_share = 0.45;

/* Probes will do while the circles can pass this far to either side of a point. */
static const double ample_share = 0.9;

/* What is left of the tolerance beside the noise between probes. */
static const double probed_share = 0.93;

struct circle {
    double bend, slope;
    double distance; /* from the point in hand */
};

struct circles {
    int count;
    struct circle corners[MOST_CORNERS + 2];
};

/* Keeps the part of the polygon where side * distance is within the tolerance. */
static inline void clip(const struct circles *from, double side, double tolerance,
                        struct circles *to) {
    const struct circle *last = &from->corners[from->count - 1];
    double last_excess = side * last->distance - tolerance;
    struct circle *kept = to->corners;
    for (const struct circle *corner = from->corners;
         corner < from->corners + from->count && kept < to->corners + MOST_CORNERS;
         last = corner++) {
        double excess = side * corner->distance - tolerance;
        if ((excess > 0) != (last_excess > 0)) {
            double share = last_excess / (last_excess - excess);
            *kept++ = (struct circle){last->bend + share * (corner->bend - last->bend),
                                      last->slope + share * (corner->slope - last->slope),
                                      side * tolerance};
        }
        *kept = *corner;
        kept += excess <= 0;
        last_excess = excess;
    }
    to->count = (int)(kept - to->corners);
}

struct clipping {
    struct circles store[2];
    struct circles *circles, *spare;
    double tolerance;
    double low, high; /* of the last point's distances from the circles */
};

/* `side` is 1 to cut off the circles that pass too far left of the point, and -1 for right. */
static inline void cut_off(struct clipping *clipping, double side) {
    struct circles *circles = clipping->circles;
    clip(circles, side, clipping->tolerance, clipping->spare);
    clipping->circles = clipping->spare;
    clipping->spare = circles;
}

/* False, with the polygon as it was, if no circle passes the point. */
static bool pass_point(struct clipping *clipping, vector point) {
    struct circles *circles = clipping->circles;
    double square = point.x * point.x + point.y * point.y;
    double low = INFINITY;
    double high = -INFINITY;
    for (struct circle *corner = circles->corners; corner < circles->corners + circles->count;
         corner++) {
        corner->distance = corner->bend * square + corner->slope * point.x - point.y;
        low = lesser(corner->distance, low);
        high = greater(corner->distance, high);
    }
    double tolerance = clipping->tolerance;
    if (low > tolerance || high < -tolerance)
        return false;
    if (high > tolerance)
        cut_off(clipping, 1);
    if (low < -tolerance && clipping->circles->count > 0)
        cut_off(clipping, -1);
    clipping->low = greater(low, -tolerance);
    clipping->high = lesser(high, tolerance);
    return clipping->circles->count > 0;
}

/* Toward the first point that is so far off that the noise in it does not matter. */
static vector find_heading(const struct fitter *fitter, const struct fit_run *run,
                           unsigned first_axis) {
    vector heading = {0, 0, 0};
    for (size_t i = 1; i <= run->count && vector_reach(heading) < 16 * fitter->tolerance; i++)
        heading = vector_from_axis(vector_subtract(run->points[i], run->start), first_axis);
    heading.z = 0;
    return vector_unit(heading);
}

/* The climbs per length that keep a helix near all points so far. */
struct climb {
    double length, least, most;
};

static bool pass_height(struct climb *climb, double height, double tolerance) {
    double inverse = 1 / (climb->length + LEAST_DIVISOR);
    double least = (height - tolerance) * inverse;
    double most = (height + tolerance) * inverse;
    climb->least = greater(least, climb->least);
    climb->most = lesser(most, climb->most);
    return climb->least <= climb->most;
}

static inline vector seen_along(vector heading, const struct fit_run *run, size_t index,
                                unsigned first_axis) {
    vector point = vector_from_axis(vector_subtract(run->points[index], run->start), first_axis);
    return (vector){vector_dot(heading, point), vector_turn(heading, point), point.z};
}

/* The middle of a chord lies inside the circle by its sagitta. */
static bool pass_chord(struct clipping *clipping, vector from, vector to) {
    vector chord = vector_subtract(to, from);
    bool sags = fabs(clipping->circles->corners[0].bend) * (chord.x * chord.x + chord.y * chord.y) >
                0.2 * clipping->tolerance;
    return (!sags || pass_point(clipping, vector_between(from, to, 0.5))) &&
           pass_point(clipping, to);
}

static void note_passage(const struct fitter *fitter, const struct clipping *clipping,
                         bool holds_height, size_t index, struct fit_reach *reach) {
    const struct circle *one = clipping->circles->corners;
    for (size_t i = reach->chords + 1; fitter->passages && i < index; i++)
        fitter->passages[i].holds_height = false;
    if (fitter->passages)
        fitter->passages[index] = (struct fit_passage){clipping->low, clipping->high, one->bend,
                                                       one->slope, holds_height};
    reach->chords = index;
    if (clipping->low <= 0 && clipping->high >= 0)
        reach->on_path = index;
}

/* The first few probes spread over what the hint expects; later ones lie a tenth further each. */
static size_t stride_after(const struct fit_run *run, size_t chords) {
    size_t early = run->hint / 6 > chords / 4 ? run->hint / 6 - chords / 4 : 0;
    return 1 + (early > chords / 10 ? early : chords / 10);
}

struct fit_reach fit_reach(const struct fitter *fitter, const struct fit_run *run,
                           unsigned first_axis) {
    double tolerance = fitter->tolerance;
    double most = 0.5 / (FIT_LEAST_RADIUS * fitter->grid.spacing);
    struct clipping clipping = {
        .store = {{4, {{-most, -1, 0}, {most, -1, 0}, {most, 1, 0}, {-most, 1, 0}}}},
        .tolerance = tolerance};
    clipping.circles = &clipping.store[0];
    clipping.spare = &clipping.store[1];
    struct climb climb = {0, -INFINITY, INFINITY};
    struct fit_reach reach = {.heading = find_heading(fitter, run, first_axis)};
    vector last = seen_along(reach.heading, run, 0, first_axis);
    bool has_room = run->hint > 0;
    while (reach.chords < run->count && clipping.circles->count > 0) {
        size_t stride = stride_after(run, reach.chords);
        bool skips = has_room && stride > 1 && reach.chords + stride < run->count;
        size_t index = reach.chords + (skips ? stride : 1);
        vector point = seen_along(reach.heading, run, index, first_axis);
        vector before = skips ? seen_along(reach.heading, run, index - 1, first_axis) : last;
        bool climbs = fabs(point.z) > 0.51 * fitter->grid.spacing;
        bool is_past_three_quarters = -point.x > fabs(point.y) + 2 * tolerance;
        struct climb further = climb;
        further.length += vector_reach(vector_subtract(point, last));
        if (skips || climbs)
            clipping.tolerance =
                lesser(clipping.tolerance, (skips ? probed_share : radial_share) * tolerance);
        if (is_past_three_quarters || (climbs && (skips || !fitter->helices)) ||
            !pass_height(&further, point.z, height_share * tolerance) ||
            !pass_chord(&clipping, before, point)) {
            if (!skips)
                break;
            has_room = false;
            continue;
        }
        climb = further;
        note_passage(fitter, &clipping,
                     point.z >= climb.least * climb.length - ROUNDING_NOISE &&
                         point.z <= climb.most * climb.length + ROUNDING_NOISE,
                     index, &reach);
        has_room &= clipping.low < -ample_share * clipping.tolerance &&
                    clipping.high > ample_share * clipping.tolerance;
        last = point;
    }
    return reach;
}
