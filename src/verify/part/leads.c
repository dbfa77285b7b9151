/* A lead is the compiler's own choice, so it must not cut a wall that another operation leaves. */
#include "geom/curve/strip.h"
#include "ir/expr/algebra.h"
#include "ir/mill.h"
#include "verify/part/checks.h"

static const double FINENESS = 0.01;
/* Pairs are compared only among this many operations, which bounds the time. */
enum { MOST_WALLS = 200 };

struct wall {
    const struct visit *visit;
    const struct mill_design *design;
    struct strip strip;
    double radius, top, bottom;
};

/* How far the cutter gets past the wall, on its leads or on its own contour. */
static double overlap(const struct wall *cutting, const struct wall *wall, bool on_leads,
                      vector *place) {
    double deepest = 0;
    for (size_t i = 0; i < cutting->visit->stroke_count; i++) {
        const struct stroke *stroke = &cutting->visit->strokes[i];
        bool is_lead = stroke->origin < cutting->design->first_contour_origin ||
                       stroke->origin > cutting->design->last_contour_origin;
        if (!stroke_cuts(stroke) || is_lead != on_leads || stroke->to.axis[AXIS_Z] >= wall->top)
            continue;
        size_t count = stroke_chord_count(stroke, FINENESS);
        vector from = position_point(&stroke->from);
        for (size_t k = 1; k <= count; k++) {
            struct position end = stroke_at(stroke, (double)k / (double)count);
            vector to = position_point(&end);
            from.z = to.z = 0;
            double depth =
                cutting->radius - strip_nearest(&wall->strip, from, to, cutting->radius).distance;
            *place = depth > deepest ? to : *place;
            deepest = fmax(deepest, depth);
            from = to;
        }
    }
    return deepest;
}

static bool check_pair(struct trial *trial, const struct wall *cutting, const struct wall *wall) {
    double slack = 3 * FINENESS + wall->visit->operation->tolerance;
    vector place = {0};
    double depth = overlap(cutting, wall, true, &place);
    /* Where the operations' own paths cross the other's wall, that wall is not meant to stay. */
    if (depth <= slack || overlap(cutting, wall, false, &(vector){0}) > slack ||
        overlap(wall, cutting, false, &(vector){0}) > slack)
        return true;
    return diagnose_error(trial->context, cutting->visit->operation->span,
                          "a lead cuts %.2f mm into the wall that line %u leaves, near X%.2f "
                          "Y%.2f%s; give a smaller lead, or start the contour where there is room",
                          depth, (unsigned)wall->visit->operation->span.line, place.x, place.y,
                          trial->when);
}

static long work_offset_of(const struct wall *wall) {
    return wall->visit->strokes[wall->visit->stroke_count - 1].state.work_offset;
}

bool check_leads(struct trial *trial) {
    LIST(struct wall) walls = {0};
    for (size_t i = 0; i < trial->visits.count && walls.count < MOST_WALLS; i++) {
        const struct visit *visit = &trial->visits.items[i];
        const struct mill_design *design = operation_design(visit->operation, DESIGN_MILL);
        if (design && visit->stroke_count && !expr_is(design->offset, 0))
            LIST_APPEND(trial->scratch, &walls,
                        (struct wall){visit, design,
                                      .radius = fabs(expr_evaluate(design->offset, visit->values)),
                                      .top = expr_evaluate(design->top, visit->values),
                                      .bottom = expr_evaluate(design->bottom, visit->values)});
    }
    for (size_t i = 0; i < walls.count && walls.count > 1; i++) {
        struct wall *wall = &walls.items[i];
        struct trace trace =
            contour_trace(trial->scratch, &wall->design->contour, wall->visit->values, FINENESS);
        if (trace.points.count < 2)
            return true;
        wall->strip = strip_build(trial->scratch, trace.points.items, trace.points.count);
    }
    for (size_t i = 0; i < walls.count; i++)
        for (size_t k = 0; k < walls.count; k++)
            if (i != k && work_offset_of(&walls.items[i]) == work_offset_of(&walls.items[k]) &&
                walls.items[i].top > walls.items[k].bottom &&
                !check_pair(trial, &walls.items[i], &walls.items[k]))
                return false;
    return true;
}
