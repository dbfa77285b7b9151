/* Traces the contours of a lathe operation as heights. */
#include "ir/lathe.h"

struct trace lathe_trace(struct arena *arena, const struct lathe_design *design,
                         const struct contour *contour, const double *values, double tolerance) {
    struct trace trace = contour_trace(arena, contour, values, tolerance);
    for (size_t i = 0; i < trace.points.count; i++)
        trace.points.items[i].y *= lathe_sign(design);
    return trace;
}

bool lathe_tip(double tip, vector *centre) {
    static const vector centres[] = {{0, 0, 0},  {-1, -1, 0}, {1, -1, 0}, {1, 1, 0}, {-1, 1, 0},
                                     {-1, 0, 0}, {0, -1, 0},  {1, 0, 0},  {0, 1, 0}, {0, 0, 0}};
    size_t count = COUNT_OF(centres);
    if (!(tip >= 0 && tip < (double)count))
        return false;
    *centre = centres[(size_t)tip];
    return true;
}
