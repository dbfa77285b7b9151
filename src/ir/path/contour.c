/* Work on a whole contour that needs no decisions. */
#include "ir/path/contour.h"

struct trace contour_trace(struct arena *arena, const struct contour *contour, const double *values,
                           double tolerance) {
    struct trace trace = {0};
    for (size_t i = 0; i < contour->segments.count; i++) {
        struct course course =
            course_of(arena, &contour->segments.items[i], contour->plane, values);
        course_trace(arena, &course, i, tolerance, &trace);
    }
    return trace;
}

static void shift_target(struct target *target, enum plane plane, pair shift) {
    pair_put(target, plane, pair_add(pair_of(target, plane), shift));
}

struct contour contour_shift(struct arena *arena, const struct contour *contour, pair shift) {
    struct contour moved = {
        .plane = contour->plane, .closed = contour->closed, .slack = contour->slack};
    for (size_t i = 0; i < contour->segments.count; i++) {
        struct segment segment = contour->segments.items[i];
        shift_target(&segment.start, contour->plane, shift);
        shift_target(&segment.end, contour->plane, shift);
        if (segment.kind == SEGMENT_CURVE)
            shift_target(&segment.point, contour->plane, shift);
        if (segment.kind == SEGMENT_ARC)
            segment.centre = pair_add(segment.centre, shift);
        LIST_APPEND(arena, &moved.segments, segment);
    }
    return moved;
}

struct contour contour_reverse(struct arena *arena, const struct contour *contour) {
    struct contour reversed = {.plane = contour->plane, .slack = contour->slack};
    for (size_t i = contour->segments.count; i-- > 0;) {
        const struct segment *original = &contour->segments.items[i];
        struct segment segment = *original;
        segment.start = original->end;
        segment.end = original->start;
        segment.from = original->to;
        segment.to = original->from;
        segment.tangent = pair_scale(original->tangent, expr_number(-1));
        segment.clockwise = !original->clockwise;
        segment.beside.distance = expr_negate(original->beside.distance);
        LIST_APPEND(arena, &reversed.segments, segment);
    }
    return reversed;
}
