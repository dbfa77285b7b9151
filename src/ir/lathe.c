/* Finds the design of a lathe operation, and traces its contours as heights. */
#include "ir/lathe.h"

#include <string.h>

const struct lathe_design *lathe_design_of(const struct operation *operation) {
    static const char *const kinds[] = {"turn", "groove", "thread"};
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        if (strcmp(operation->kind, kinds[i]) == 0)
            return operation->design;
    return NULL;
}

const struct lathe_design *lathe_latest_design(const struct part *part) {
    const struct lathe_design *design = NULL;
    for (size_t i = part->operations.count; i-- > 0 && !design;)
        design = lathe_design_of(part->operations.items[i]);
    return design;
}

struct trace lathe_trace(struct arena *arena, const struct lathe_design *design,
                         const struct contour *contour, const double *values, double tolerance) {
    struct trace trace = contour_trace(arena, contour, values, tolerance);
    for (size_t i = 0; i < trace.points.count; i++)
        trace.points.items[i].y *= lathe_sign(design);
    return trace;
}
