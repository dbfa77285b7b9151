/* How far one circle can follow a run of chords. A circle through the origin is
 *     bend (x^2 + y^2) + slope x - y = 0,
 * and the left side, at any point near it, is about that point's distance from it. So each point
 * confines (bend, slope) to a strip, and the circles that pass all points are a convex polygon,
 * which is clipped point by point until nothing is left. That is the minimax fit, in one sweep. */
#include "geom/fit.h"

enum { MOST_CORNERS = 14 };

/* A helix shares the tolerance between its radius and its height. */
static const double radial_share = 0.88, height_share = 0.45;

struct circles {
    int count;
    double bend[MOST_CORNERS + 2], slope[MOST_CORNERS + 2];
};

/* Keeps the part of the polygon where `excess` is not positive. */
static void clip(const struct circles *from, const double *excess, struct circles *to) {
    int count = 0;
    for (int i = 0, last = from->count - 1; i < from->count && count < MOST_CORNERS; last = i++) {
        if ((excess[i] > 0) != (excess[last] > 0)) {
            double share = excess[last] / (excess[last] - excess[i]);
            to->bend[count] = from->bend[last] + share * (from->bend[i] - from->bend[last]);
            to->slope[count++] = from->slope[last] + share * (from->slope[i] - from->slope[last]);
        }
        to->bend[count] = from->bend[i];
        to->slope[count] = from->slope[i];
        count += excess[i] <= 0;
    }
    to->count = count;
}

struct sweep {
    struct circles store[2];
    struct circles *circles, *spare;
    double tolerance;
    double low, high; /* of the last point's distances from the circles */
};

/* `side` is 1 to cut off the circles that pass too far left of the point, and -1 for right. */
static void cut_off(struct sweep *sweep, vector point, double square, double side) {
    struct circles *circles = sweep->circles;
    double excess[MOST_CORNERS + 2];
    for (int i = 0; i < circles->count; i++)
        excess[i] = side * (circles->bend[i] * square + circles->slope[i] * point.x - point.y) -
                    sweep->tolerance;
    clip(circles, excess, sweep->spare);
    sweep->circles = sweep->spare;
    sweep->spare = circles;
}

static bool pass_point(struct sweep *sweep, vector point) {
    const struct circles *circles = sweep->circles;
    double square = point.x * point.x + point.y * point.y;
    double low = INFINITY;
    double high = -INFINITY;
    for (int i = 0; i < circles->count; i++) {
        double distance = circles->bend[i] * square + circles->slope[i] * point.x - point.y;
        low = distance < low ? distance : low;
        high = distance > high ? distance : high;
    }
    double tolerance = sweep->tolerance;
    if (low > tolerance || high < -tolerance)
        return false;
    if (high > tolerance)
        cut_off(sweep, point, square, 1);
    if (low < -tolerance)
        cut_off(sweep, point, square, -1);
    sweep->low = low < -tolerance ? -tolerance : low;
    sweep->high = high > tolerance ? tolerance : high;
    return sweep->circles->count > 0;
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
    double inverse = 1 / (climb->length + 1e-12);
    double least = (height - tolerance) * inverse;
    double most = (height + tolerance) * inverse;
    climb->least = least > climb->least ? least : climb->least;
    climb->most = most < climb->most ? most : climb->most;
    return climb->least <= climb->most;
}

static vector seen_along(vector heading, const struct fit_run *run, size_t index,
                         unsigned first_axis) {
    vector point = vector_from_axis(vector_subtract(run->points[index], run->start), first_axis);
    return (vector){vector_dot(heading, point), vector_turn(heading, point), point.z};
}

size_t fit_reach(const struct fitter *fitter, const struct fit_run *run, unsigned first_axis,
                 vector *heading) {
    double tolerance = fitter->tolerance;
    double most = 0.5 / (FIT_LEAST_RADIUS * fitter->grid.step);
    struct sweep sweep = {.store = {{4, {-most, most, most, -most}, {-1, -1, 1, 1}}},
                          .tolerance = tolerance};
    sweep.circles = &sweep.store[0];
    sweep.spare = &sweep.store[1];
    struct climb climb = {0, -INFINITY, INFINITY};
    *heading = find_heading(fitter, run, first_axis);
    vector last = seen_along(*heading, run, 0, first_axis);
    for (size_t i = 1; i <= run->count; i++) {
        vector point = seen_along(*heading, run, i, first_axis);
        double chord = vector_reach(vector_subtract(point, last));
        bool climbs = fabs(point.z) > 0.51 * fitter->grid.step;
        bool is_past_three_quarters = -point.x > fabs(point.y) + 2 * tolerance;
        climb.length += chord;
        if (is_past_three_quarters || (climbs && !fitter->helices) ||
            !pass_height(&climb, point.z, height_share * tolerance))
            return i - 1;
        sweep.tolerance = climbs ? radial_share * tolerance : sweep.tolerance;
        /* The middle of a chord lies inside the circle by its sagitta. */
        bool sags = fabs(sweep.circles->bend[0]) * chord * chord > 0.2 * tolerance;
        if ((sags && !pass_point(&sweep, vector_between(last, point, 0.5))) ||
            !pass_point(&sweep, point))
            return i - 1;
        fitter->passages[i] = (struct fit_passage){sweep.low, sweep.high, sweep.circles->bend[0],
                                                   sweep.circles->slope[0],
                                                   point.z >= climb.least * climb.length - 1e-9 &&
                                                       point.z <= climb.most * climb.length + 1e-9};
        last = point;
    }
    return run->count;
}
