#include "verify/crash/clamps.h"

#include "verify/crash/check.h"

enum { SEARCH_STEPS = 48 };

/* Seen from above; negative inside. It is convex along a line. */
static double distance_from(const struct cuboid *box, vector point) {
    double outside = vector_reach(cuboid_offset(box, point));
    return outside > 0 ? outside
                       : -lesser(lesser(point.x - box->low.x, box->high.x - point.x),
                                 lesser(point.y - box->low.y, box->high.y - point.y));
}

bool clamp_is_hit(const struct cuboid *box, const struct chord *chord, double radius, double lift,
                  vector *place) {
    vector low = chord->from.z < chord->to.z ? chord->from : chord->to;
    vector high = chord->from.z < chord->to.z ? chord->to : chord->from;
    double top = box->high.z - lift - GRAZE;
    if (low.z >= top)
        return false;
    if (high.z > top)
        high = vector_between(low, high, (top - low.z) / (high.z - low.z));
    vector first = low;
    vector last = high;
    for (int step = 0; step < SEARCH_STEPS; step++) {
        vector near = vector_between(first, last, 1.0 / 3);
        vector far = vector_between(first, last, 2.0 / 3);
        if (distance_from(box, near) <= distance_from(box, far))
            last = far;
        else
            first = near;
    }
    if (distance_from(box, first) >= radius - GRAZE)
        return false;
    for (int step = 0; step < SEARCH_STEPS; step++) {
        vector middle = vector_between(low, first, 0.5);
        *(distance_from(box, middle) < radius - GRAZE ? &first : &low) = middle;
    }
    *place = first;
    return true;
}

bool clamps_are_hit(const struct setup *setup, const struct tool_shape *tool,
                    const struct chord *chord, struct finding *finding) {
    *finding = (struct finding){.kind = FOUND_CLAMP, .span = chord->span};
    for (size_t i = 0; i < setup->fixtures.count; i++) {
        const struct fixture *fixture = &setup->fixtures.items[i];
        const struct cuboid *box = &fixture->box;
        bool is_tool = clamp_is_hit(box, chord, tool->cutter.radius, 0, &finding->place);
        if (is_tool || (tool->stickout > 0 && clamp_is_hit(box, chord, tool->holder_radius,
                                                           tool->stickout, &finding->place))) {
            finding->kind = fixture->kind == SETUP_CHUCK ? FOUND_CHUCK : FOUND_CLAMP;
            finding->depth = box->high.z - finding->place.z - (is_tool ? 0 : tool->stickout);
            return true;
        }
    }
    return false;
}
